//! What one server does to a code or a customer's limit shows in the next quote of every server.

use super::concurrency::Pair;
use crate::codes::{entering, pool};
use crate::harness::*;

on_both_databases! {
    a_code_shows_as_used_on_every_server,
    a_code_stops_with_an_edit_or_an_erasure,
    a_customer_reaches_their_limit_on_every_server,
}

/// At once on the server that took the write, and soon on the other.
async fn shows(pair: &Pair, what: &str, holds: impl AsyncFn(&Client) -> bool) {
    assert!(holds(&pair.shop).await, "{what}");
    eventually(what, async || holds(&pair.second).await).await;
}

async fn gives(pair: &Pair, code: &str, verdict: &str) {
    shows(pair, verdict, async |server| entering(server, code).await == verdict).await;
}

async fn takes_off(pair: &Pair, cart: &Value, discount: &str) {
    shows(pair, discount, async |server| server.discount(cart).await == discount).await;
}

async fn a_code_shows_as_used_on_every_server(database: Database) {
    let pair = Pair::open(database);
    pool(&pair.shop, json!([{"code": "GIFT-1"}, {"code": "GIFT-2"}])).await;
    for (code, as_typed) in [("GIFT-1", "GIFT-1"), ("GIFT-2", "gift 2")] {
        let cart = hundred(json!({"codes": [as_typed]}));
        gives(&pair, code, code).await;
        pair.shop.hold(code, &cart, "10", 900).await.ok();
        gives(&pair, code, "USAGE_LIMIT_REACHED").await;
        pair.shop.act(&format!("/api/redemptions/{code}"), "release").await.ok();
    }

    // A checkout that is refused quotes again at once, sooner than any poll.
    let cart = hundred(json!({"codes": ["GIFT-1"]}));
    gives(&pair, "GIFT-1", "GIFT-1").await;
    pair.second.redeem("winner", &cart, "10").await.ok();
    pair.shop.redeem("loser", &cart, "10").await.refused(409, "PRICE_CHANGED");
    gives(&pair, "GIFT-1", "USAGE_LIMIT_REACHED").await;

    pair.shop.redeem("plain", &hundred(json!({})), "0").await.ok();
    gives(&pair, "GIFT-2", "GIFT-2").await;
    let cart = hundred(json!({"codes": ["GIFT-2"]}));
    let amendment = json!({"amendment_id": "a", "cart": cart, "expected_discount": "10"});
    pair.shop.post("/api/redemptions/plain/amend", amendment).await.ok();
    gives(&pair, "GIFT-2", "USAGE_LIMIT_REACHED").await;
}

async fn a_code_stops_with_an_edit_or_an_erasure(database: Database) {
    let pair = Pair::open(database);
    let path = pool(&pair.shop, json!([{"code": "LEAKED"}])).await;
    let codes = format!("{path}/codes");
    gives(&pair, "LEAKED", "LEAKED").await;
    pair.shop.post(&format!("{codes}/disable"), json!({"codes": ["LEAKED"]})).await.ok();
    gives(&pair, "LEAKED", "CODE_DISABLED").await;

    let import = json!({"codes": [{"code": "ANNS", "customer_id": "ann"}]});
    pair.shop.post(&format!("{codes}/import"), import).await.ok();
    let cart = hundred(json!({"customer_id": "ann", "codes": ["ANNS"]}));
    takes_off(&pair, &cart, "10.00").await;
    takes_off(&pair, &with(cart.clone(), json!({"customer_id": "bob"})), "0.00").await;
    pair.shop.post("/api/customers/erase", json!({"customer_id": "ann"})).await.ok();
    takes_off(&pair, &cart, "0.00").await;
}

async fn a_customer_reaches_their_limit_on_every_server(database: Database) {
    let pair = Pair::open(database);
    let of = |id: &str, aliases: &[&str]| {
        hundred(json!({"customer_id": id, "customer_aliases": aliases}))
    };
    let path = pair.shop.create(ten_off(json!({"limits": {"per_customer": 1}}))).await;
    let (ann, by_card) = (of("ann", &[]), of("guest", &["card-1"]));
    for cart in [&ann, &by_card] {
        takes_off(&pair, cart, "10.00").await;
    }
    pair.shop.redeem(1, &of("ann", &["card-1"]), "10").await.ok();
    for cart in [&ann, &by_card] {
        takes_off(&pair, cart, "0.00").await;
    }
    takes_off(&pair, &of("guest", &[]), "10.00").await;

    for (limit, discount) in [(2, "10.00"), (1, "0.00"), (2, "10.00")] {
        pair.shop.patch(&path, json!({"limits": {"per_customer": limit}})).await.ok();
        takes_off(&pair, &ann, discount).await;
    }
    pair.shop.redeem(2, &ann, "10").await.ok();
    takes_off(&pair, &ann, "0.00").await;

    // Half a day from midnight, whenever this runs.
    let hour = jiff::tz::TimeZone::UTC.to_datetime(jiff::Timestamp::now()).hour();
    let limits = json!({"per_customer": 1, "per_customer_period": "DAY"});
    let schedule = json!({"time_zone": format!("Etc/GMT{:+}", hour - 12)});
    pair.shop
        .patch(&path, json!({"limits": limits, "schedule": schedule, "method": {"value": 5}}))
        .await
        .ok();
    takes_off(&pair, &of("bob", &[]), "5.00").await;
    pair.shop.redeem(3, &of("bob", &[]), "5").await.ok();
    takes_off(&pair, &of("bob", &[]), "0.00").await;
}
