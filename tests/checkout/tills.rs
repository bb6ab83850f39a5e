//! What a till needs to sell without its server, and to report afterwards.

use jiff::{SignedDuration, Timestamp};
use reqwest::Method;

use super::concurrency::Pair;
use super::returns::take_back;
use crate::harness::*;

on_both_databases! {
    a_sale_is_counted_past_every_limit,
    racing_sales_are_all_counted_and_the_late_ones_noted,
    a_sale_replaces_its_hold_and_is_safe_to_repeat,
    a_sale_that_cannot_be_true_is_refused,
    orders_are_listed_by_time_place_and_code,
    an_unchanged_export_is_not_sent_again,
}

fn sale(order: impl ToString, cart: &Value, quote: &Value) -> Value {
    json!({"order_id": order.to_string(), "cart": cart, "sold_at": Timestamp::now().to_string(), "applied": quote["applied"]})
}

fn kinds(order: &Value) -> Vec<&str> {
    each(&order["findings"], "kind")
}

async fn a_sale_is_counted_past_every_limit(database: Database) {
    let shop = Shop::open(database);
    let limits = json!({"total": 1, "per_customer": 1, "budget": "15"});
    let path = shop.create(ten_off(json!({"trigger": "CODE", "limits": limits}))).await;
    let codes = json!({"codes": [{"code": "ONCE"}, {"code": "SPARE"}]});
    shop.post(&format!("{path}/codes/import"), codes).await.ok();
    let cart = hundred(json!({"customer_id": "ann", "codes": ["ONCE"]}));
    let (quote, other) =
        (shop.quote(&cart).await, hundred(json!({"customer_id": "bob", "codes": ["SPARE"]})));
    let first = shop.post("/api/sales", sale(1, &cart, &quote)).await.ok();
    assert!(
        covers(&first, &json!({"status": "COMMITTED", "recorded": true, "paid": "90.00"}))
            && kinds(&first).is_empty()
    );
    let second = shop.post("/api/sales", sale(2, &cart, &quote)).await.ok();
    assert_eq!(
        kinds(&second),
        ["CODE_NOT_FREE", "OVER_LIMIT", "OVER_BUDGET", "OVER_CUSTOMER_LIMIT"]
    );
    assert_eq!(shop.usage(&path).await, json!({"count": 2, "spent": "20.00"}));
    assert!(shop.database.run(&["check"]).ok().contains("past its limit by 1 uses"));
    assert_eq!(shop.database.count("promotion_usage WHERE uses = 1 AND spent = 1500"), 1);
    for (has_findings, order) in [(true, "2"), (false, "1")] {
        let listed =
            shop.all(&format!("/api/redemptions?has_findings={has_findings}"), "redemptions").await;
        assert_eq!(each(&listed, "order_id"), [order]);
    }
    let events = shop.get("/api/events?types=redemption.committed").await.ok();
    assert_eq!(events["events"][0]["data"]["recorded"], true);

    // The excess is the first to be given back, and stands in the way of no other edit.
    shop.patch(&path, json!({"priority": 1})).await.ok();
    assert_eq!(
        shop.patch(&path, json!({"limits": {"budget": "16"}})).await.bad_fields(),
        ["limits.budget"]
    );
    let swap = json!({"add": [{"id": "new", "quantity": "1", "unit_price": "100"}]});
    assert_eq!(take_back(&shop, "2", "swap", &["l0"], swap).await.ok()["amount"], "0.00");
    shop.act("/api/redemptions/1", "release").await.ok();
    shop.redeem(3, &other, "10").await.refused(409, "PRICE_CHANGED");
    take_back(&shop, "2", "all", &["new"], json!({})).await.ok();
    shop.redeem(3, &other, "10").await.ok();
    shop.database.assert_counters_agree();
    shop.database.sql("UPDATE promotion_usage SET uses = 0, excess_uses = 1");
    assert!(shop.database.run(&["check"]).stdout.contains("over the limit by recorded sales"));
}

async fn racing_sales_are_all_counted_and_the_late_ones_noted(database: Database) {
    let (pair, cart) = (Pair::open(database), hundred(json!({})));
    let path = pair.shop.create(ten_off(json!({"limits": {"total": 3}}))).await;
    let quote = pair.shop.quote(&cart).await;
    let replies =
        at_once(12, async |turn| pair.on(turn).post("/api/sales", sale(turn, &cart, &quote)).await)
            .await;
    assert_eq!(tally(&replies), [("OK", 12)]);
    assert_eq!(replies.iter().filter(|it| kinds(&it.body) == ["OVER_LIMIT"]).count(), 9);
    pair.shop.patch(&path, json!({"limits": {"total": 13}})).await.ok();
    pair.shop.redeem("last", &cart, "10").await.ok();
    pair.shop.redeem("too many", &cart, "10").await.refused(409, "PRICE_CHANGED");
    pair.shop.database.assert_counters_agree();
}

async fn a_sale_replaces_its_hold_and_is_safe_to_repeat(database: Database) {
    let (shop, cart) = (Shop::open(database), cart(&["60", "40"]));
    let path = shop.create(ten_off(json!({}))).await;
    let quote = shop.quote(&cart).await;
    let (early, of_redeemed) = (sale("held", &cart, &quote), sale("redeemed", &cart, &quote));
    shop.hold("held", &cart, "10", 900).await.ok();
    let redeemed = shop.redeem("redeemed", &cart, "10").await.ok();
    shop.patch(&path, json!({"method": {"value": "4"}})).await.ok();
    assert_eq!(shop.post("/api/sales", of_redeemed).await.ok(), redeemed);
    let recorded = shop.post("/api/sales", early.clone()).await.ok();
    assert!(recorded["status"] == "COMMITTED" && kinds(&recorded).is_empty(), "{recorded}");
    assert_eq!(
        shop.get("/api/redemptions/held").await.ok()["redeemed_at"],
        recorded["redeemed_at"]
    );
    assert_eq!(take_back(&shop, "held", "r", &["l1"], json!({})).await.ok()["amount"], "40.00");
    assert_eq!(shop.post("/api/sales", early.clone()).await.ok()["paid"], "50.00");
    shop.act("/api/redemptions/held", "release").await.ok();
    assert_eq!(shop.post("/api/sales", early).await.ok()["status"], "RELEASED");

    let stale = shop.post("/api/sales", sale("stale", &cart, &quote)).await.ok();
    assert_eq!(
        stale["findings"],
        json!([{"kind": "PRICE_DIFFERS", "promotion_id": id_of(&path), "discount": "4.00"}])
    );
    let other_cart = sale("stale", &with(cart.clone(), json!({"channel": "till"})), &quote);
    shop.post("/api/sales", other_cart).await.refused(409, "ORDER_COMMITTED");
    shop.delete(&path).await.ok();
    assert_eq!(
        shop.post("/api/sales", sale("deleted", &cart, &quote)).await.ok()["findings"][0]["discount"],
        "0.00"
    );
    shop.database.assert_counters_agree();
}

async fn a_sale_that_cannot_be_true_is_refused(database: Database) {
    let (shop, cart) = (Shop::open(database), hundred(json!({})));
    shop.create(ten_off(json!({}))).await;
    let quote = shop.quote(&cart).await;
    let applied = |changes| json!({"applied": [with(quote["applied"][0].clone(), changes)]});
    let share = |line, quantity, amount| {
        applied(
            json!({"amount": amount, "shares": [{"line_id": line, "quantity": quantity, "amount": amount}]}),
        )
    };
    let bad = [
        (json!({"sold_at": null}), "sold_at"),
        (
            json!({"sold_at": (Timestamp::now() + SignedDuration::from_mins(6)).to_string()}),
            "sold_at",
        ),
        (
            applied(json!({"promotion_id": "00000000-0000-4000-8000-000000000001"})),
            "applied[0].promotion_id",
        ),
        (applied(json!({"amount": "11"})), "applied[0].amount"),
        (share("l9", "1", "10"), "applied[0].shares[0].line_id"),
        (share("l0", "2", "10"), "applied[0].shares[0].quantity"),
        (share("l0", "1", "100.01"), "applied[0].shares[0].amount"),
        (json!({"applied": [quote["applied"][0], quote["applied"][0]]}), "applied[1].promotion_id"),
    ];
    for (changes, field) in bad {
        assert_eq!(
            shop.post("/api/sales", with(sale(1, &cart, &quote), changes)).await.bad_fields(),
            [field]
        );
    }
    assert_eq!(shop.database.count("redemptions"), 0);
}

async fn orders_are_listed_by_time_place_and_code(database: Database) {
    let shop = Shop::open(database);
    shop.create(ten_off(json!({"code": "TEN-OFF"}))).await;
    let orders = [
        ("1", "north", "", "03-01"),
        ("2", "north", "TEN-OFF", "03-02"),
        ("3", "south", "tenoff", "03-03"),
    ];
    for (order, location, code, day) in orders {
        let cart = hundred(json!({"location_id": location, "codes": [code], "customer_id": "ann"}));
        let sold_at = json!({"sold_at": format!("2026-{day}T12:00:00Z")});
        shop.post("/api/sales", with(sale(order, &cart, &shop.quote(&cart).await), sold_at))
            .await
            .ok();
    }
    let queries: [(_, &[_]); 6] = [
        ("location_id=north", &["2", "1"]),
        ("code=ten off", &["3", "2"]),
        ("code=TEN-OFF&location_id=north&status=COMMITTED", &["2"]),
        ("location_id=south&customer_id=ann", &["3"]),
        ("from=2026-03-02&until=2026-03-02", &["2"]),
        ("until=2026-03-02T12:00:00Z&location_id=north", &["1"]),
    ];
    for _ in ["as written", "as an earlier release leaves them"] {
        for (query, expected) in queries {
            let listed =
                shop.all(&format!("/api/redemptions?page_size=1&{query}"), "redemptions").await;
            assert_eq!(each(&listed, "order_id"), expected, "{query}");
        }
        shop.database.sql(
            "UPDATE redemptions SET history = NULL, history_version = NULL; DELETE FROM order_tags",
        );
    }
    assert_eq!(
        shop.get("/api/redemptions?from=2026-03-03&until=2026-03-01").await.bad_fields(),
        ["until"]
    );
    assert_eq!(shop.get("/api/redemptions?from=yesterday").await.bad_fields(), ["from"]);
}

async fn an_unchanged_export_is_not_sent_again(database: Database) {
    let shop = Shop::open(database);
    let many: Value = (0..3_000)
        .map(|n| {
            ten_off(json!({"name": {"en": format!("Promotion {n}")}, "code": format!("C{n}")}))
        })
        .collect();
    let request = json!({"promotions": many, "dry_run": true});
    assert_eq!(shop.post("/api/promotions/import", request).await.ok()["created"], 3_000);
    assert_eq!(shop.post("/api/promotions/import", many).await.ok()["created"], 3_000);
    let export = shop.get("/api/promotions/export").await.ok();
    assert_eq!(export["promotions"].as_array().unwrap().len(), 3_000);
    let again = shop.post_bytes("/api/promotions/import", export.to_string()).await.ok();
    assert_eq!(again["unchanged"], 3_000);

    let etag = text(&export["etag"]);
    let unless_known = || {
        Reply::of(
            shop.request(Method::GET, "/api/promotions/export")
                .header("if-none-match", format!("\"{etag}\"")),
        )
    };
    assert_eq!(unless_known().await.status, 304);
    let unchanged = shop.get(&format!("/api/promotions/export?etag={etag}")).await.ok();
    assert_eq!(unchanged["unchanged"], true);
    assert_eq!(
        shop.post_bytes("/api/promotions/import", unchanged.to_string()).await.bad_fields(),
        ["file"]
    );
    shop.delete(&format!("/api/promotions/{}", text(&export["promotions"][0]["id"]))).await.ok();
    assert_eq!(unless_known().await.ok()["promotions"].as_array().unwrap().len(), 2_999);
}
