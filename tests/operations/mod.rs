//! Starting, watching and stopping a server.

pub(crate) mod balancers;
pub(crate) mod cli;
pub(crate) mod failover;
pub(crate) mod faults;
pub(crate) mod neighbours;
pub(crate) mod noisy_merchants;
pub(crate) mod postgres_setups;
pub(crate) mod servers;
pub(crate) mod store;

use std::io::{Read, Write};
use std::net::TcpStream;

use reqwest::Method;

use crate::harness::*;

on_both_databases!(
    servers_that_start_at_once_migrate_once,
    a_database_from_a_newer_release_is_refused
);

async fn servers_that_start_at_once_migrate_once(database: Database) {
    let servers = std::thread::scope(|scope| {
        [(); 4].map(|()| scope.spawn(|| database.serve(&[]))).map(|start| start.join().unwrap())
    });
    assert_eq!(
        servers.iter().map(|server| server.log().matches("0001_promotions").count()).sum::<usize>(),
        1
    );
}

async fn a_database_from_a_newer_release_is_refused(database: Database) {
    database.run(&["migrate"]).ok();
    database.sql("INSERT INTO __diesel_schema_migrations (version) VALUES ('9999')");
    for command in [&["serve", "--listen", "127.0.0.1:0"][..], &["migrate", "revert"], &["check"]] {
        assert!(database.run(command).refusal().contains("from a newer release"), "{command:?}");
    }
}

#[test]
fn a_mistake_in_configuration_says_what_to_change() {
    let database = Database::sqlite();
    database.file("junk", "junk that is neither a key, a certificate nor a database");
    let jwt = "--jwt-issuer i --jwt-audience a";
    let taken = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let mistakes = [
        (
            "--database-url mysql://me:hunter2@db/shop".into(),
            "--database-url (HAGGLE_DATABASE_URL) must be sqlite://PATH or postgres://",
        ),
        ("--database-url sqlite://no/such/folder/haggle.db".into(), "check --database-url"),
        ("--database-url sqlite://junk".into(), "not a database"),
        ("--database-url postgres://me:hunter2%zz@127.0.0.1:1/shop".into(), "percent-encode"),
        (format!("--listen {}", taken.local_addr().unwrap()), "give another HOST:PORT in --listen"),
        ("--deadline soon".into(), "write it like 10s"),
        ("--log loud".into(), "--log (HAGGLE_LOG) must be"),
        ("--jwt-secret hunter2".into(), "add --jwt-issuer and --jwt-audience"),
        (format!("--jwt-secret hunter2 {jwt}"), "--jwt-secret: must have at least 32 bytes"),
        (format!("--jwks-file junk {jwt}"), "--jwks-file: junk is not a JWK set"),
        ("--tls-cert junk".into(), "--tls-key"),
        ("--tls-cert junk --tls-key junk".into(), "--tls-cert: junk must hold a certificate"),
        ("--images junk".into(), "--images (HAGGLE_IMAGES) must be a folder"),
        ("--s3-redirect".into(), "add --images s3://BUCKET"),
    ];
    for (flags, advice) in mistakes {
        let mut serve = database.command(&["serve"]);
        let error =
            Output::of(serve.env("HAGGLE_LISTEN", "127.0.0.1:0").args(flags.split(' '))).refusal();
        assert!(error.contains(advice) && !error.contains("hunter2"), "{flags}: {error}");
    }
    let help = database.run(&["serve", "--help"]).ok();
    assert_eq!(
        help.matches("\n      --").count(),
        help.matches("[env: HAGGLE_").count(),
        "every flag has a variable"
    );
}

#[tokio::test]
async fn logs_and_metrics_tell_what_happened_and_hold_no_secret() {
    let shop = Shop::with(Database::sqlite(), &["--log", "debug"]);
    let trace = "4bf92f3577b34da6a3ce929d0e0e4736";
    let request = shop
        .request(Method::GET, "/api/redemptions/secret-order")
        .header("traceparent", format!("00-{trace}-00f067aa0ba902b7-01"));
    let response = request.header("x-request-id", "checkout-7").send().await.unwrap();
    assert_eq!(response.headers()["x-request-id"], "checkout-7");
    shop.quote(&hundred(json!({"codes": ["SECRETCODE"]}))).await;
    let mut pricing =
        haggle_proto::pricing_service_client::PricingServiceClient::new(shop.channel().await);
    pricing.quote_cart(crate::checkout::quoting::two_burgers()).await.unwrap_err();

    let log = shop.server.log();
    let lines: Vec<Value> = log.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let want = json!({"call": "GET /api/redemptions/{order_id}", "reason": "NOT_FOUND", "span": {"request_id": "checkout-7", "trace_id": trace}});
    assert!(lines.iter().any(|line| covers(line, &want)), "{log}");
    assert!(
        ![shop.key.split(':').nth(1).unwrap(), "secret-order", "SECRETCODE"]
            .iter()
            .any(|secret| log.contains(secret))
    );

    shop.server.client("").get("/metrics").await.refused(401, "UNAUTHENTICATED");
    let metrics = shop.get("/metrics").await.ok();
    let series = [
        r#"haggle_calls_total{call="POST /api/quotes"} 1"#,
        r#"haggle_errors_total{call="QuoteCart",reason="UNAUTHENTICATED"} 1"#,
        r#"haggle_call_duration_seconds_bucket{call="QuoteCart",le="+Inf"} 1"#,
        "haggle_cache_age_seconds ",
        "haggle_pool_connections_max 20",
    ];
    for line in series {
        assert!(text(&metrics).contains(line), "{line} is not in {metrics}");
    }
}

/// A quote whose body is held back, so that it stays in flight.
struct HalfSent(TcpStream);

impl HalfSent {
    const BODY: &str = r#"{"cart": {"currency": "EUR"}}"#;

    fn to(shop: &Shop, extra_header: &str) -> Self {
        let mut socket = TcpStream::connect(shop.address.trim_start_matches("http://")).unwrap();
        let head = format!(
            "authorization: Bearer {}\r\ncontent-length: {}\r\n{extra_header}",
            shop.key,
            Self::BODY.len()
        );
        write!(socket, "POST /api/quotes HTTP/1.1\r\nhost: x\r\nconnection: close\r\nexpect: 100-continue\r\n{head}\r\n").unwrap();
        // The server asks for the body once it has taken the request on.
        socket.read_exact(&mut [0; 25]).unwrap();
        Self(socket)
    }

    fn answer(mut self, body: &str) -> String {
        let mut answer = String::new();
        self.0
            .write_all(body.as_bytes())
            .and_then(|()| self.0.read_to_string(&mut answer))
            .unwrap();
        answer
    }
}

#[tokio::test]
async fn past_its_capacity_the_server_sheds_load_and_stays_alive() {
    let shop = Shop::with(Database::sqlite(), &["--max-requests", "2"]);
    let [first, _second] = [(); 2].map(|()| HalfSent::to(&shop, ""));
    shop.get("/api/promotions").await.refused(429, "OVERLOADED");
    shop.get("/healthz").await.ok();
    assert!(first.answer(HalfSent::BODY).starts_with("HTTP/1.1 200"));
    shop.get("/api/promotions").await.ok();
}

#[test]
fn a_request_ends_at_the_servers_deadline_or_its_callers() {
    for (deadline, header) in [("1s", ""), ("1h", "grpc-timeout: 1500m\r\n")] {
        let shop = Shop::with(Database::sqlite(), &["--deadline", deadline]);
        assert!(HalfSent::to(&shop, header).answer("").contains("DEADLINE_EXCEEDED"));
    }
}

#[tokio::test]
async fn on_sigterm_the_server_finishes_what_it_has_and_exits_cleanly() {
    let mut shop = Shop::with(Database::sqlite(), &["--drain-delay", "3s"]);
    let in_flight = HalfSent::to(&shop, "");
    shop.server.signal("TERM");
    eventually("it stops being ready", async || shop.get("/readyz").await.status == 503).await;
    eventually("it stops listening", async || {
        TcpStream::connect(shop.address.trim_start_matches("http://")).is_err()
    })
    .await;
    assert!(in_flight.answer(HalfSent::BODY).starts_with("HTTP/1.1 200"));
    assert!(shop.server.child.wait().unwrap().success());
}

#[tokio::test]
async fn guessing_is_capped_and_a_known_key_still_passes() {
    let shop = Shop::open(Database::sqlite());
    shop.get("/api/promotions").await.ok();
    let guess = async |n: usize| {
        shop.server.client(&format!("hg_guess{n}:secret")).get("/api/promotions").await
    };
    assert_eq!(
        tally(&at_once(40, |_| guess(0)).await),
        [("UNAUTHENTICATED", 40)],
        "one wrong key, retried, is no guessing"
    );
    assert_eq!(
        tally(&at_once(40, guess).await),
        [("TOO_MANY_FAILED_SIGN_INS", 10), ("UNAUTHENTICATED", 30)]
    );
    shop.get("/api/promotions").await.ok();
    let newcomer = shop.client(&["--merchant", "shop"]);
    eventually("a new key passes too", async || {
        newcomer.get("/api/promotions").await.status == 200
    })
    .await;
}

#[tokio::test]
async fn with_a_certificate_the_port_speaks_tls() {
    let (database, certified) =
        (Database::sqlite(), rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap());
    database.file("cert.pem", certified.cert.pem());
    database.file("key.pem", certified.signing_key.serialize_pem());
    let mut shop = Shop::with(database, &["--tls-cert", "cert.pem", "--tls-key", "key.pem"]);
    assert!(
        Reply::try_of(shop.request(Method::GET, "/healthz")).await.is_err(),
        "the certificate is not trusted yet"
    );
    let trusted = [reqwest::Certificate::from_der(certified.cert.der()).unwrap()];
    shop.api.http = reqwest::Client::builder().no_proxy().tls_certs_only(trusted).build().unwrap();
    assert_eq!(shop.quote(&cart(&["1"])).await["total"], "1.00");
    assert!(
        Reply::try_of(
            Client::new(&shop.address.replace("https", "http"), "")
                .request(Method::GET, "/healthz")
        )
        .await
        .is_err()
    );
}
