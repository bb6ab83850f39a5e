//! A server remembers a free code and a customer's room under a limit, until they are taken.

use crate::codes::{entering, pool};
use crate::concurrency::Pair;
use crate::harness::*;

on_both_databases! {
    a_shoppers_later_quotes_come_from_memory,
    a_remembered_code_shows_as_used_on_every_server,
    a_remembered_code_stops_with_an_edit_or_an_erasure,
    a_remembered_customer_reaches_their_limit_on_every_server,
    more_orders_than_a_poll_lists_are_not_missed,
    an_order_that_overlaps_a_new_limit_is_not_missed,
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

async fn a_shoppers_later_quotes_come_from_memory(database: Database) {
    let (shop, mut attempt) = (Shop::open(database), 0);
    let path = pool(&shop, json!([{"code": "SPARE"}])).await;
    shop.patch(&path, json!({"limits": {"per_customer": 1}})).await.ok();
    shop.redeem("first", &hundred(json!({"customer_id": "ann", "codes": ["SPARE"]})), "10")
        .await
        .ok();
    // A late poll makes a quote read again, so it has several tries.
    eventually("a quote misses what no order wrote", async || {
        attempt += 1;
        let (code, customer) = (format!("CODE{attempt}"), format!("shopper-{attempt}"));
        shop.post(&format!("{path}/codes/import"), json!({"codes": [{"code": code}]})).await.ok();
        let cart = hundred(json!({"customer_id": customer, "codes": [code]}));
        assert_eq!(shop.discount(&cart).await, "10.00");
        shop.database.sql(&format!(
            "UPDATE codes SET disabled = true WHERE code = '{code}';
             UPDATE customer_usage SET customer_id = '{customer}'"
        ));
        shop.discount(&cart).await == "10.00"
    })
    .await;
}

async fn a_remembered_code_shows_as_used_on_every_server(database: Database) {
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

async fn a_remembered_code_stops_with_an_edit_or_an_erasure(database: Database) {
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

async fn a_remembered_customer_reaches_their_limit_on_every_server(database: Database) {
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

/// Written with none of this release's steps, as another release's orders are.
async fn more_orders_than_a_poll_lists_are_not_missed(database: Database) {
    let shop = Shop::open(database);
    let codes: Vec<_> = (0..10_000).map(|number| json!({"code": format!("A{number}")})).collect();
    let path = pool(&shop, json!(codes)).await;
    shop.post(&format!("{path}/codes/import"), json!({"codes": [{"code": "LAST"}]})).await.ok();
    assert_eq!(entering(&shop, "LAST").await, "LAST");
    let tick =
        if shop.database.is_postgres() { "" } else { "UPDATE change_clock SET stamp = stamp + 1;" };
    let store = shop.database.store();
    let horizon = || store.query(|session| session.horizon()).unwrap();
    let taken = |since| {
        let now = horizon();
        (now, store.query(|session| session.taken_between(since, now)).unwrap())
    };
    let long =
        shop.database.is_postgres().then(|| shop.database.leave_open("SELECT txid_current()"));
    let before = horizon();
    shop.database.sql(&format!(
        "BEGIN; {tick} UPDATE codes SET order_id = code WHERE code <> 'LAST';
         UPDATE codes SET order_id = code WHERE code = 'LAST'; COMMIT"
    ));
    eventually("the last one shows", async || {
        entering(&shop, "LAST").await == "USAGE_LIMIT_REACHED"
    })
    .await;

    let (seen, flood) = taken(before);
    assert_eq!(flood.unlisted.iter().map(|id| id.as_str()).collect::<Vec<_>>(), ["shop"]);
    // The end of an older transaction makes none of them news again.
    long.into_iter().for_each(|mut long| long.batch_execute("COMMIT").unwrap());
    let (_, after) = taken(seen);
    assert!(after.unlisted.is_empty() && after.codes.is_empty(), "{:?}", after.unlisted);
}

/// It was priced with no limit, so nothing stamps its use.
async fn an_order_that_overlaps_a_new_limit_is_not_missed(database: Database) {
    let shop = Shop::open(database);
    let path = shop.create(ten_off(json!({}))).await;
    shop.patch(&path, json!({"limits": {"per_customer": 1}})).await.ok();
    let cart = hundred(json!({"customer_id": "ann"}));
    assert_eq!(shop.discount(&cart).await, "10.00");
    shop.database.sql(
        "INSERT INTO customer_usage (merchant_id, customer_id, promotion_id, uses)
         SELECT merchant_id, 'ann', id, 1 FROM promotions",
    );
    eventually("the use shows", async || shop.discount(&cart).await == "0.00").await;
}
