//! What a server keeps in memory is never trusted for longer than it is known to be true.

use super::concurrency::Pair;
use crate::harness::*;

on_both_databases! {
    a_promotion_that_cannot_be_read_harms_nothing_else,
    only_the_merchant_that_cannot_be_refreshed_goes_stale,
    long_gone_promotions_leave_memory_and_still_give_their_reasons,
}

/// Edits the promotions of `shop` that have this priority, as a later release might.
fn edit_behind_its_back(database: &Database, priority: i32, assignment: &str) {
    let tick =
        if database.is_postgres() { "" } else { "UPDATE change_clock SET stamp = stamp + 1;" };
    database.sql(&format!(
        "BEGIN; {tick}
         UPDATE merchants SET revision = revision + 1, stamp = (SELECT stamp FROM change_clock)
         WHERE id = 'shop';
         UPDATE promotions SET {assignment},
             revision = (SELECT revision FROM merchants WHERE id = 'shop')
         WHERE merchant_id = 'shop' AND priority = {priority}; COMMIT"
    ));
}

async fn gauge(client: &Client, name: &str) -> f64 {
    let metrics = client.get("/metrics").await.ok();
    let mut lines = text(&metrics).lines();
    lines.find_map(|line| line.strip_prefix(name)?.trim().parse().ok()).unwrap()
}

async fn a_promotion_that_cannot_be_read_harms_nothing_else(database: Database) {
    let (Pair { shop, second, .. }, cart) = (&Pair::open(database), cart(&["100"]));
    let spoilt = shop.create(ten_off(json!({"priority": 1, "name": {"en": "Spoilt"}}))).await;
    shop.create(json!({"name": {"en": "A draft"}, "priority": 2})).await;
    let paused = shop.create(ten_off(json!({}))).await;
    shop.create(ten_off(json!({"method": {"value": 1}}))).await;
    assert_eq!(second.discount(&cart).await, "21.00");

    edit_behind_its_back(&shop.database, 1, r#"days = '["FUNDAY"]'"#);
    let no_number = if shop.database.is_postgres() { "'NaN'" } else { "'1 or so'" };
    edit_behind_its_back(&shop.database, 2, &format!("minimum_quantity = {no_number}"));
    shop.act(&paused, "pause").await.ok();
    eventually("the pause shows", async || second.discount(&cart).await == "1.00").await;
    second.redeem(1, &cart, "1").await.ok();
    assert_eq!(gauge(second, "haggle_unreadable_promotions").await, 2.0);
    let listed = shop.all("/api/promotions?page_size=1", "promotions").await;
    assert_eq!(each(&listed, "status"), ["ACTIVE", "PAUSED"]);

    // A file must not lose it without a word, nor put a twin beside it.
    assert!(
        shop.database.run(&["export", "--merchant", "shop"]).refusal().contains(id_of(&spoilt))
    );
    let import = |name: &str| {
        shop.database.file("one.json", ten_off(json!({"name": {"en": name}})).to_string());
        shop.database.run(&["import", "--merchant", "shop", "one.json"])
    };
    assert!(import("Spoilt").refusal().contains("cannot read"));
    import("Another").ok();
    shop.delete(&spoilt).await.ok();
    eventually("one is left", async || gauge(second, "haggle_unreadable_promotions").await == 1.0)
        .await;
}

async fn only_the_merchant_that_cannot_be_refreshed_goes_stale(database: Database) {
    let shop = Shop::with(database, &["--stale-quotes-for", "3s"]);
    let (other, cart) = (shop.client(&["--merchant", "other"]), cart(&["100"]));
    let quote = async |client: &Client| client.post("/api/quotes", json!({"cart": cart})).await;
    for client in [&shop.api, &other] {
        client.create(ten_off(json!({}))).await;
        eventually("it is quoted", async || quote(client).await.body["discount"] == "10.00").await;
    }
    shop.database.sql("ALTER TABLE promotion_rules RENAME TO out_of_reach");
    edit_behind_its_back(&shop.database, 0, "stage = 'PAUSED'");

    eventually("its quotes stop", async || quote(&shop).await.status == 503).await;
    eventually("the other's go on", async || quote(&other).await.status == 200).await;
    assert!(gauge(&shop, "haggle_cache_age_seconds").await >= 3.0);
    shop.database.sql("ALTER TABLE out_of_reach RENAME TO promotion_rules");
    eventually("it catches up", async || quote(&shop).await.body["discount"] == "0.00").await;
}

async fn long_gone_promotions_leave_memory_and_still_give_their_reasons(database: Database) {
    let gone = |n: i64| {
        let ends_at = jiff::Timestamp::from_second(1_600_000_000 + 60 * n).unwrap().to_string();
        ten_off(json!({"code": format!("C{n}"), "schedule": {"ends_at": ends_at}}))
    };
    let oldest = [
        ten_off(json!({"code": "SHELVED", "status": "ARCHIVED"})),
        ten_off(json!({"schedule": {"ends_at": "2020-01-01T00:00:00Z"}, "method": {"value": 1}})),
    ];
    let file: Value = oldest.into_iter().chain((0..1_200).map(gone)).collect();
    database.file("all.json", file.to_string());
    database.run(&["import", "--merchant", "shop", "all.json"]).ok();
    database.sql("UPDATE promotions SET updated_at = (SELECT min(ends_at) FROM promotions)");
    let shop = Shop::open(database);

    let entered = hundred(json!({"codes": ["SHELVED", "C0", "C1199"]}));
    let rejected = shop.quote(&entered).await["rejected"].take();
    assert_eq!(each(&rejected, "reason"), ["NOT_ACTIVE", "EXPIRED", "EXPIRED"]);
    assert_eq!(gauge(&shop, "haggle_promotions_in_memory").await, 1_000.0);
    let back_then = json!({"cart": entered, "at": "2019-06-01T00:00:00Z"});
    assert_eq!(shop.post("/api/quotes", back_then).await.ok()["discount"], "21.00");
}
