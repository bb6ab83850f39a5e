//! Managing webhooks, and what their receivers get.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use super::receiver::{Answer, Receiver};
use super::{LOOPBACK, Reader, add_webhook};
use crate::checkout::concurrency::Pair;
use crate::harness::*;

on_both_databases! {
    a_webhook_gets_its_merchants_events_of_its_types_until_it_is_deleted,
    racing_requests_get_no_more_webhooks_than_the_limit,
    a_webhook_with_a_chosen_id_is_added_once,
}

/// Waits until the webhook's newest delivery has been tried, and gives it.
pub(super) async fn last_attempt(shop: &Client, webhook: &str) -> Value {
    let newest =
        async || shop.get(&format!("{webhook}/deliveries")).await.ok()["deliveries"][0].take();
    eventually("it has been tried", async || newest().await["last_attempt_at"].is_string()).await;
    newest().await
}

async fn a_webhook_gets_its_merchants_events_of_its_types_until_it_is_deleted(database: Database) {
    let shop = Shop::with(database, &[&LOOPBACK[..], &["--log", "trace"]].concat());
    let (all, some) =
        (Receiver::new(Answer::Status(200)).await, Receiver::new(Answer::Status(204)).await);
    shop.redeem("before", &cart(&["1"]), "0").await.ok();
    let (path, secret) = add_webhook(&shop, &all.url, &[]).await;
    let (filtered, _) =
        add_webhook(&shop, &some.url, &["redemption.released", "offer.created"]).await;
    shop.client(&["--merchant", "other"]).redeem("foreign", &cart(&["1"]), "0").await.ok();
    shop.hold(1, &hundred(json!({"customer_id": "Zoë"})), "0", 900).await.ok();
    for step in ["commit", "release"] {
        shop.act("/api/redemptions/1", step).await.ok();
    }
    tokio::join!(all.takes(3), some.takes(1));
    let events = Reader::default().read(&shop).await;
    let bodies = |receiver: &Receiver| {
        receiver.requests().into_iter().map(|request| request.event).collect::<Vec<_>>()
    };
    assert_eq!((&bodies(&all)[..], &bodies(&some)[..]), (&events[1..], &events[3..]));
    let headers = &all.requests()[0].headers;
    assert_eq!(
        [&headers["webhook-id"], &headers["content-type"]],
        [text(&events[1]["id"]), "application/json"]
    );

    let sent = json!({"event_id": events[3]["id"], "event_type": "redemption.released", "status": "DELIVERED", "attempts": 1, "response_status": 200});
    let delivery = last_attempt(&shop, &path).await;
    assert!(covers(&delivery, &sent), "{delivery}");
    let deliveries =
        shop.all(&format!("{path}/deliveries?page_size=2&status=delivered"), "deliveries").await;
    assert_eq!(
        each(&deliveries, "event_type"),
        ["redemption.released", "redemption.committed", "redemption.held"]
    );
    let retry =
        async |id: &Value| shop.post(&format!("{path}/retry"), json!({"delivery_id": id})).await;
    assert_eq!(retry(&delivery["id"]).await.ok()["retried"], 1);
    eventually("it is sent again", async || bodies(&all).get(3) == Some(&events[3])).await;
    retry(&json!("77")).await.refused(404, "NOT_FOUND");
    assert_eq!(retry(&json!("last")).await.bad_fields(), ["delivery_id"]);

    let listed = shop.get("/api/webhooks").await.ok()["webhooks"].take();
    assert_eq!(each(&listed, "url"), [&all.url, &some.url]);
    assert_eq!(
        (&listed[1]["types"], &listed[1]["status"]),
        (&json!(["redemption.released", "offer.created"]), &json!("ACTIVE"))
    );
    assert_eq!(shop.get(&filtered).await.ok(), listed[1]);
    for shown in [listed.to_string(), deliveries.to_string(), shop.server.log()] {
        assert!(!shown.contains("whsec_") && !shown.contains(&secret["whsec_".len()..]));
    }

    shop.delete(&path).await.ok();
    shop.get(&format!("{path}/deliveries")).await.refused(404, "NOT_FOUND");
    crate::offers::create(&shop, json!({})).await;
    some.takes(2).await;
    assert_eq!(all.requests().len(), 4);
}

async fn racing_requests_get_no_more_webhooks_than_the_limit(database: Database) {
    // No event follows, so nothing is sent.
    let (pair, webhook) = (Pair::open(database), json!({"url": "https://hooks.example/haggle"}));
    let replies = at_once(24, |n| pair.on(n).post("/api/webhooks", webhook.clone())).await;
    assert_eq!(tally(&replies), [("OK", 20), ("TOO_MANY_WEBHOOKS", 4)]);
    pair.shop.client(&["--merchant", "other"]).post("/api/webhooks", webhook).await.ok();
}

async fn a_webhook_with_a_chosen_id_is_added_once(database: Database) {
    let (shop, receiver) =
        (Shop::with(database, &LOOPBACK), Receiver::new(Answer::Status(500)).await);
    let id = "01900000-0000-7000-8000-000000000001";
    let (path, webhook) = (format!("/api/webhooks/{id}"), json!({"id": id, "url": receiver.url}));
    let replies = at_once(6, |_| shop.post("/api/webhooks", webhook.clone())).await;
    assert_eq!(tally(&replies), [("ID_TAKEN", 5), ("OK", 1)]);
    shop.client(&["--merchant", "other"]).post("/api/webhooks", webhook.clone()).await.ok();
    let bad = json!({"id": "first", "url": ""});
    assert_eq!(shop.post("/api/webhooks", bad).await.bad_fields(), ["id", "url"]);

    // Or a new webhook would be sent what a deleted one was not.
    shop.redeem(1, &cart(&["1"]), "0").await.ok();
    assert_eq!(last_attempt(&shop, &path).await["status"], "PENDING");
    shop.delete(&path).await.ok();
    shop.post("/api/webhooks", webhook).await.refused(409, "ID_TAKEN");
}

#[tokio::test]
async fn a_bad_webhook_is_refused_with_its_cause() {
    let shop = Shop::open(Database::sqlite());
    let long = format!("https://hooks.example/{}", "a".repeat(2000));
    for (url, cause) in [
        ("", "is required"),
        ("hooks.example/haggle", "http or https"),
        ("ftp://hooks.example/", "http or https"),
        ("https://ann:hunter2@hooks.example/", "a user or a password"),
        (&long, "at most 2000"),
    ] {
        let reply = shop.post("/api/webhooks", json!({"url": url, "types": ["order.paid"]})).await;
        assert!(text(&reply.body["error"]["message"]).contains(cause), "{}", reply.body);
        assert_eq!(reply.bad_fields(), ["types", "url"]);
    }
    let refusal =
        shop.database.run(&["serve", "--webhook-networks", "10.0.0.0/8,office"]).refusal();
    assert!(refusal.contains(r#""office" is not an address"#), "{refusal}");
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn loopback_is_reached_only_while_the_operator_lists_it() {
    let (shop, receiver) =
        (Shop::with(Database::sqlite(), &LOOPBACK), Receiver::new(Answer::Status(200)).await);
    let (urls, mut paths) =
        ([receiver.url.clone(), receiver.url.replace("127.0.0.1", "localhost")], Vec::new());
    for url in &urls {
        paths.push(add_webhook(&shop, url, &[]).await.0);
    }
    shop.redeem(1, &cart(&["1"]), "0").await.ok();
    for path in &paths {
        assert_eq!(last_attempt(&shop, path).await["status"], "DELIVERED");
    }

    let Shop { api, server, database } = shop;
    drop(server);
    let server = database.serve(&[]);
    let shop = server.client(&api.key);
    shop.redeem(2, &cart(&["1"]), "0").await.ok();
    for (path, url) in paths.iter().zip(urls) {
        assert!(text(&last_attempt(&shop, path).await["error"]).contains("--webhook-networks"));
        assert_eq!(shop.post("/api/webhooks", json!({"url": url})).await.bad_fields(), ["url"]);
    }
    assert_eq!(receiver.requests().len(), 2);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn neither_a_redirect_nor_the_environments_proxy_is_followed() {
    let (database, elsewhere) = (Database::sqlite(), Receiver::new(Answer::Status(200)).await);
    let receiver = Receiver::new(Answer::With(307, "location", elsewhere.url.clone())).await;
    let mut serve = database.command(&[&["serve"], &LOOPBACK[..]].concat());
    serve.envs(["http_proxy", "HTTP_PROXY", "ALL_PROXY"].map(|name| (name, &elsewhere.url)));
    let server = Server::start(serve, database.folder.path());
    let shop = server.client(&database.key(&["--merchant", "shop"]));
    let (path, _) = add_webhook(&shop, &receiver.url, &[]).await;
    shop.redeem(1, &cart(&["1"]), "0").await.ok();
    let delivery = last_attempt(&shop, &path).await;
    assert!(covers(&delivery, &json!({"status": "PENDING", "response_status": 307})), "{delivery}");
    assert!(elsewhere.requests().is_empty());
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn https_needs_a_certificate_that_the_system_trusts() {
    let database = Database::sqlite();
    // Two more servers stand in for receivers. What they answer shows that the request came through.
    let receivers = ["trusted", "unknown"].map(|name| {
        let certified = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
        let (other, cert) = (Database::sqlite(), certified.cert.pem());
        database.file(name, &cert);
        other.file("cert.pem", cert);
        other.file("key.pem", certified.signing_key.serialize_pem());
        (other.serve(&["--tls-cert", "cert.pem", "--tls-key", "key.pem"]), other)
    });
    let mut serve = database.command(&[&["serve"], &LOOPBACK[..]].concat());
    serve.env("SSL_CERT_FILE", "trusted");
    let server = Server::start(serve, database.folder.path());
    let shop = server.client(&database.key(&["--merchant", "shop"]));
    let paths = at_once(2, async |n| {
        add_webhook(&shop, &format!("{}/healthz", receivers[n].0.address), &[]).await.0
    })
    .await;
    shop.redeem(1, &cart(&["1"]), "0").await.ok();
    assert_eq!(last_attempt(&shop, &paths[0]).await["response_status"], 405);
    let refused = last_attempt(&shop, &paths[1]).await;
    assert!(text(&refused["error"]).contains("certificate"), "{refused}");
}

needs!(with_node: the_manuals_receiver_verifies_deliveries_as_an_outside_client);
async fn the_manuals_receiver_verifies_deliveries_as_an_outside_client() {
    let shop = Shop::with(Database::sqlite(), &LOOPBACK);
    let port = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let address = port.local_addr().unwrap();
    let (url, types) = (format!("http://{address}/"), ["redemption.committed"]);
    let ((genuine, secret), (other, _)) =
        (add_webhook(&shop, &url, &types).await, add_webhook(&shop, &url, &types).await);

    let page = std::fs::read_to_string(root().join("docs/events.md")).unwrap();
    let (receiver, _) = page.split_once("```js\n").unwrap().1.split_once("```").unwrap();
    let mut node = program(Need::Node, "node");
    node.current_dir(root().join("tests/outside")).args([
        "--input-type=module",
        "--eval",
        receiver,
    ]);
    node.env("WEBHOOK_SECRET", secret).env("PORT", address.port().to_string());
    drop(port);
    let mut script = Killed(node.stdout(Stdio::piped()).spawn().unwrap());
    let mut lines = BufReader::new(script.0.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(lines.next().unwrap(), "listening");

    shop.redeem("Ünï-1", &cart(&["25"]), "0").await.ok();
    assert_eq!(last_attempt(&shop, &genuine).await["response_status"], 204);
    assert_eq!(last_attempt(&shop, &other).await["response_status"], 400, "it has another secret");
    drop(script);
    assert_eq!(lines.collect::<Vec<_>>(), ["redemption.committed Ünï-1 25.00"]);
}
