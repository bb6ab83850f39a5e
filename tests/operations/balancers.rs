//! What a load balancer or an orchestrator sees.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Stdio;
use std::time::Duration;

use tonic_health::pb::HealthCheckRequest;
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::health_client::HealthClient;

use super::faults::behind_a_proxy;
use crate::harness::*;

needs!(with_postgres: the_probe_for_quotes_holds_for_as_long_as_quotes_do);
async fn the_probe_for_quotes_holds_for_as_long_as_quotes_do() {
    for (stale_quotes_for, status, health) in
        [("1h", 200, ServingStatus::Serving), ("1s", 503, ServingStatus::NotServing)]
    {
        let (shop, proxy) = behind_a_proxy(&["--stale-quotes-for", stale_quotes_for]).await;
        let quote = || shop.post("/api/quotes", json!({"cart": cart(&["1"])}));
        eventually("it quotes", async || quote().await.status == 200).await;
        proxy.set(Link::Cut);
        eventually("the database is away", async || shop.get("/readyz").await.status == 503).await;
        assert_eq!([quote().await.status, shop.get("/readyz/quotes").await.status], [status; 2]);
        let request = HealthCheckRequest { service: "quotes".into() };
        let reply = HealthClient::new(shop.channel().await).check(request).await.unwrap();
        assert_eq!(reply.get_ref().status(), health);
    }
}

needs!(with_postgres: a_server_with_nothing_in_memory_cannot_quote_through_an_outage);
async fn a_server_with_nothing_in_memory_cannot_quote_through_an_outage() {
    let (shop, proxy) = behind_a_proxy(&[]).await;
    proxy.set(Link::Cut);
    eventually("the database is away", async || shop.get("/readyz").await.status == 503).await;
    assert_eq!(shop.get("/readyz/quotes").await.status, 503);
}

needs!(with_postgres: a_server_that_is_migrating_is_alive_and_not_ready);
async fn a_server_that_is_migrating_is_alive_and_not_ready() {
    let database = Database::postgres();
    let key = database.key(&["--merchant", "shop"]);
    let long_migration = database.leave_open("LOCK __diesel_schema_migrations");
    let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().to_string();
    let mut serve = database.command(&["serve", "--listen", &address]);
    let _server = Killed(serve.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap());
    eventually("it waits", async || database.waiting_for("Lock") > 0).await;

    let shop = Client::new(&format!("http://{address}"), &key);
    let probes = async {
        let probes = at_once(3, |n| shop.get(["/healthz", "/readyz", "/readyz/quotes"][n]));
        let replies =
            tokio::time::timeout(Duration::from_secs(60), probes).await.expect("a probe hangs");
        assert_eq!(Vec::from_iter(replies.iter().map(|reply| reply.status)), [200, 503, 503]);
        drop(long_migration);
    };
    tokio::join!(shop.get("/api/promotions"), probes).0.ok();
}

/// Whether a connection still answers after such a pause.
fn outlasts(flags: &[&str], pause: Duration) -> bool {
    let shop = Shop::with(Database::sqlite(), flags);
    let mut socket = TcpStream::connect(shop.address.trim_start_matches("http://")).unwrap();
    let mut answers = || {
        let asked = socket.write_all(b"GET /healthz HTTP/1.1\r\nhost: x\r\n\r\n");
        asked.and_then(|()| socket.read(&mut [0; 1024])).is_ok_and(|bytes| bytes > 0)
    };
    assert!(answers());
    std::thread::sleep(pause);
    answers()
}

#[test]
#[ignore = "waits for over a minute; run `cargo xtask test`"]
fn an_idle_connection_outlasts_a_balancers_minute_unless_told_otherwise() {
    let pause = Duration::from_secs(62);
    std::thread::scope(|scope| {
        scope.spawn(|| assert!(outlasts(&[], pause)));
        assert!(!outlasts(&["--idle-timeout", "5s"], pause));
    });
}
