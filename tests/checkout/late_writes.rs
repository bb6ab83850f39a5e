//! An order that is held up on its way must not land on facts that have changed meanwhile.

use reqwest::Method;

use super::concurrency::Pair;
use crate::harness::*;

on_both_databases! {
    a_redeem_that_timed_out_does_not_land_after_the_release,
    a_used_up_promotion_can_be_stopped_before_a_hold_revives_it,
    the_check_finds_a_customer_who_got_past_a_limit,
}

const LOCK_COUNTERS: &str = "UPDATE promotion_usage SET version = version";

async fn a_redeem_that_timed_out_does_not_land_after_the_release(database: Database) {
    let (Pair { shop, second, .. }, cart) = (&Pair::open(database), cart(&["100"]));
    let path = shop.create(ten_off(json!({"limits": {"total": 1}}))).await;
    shop.quote(&cart).await;
    let lock = shop.database.leave_open(LOCK_COUNTERS);
    let order = json!({"order_id": "late", "cart": cart, "expected_discount": 10});
    let hasty = shop.request(Method::POST, "/api/redemptions").header("grpc-timeout", "500m");
    Reply::of(hasty.json(&order)).await.refused(503, "DEADLINE_EXCEEDED");

    let unlock = async {
        tokio::time::sleep(std::time::Duration::from_millis(300)).await;
        drop(lock);
    };
    let (released, ()) = tokio::join!(second.act("/api/redemptions/late", "release"), unlock);
    released.refused(404, "NOT_FOUND");
    shop.redeem("next", &cart, "10").await.ok();
    shop.get("/api/redemptions/late").await.refused(404, "NOT_FOUND");
    assert_eq!(shop.usage(&path).await["count"], 1);
}

needs!(with_postgres: a_redeem_that_is_still_waiting_for_postgres_is_refused_after_the_release);
async fn a_redeem_that_is_still_waiting_for_postgres_is_refused_after_the_release() {
    let (Pair { shop, second, .. }, cart) = (&Pair::open(Database::postgres()), cart(&["100"]));
    shop.create(ten_off(json!({}))).await;
    let lock = shop.database.leave_open(LOCK_COUNTERS);
    let release = async {
        eventually("the order waits", async || shop.database.waiting_for("Lock") == 1).await;
        second.act("/api/redemptions/late", "release").await.refused(404, "NOT_FOUND");
        drop(lock);
    };
    let (late, ()) = tokio::join!(shop.redeem("late", &cart, "10"), release);
    late.refused(409, "WRONG_STATUS");
    assert_eq!(shop.database.count("redemptions"), 0);
    // One that is sent after the release is a new order.
    shop.redeem("late", &cart, "10").await.ok();
}

needs!(with_postgres: a_per_customer_limit_on_postgres_binds_an_order_that_was_priced_before_it);
async fn a_per_customer_limit_on_postgres_binds_an_order_that_was_priced_before_it() {
    let (shop, cart) = (Shop::open(Database::postgres()), hundred(json!({"customer_id": "ann"})));
    let path = shop.create(ten_off(json!({}))).await;
    let in_the_way = shop.database.leave_open(
        "INSERT INTO redemptions VALUES ('shop', 'A', 1, 'RELEASED', NULL, '', '', '', '', 0, now())",
    );
    let overtake = async {
        eventually("order A waits", async || shop.database.waiting_for("Lock") == 1).await;
        shop.patch(&path, json!({"limits": {"per_customer": 1}})).await.ok();
        shop.redeem("B", &cart, "10").await.ok();
        drop(in_the_way);
    };
    let (delayed, ()) = tokio::join!(shop.redeem("A", &cart, "10"), overtake);
    delayed.refused(409, "PRICE_CHANGED");
    shop.database.assert_counters_agree();
}

async fn the_check_finds_a_customer_who_got_past_a_limit(database: Database) {
    let (shop, cart) = (Shop::open(database), hundred(json!({"customer_id": "ann"})));
    let path = shop.create(ten_off(json!({}))).await;
    for order in ["A", "B"] {
        shop.redeem(order, &cart, "10").await.ok();
    }
    // Orders from before a limit may rightly outnumber it, and one from after it may not.
    shop.patch(&path, json!({"limits": {"per_customer": 1}})).await.ok();
    shop.database.assert_counters_agree();
    shop.patch(&path, json!({"limits": {"per_customer": 3}})).await.ok();
    shop.redeem("C", &cart, "10").await.ok();
    shop.patch(&path, json!({"priority": 1})).await.ok();
    shop.database.sql("UPDATE promotions SET per_customer_limit = 2");
    let check = shop.database.run(&["check"]);
    assert!(!check.succeeded && check.stdout.contains("limit of customer ann"), "{check:?}");
}

async fn a_used_up_promotion_can_be_stopped_before_a_hold_revives_it(database: Database) {
    let (shop, cart) = (Shop::open(database), cart(&["100"]));
    for (action, status) in [("pause", "PAUSED"), ("expire", "EXPIRED")] {
        let path = shop.create(ten_off(json!({"limits": {"total": 1}}))).await;
        shop.hold(action, &cart, "10", 900).await.ok();
        assert_eq!(shop.act(&path, action).await.ok()["status"], status);
        shop.act(&format!("/api/redemptions/{action}"), "release").await.ok();
        assert_eq!(shop.get(&path).await.ok()["status"], status);
        assert_eq!(shop.discount(&cart).await, "0.00");
        shop.act(&path, "pause").await.refused(409, "WRONG_STATUS");
    }
}
