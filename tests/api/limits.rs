//! Each stated limit, right at it and far past it, on a server whose memory is capped.

use haggle_proto as pb;
use haggle_proto::pricing_service_client::PricingServiceClient;

use crate::harness::*;

/// The part of a request that has the given size.
type OfSize<'a> = &'a dyn Fn(usize) -> Value;

const MIB: usize = 1024 * 1024;

/// Asking for more than this many kibibytes ends the process, which fails the test.
fn capped(database: Database, kibibytes: u32) -> Shop {
    let haggle = database.command(&[]);
    let mut shell = shell(&format!("ulimit -d {kibibytes} && exec \"$0\" serve"));
    shell.arg(haggle.get_program());
    shell.envs(haggle.get_envs().filter_map(|(name, value)| Some((name, value?))));
    // By default the allocator reserves a gibibyte up front, which the cap would count.
    shell
        .current_dir(database.folder.path())
        .env("MIMALLOC_ARENA_RESERVE", "32MiB")
        .env("TOKIO_WORKER_THREADS", "2");
    let server = Server::start(shell, database.folder.path());
    Shop { api: server.client(&database.key(&["--merchant", "shop"])), server, database }
}

#[track_caller]
fn assert_names(reply: Reply, field: &str, limit: &str) {
    let error = reply.refused(400, "INVALID_ARGUMENT");
    let names_it = |fault: &Value| {
        text(&fault["field"]).starts_with(field) && text(&fault["description"]).contains(limit)
    };
    assert!(
        error["fields"].as_array().unwrap().iter().any(names_it),
        "{field} and {limit} are not in {error}"
    );
}

fn many(count: usize, one: impl Fn(usize) -> Value) -> Value {
    (0..count).map(one).collect()
}

#[tokio::test]
async fn a_cart_is_taken_up_to_its_limits_and_refused_past_them() {
    let shop = capped(Database::sqlite(), 400_000);
    shop.create(ten_off(json!({}))).await;
    let attributes = |count| {
        (0..count).map(|n: usize| (n.to_string(), json!(n))).collect::<serde_json::Map<_, _>>()
    };
    let sizes: [(&str, usize, usize, OfSize<'_>); 5] = [
        (
            "cart.lines",
            5_000,
            60_000,
            &|count| json!({"lines": many(count, |n| json!({"id": n, "quantity": 1, "unit_price": 1}))}),
        ),
        ("cart.codes", 50, 400_000, &|count| json!({"codes": many(count, |n| json!(n))})),
        ("cart.attributes", 200, 15_000, &|count| json!({"attributes": attributes(count)})),
        (
            "cart.lines[0].attributes",
            200,
            15_000,
            &|count| json!({"lines": [{"id": "a", "quantity": 1, "unit_price": 99, "attributes": attributes(count)}]}),
        ),
        (
            "cart.attributes",
            8,
            100,
            &|depth| json!({"attributes": (0..depth).fold(json!(1), |inner, _| json!({"a": inner}))}),
        ),
    ];
    for (field, limit, far, changes) in sizes {
        assert_eq!(shop.discount(&hundred(changes(limit))).await, "10.00", "{field}");
        for size in [limit + 1, far] {
            assert_names(
                shop.post("/api/quotes", json!({"cart": hundred(changes(size))})).await,
                field,
                &limit.to_string(),
            );
        }
    }
    let tiny_objects = many(25, |_| many(20_000, |_| json!({"": 0})));
    assert_names(
        shop.post(
            "/api/quotes",
            json!({"cart": hundred(json!({"attributes": {"a": tiny_objects}}))}),
        )
        .await,
        "cart.attributes",
        "50000",
    );

    let padded = |size: usize| " ".repeat(size);
    let request = json!({"cart": cart(&["100"])}).to_string();
    shop.post_bytes("/api/quotes", padded(4 * MIB - request.len()) + &request).await.ok();
    let error = shop
        .post_bytes("/api/quotes", padded(4 * MIB + 1 - request.len()) + &request)
        .await
        .refused(413, "TOO_LARGE");
    assert!(text(&error["message"]).contains("4 MiB"));
}

#[tokio::test]
async fn over_grpc_what_would_swell_in_memory_is_refused_before_it_is_decoded() {
    let shop = capped(Database::sqlite(), 200_000);
    let mut pricing = PricingServiceClient::new(shop.channel().await);
    let mut refusal = async |cart| {
        pricing
            .quote_cart(shop.signed(pb::QuoteRequest { cart: Some(cart), ..Default::default() }))
            .await
            .unwrap_err()
    };
    let empty_lines = pb::Cart { lines: vec![Default::default(); 2_000_000], ..Default::default() };
    assert_eq!(
        refusal(empty_lines).await.message(),
        "cart.lines: is over the limit of 5000 entries"
    );
    let status = refusal(pb::Cart { channel: "x".repeat(64 * MIB), ..Default::default() }).await;
    assert_eq!(
        (status.code(), status.message()),
        (tonic::Code::ResourceExhausted, "the request is over the limit of 4 MiB")
    );
}

#[tokio::test]
async fn a_promotion_is_taken_up_to_its_limits_and_refused_past_them() {
    let shop = capped(Database::sqlite(), 400_000);
    let rules =
        |count| json!({"eligibility_rules": many(count, |n| rule(&format!("a{n}"), &["x"]))});
    let values = |count| json!({"eligibility_rules": [with(rule("customer.id", &[]), json!({"values": many(count, |n| json!(n))}))]});
    let sizes: [(usize, usize, OfSize<'_>); 2] =
        [(100, 40_000, &rules), (10_000, 400_000, &values)];
    for (limit, far, changes) in sizes {
        let path = shop.create(ten_off(changes(limit))).await;
        for size in [limit + 1, far] {
            assert_names(
                shop.post("/api/promotions", ten_off(changes(size))).await,
                "eligibility_rules",
                &limit.to_string(),
            );
        }
        assert_names(shop.patch(&path, rules(100)).await, "eligibility_rules", "100");
    }
    assert_eq!(shop.discount(&hundred(json!({"customer_id": 9_999}))).await, "10.00");
}

#[tokio::test]
async fn a_million_codes_are_made_and_more_are_refused() {
    let shop = capped(Database::sqlite(), 400_000);
    let codes = format!("{}/codes", shop.create(ten_off(json!({"trigger": "CODE"}))).await);
    for count in [1_000_001, i32::MAX] {
        assert_names(shop.post(&codes, json!({"count": count})).await, "count", "1000000");
    }
    shop.post(&codes, json!({"count": 1_000_000})).await.ok();
    assert_eq!(shop.database.count("codes"), 1_000_000);
}

#[tokio::test]
async fn a_merchant_has_at_most_a_quarter_of_a_million_live_promotions() {
    let shop = capped(Database::sqlite(), 400_000);
    let first = shop.create(json!({"name": {"en": "A"}})).await;
    // Copies of that draft, behind the product's back: a debug build would take minutes to make them.
    shop.database.sql(
        "CREATE TEMP TABLE copies AS WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 249998) \
         SELECT promotions.* FROM promotions, n; UPDATE copies SET id = randomblob(16); \
         INSERT INTO promotions SELECT * FROM copies ORDER BY id; UPDATE merchants SET promotions_created = 249999",
    );
    shop.create(json!({"name": {"en": "B"}})).await;
    let error = shop
        .post("/api/promotions", json!({"name": {"en": "C"}}))
        .await
        .refused(409, "TOO_MANY_PROMOTIONS");
    assert!(text(&error["message"]).contains("250000"));
    shop.act(&first, "archive").await.ok();
    shop.create(json!({"name": {"en": "C"}})).await;
    shop.act(&first, "unarchive").await.refused(409, "TOO_MANY_PROMOTIONS");
}
