//! Limits per period and across a shopper's ids, and erasing a customer.

use haggle_api::{files, reason};
use haggle_app::{App, Caller, Clock, ImportOptions, RedeemRequest};

use super::concurrency::Pair;
use crate::harness::*;

on_both_databases! {
    a_limit_is_reached_under_any_of_a_shoppers_ids,
    racing_orders_that_share_one_id_get_one_use_a_day,
    a_limit_starts_afresh_with_each_period_of_the_promotions_zone,
    an_erased_customer_is_nowhere_and_starts_afresh,
    an_erasure_lists_linked_ids_and_rules_and_can_take_the_aliases,
}

fn as_shopper(id: &str, aliases: &[&str]) -> Value {
    hundred(json!({"customer_id": id, "customer_aliases": aliases}))
}

async fn a_limit_is_reached_under_any_of_a_shoppers_ids(database: Database) {
    let shop = Shop::open(database);
    shop.create(ten_off(json!({"limits": {"per_customer": 1}}))).await;
    shop.hold("guest", &as_shopper("ann@example.com", &["card-1"]), "10", 900).await.ok();
    for cart in [as_shopper("42", &[" Ann@Example.com"]), as_shopper("card-1", &[])] {
        assert_eq!(shop.discount(&cart).await, "0.00");
        shop.redeem("account", &cart, "10").await.refused(409, "PRICE_CHANGED");
    }
    let found = shop.get("/api/redemptions?customer_id=card-1").await.ok();
    assert_eq!(each(&found["redemptions"], "order_id"), ["guest"]);

    // Its own hold is not in its way, and gives back the ids that it no longer has.
    shop.hold("guest", &as_shopper("42", &["ann@example.com", "42"]), "10", 900).await.ok();
    shop.redeem("other", &as_shopper("card-1", &[]), "10").await.ok();
    shop.database.assert_counters_agree();
    shop.act("/api/redemptions/guest", "release").await.ok();
    shop.redeem("account", &as_shopper("ann@example.com", &["42"]), "10").await.ok();
    shop.database.assert_counters_agree();

    let quote = |cart| shop.post("/api/quotes", json!({"cart": cart}));
    for cart in [as_shopper("", &["a"]), as_shopper("a", &["1", "2", "3", "4", "5", "6"])] {
        assert_eq!(quote(cart).await.bad_fields(), ["cart.customer_aliases"]);
    }
    assert_eq!(
        quote(as_shopper("a", &["b", "c\nd"])).await.bad_fields(),
        ["cart.customer_aliases[1]"]
    );
}

async fn racing_orders_that_share_one_id_get_one_use_a_day(database: Database) {
    let pair = Pair::open(database);
    // Half a day from midnight, whenever this runs.
    let hour = jiff::tz::TimeZone::UTC.to_datetime(jiff::Timestamp::now()).hour();
    let zone = format!("Etc/GMT{:+}", hour - 12);
    let limits = json!({"per_customer": 1, "per_customer_period": "DAY"});
    pair.shop.create(ten_off(json!({"limits": limits, "schedule": {"time_zone": zone}}))).await;
    let carts: Vec<_> =
        (0..20).map(|n| as_shopper(&format!("account-{n}"), &["one-card"])).collect();
    let replies = at_once(20, |n| pair.on(n).redeem(n, &carts[n], "10")).await;
    assert_eq!(tally(&replies), [("OK", 1), ("PRICE_CHANGED", 19)]);
    let again =
        pair.shop.post("/api/quotes", json!({"cart": carts[0], "explain": true})).await.ok();
    assert_eq!(
        each(&again["rejected"], "message"),
        ["You have already used this offer as often as it allows today."]
    );
    pair.shop.database.assert_counters_agree();
}

async fn order(
    app: &App,
    caller: &Caller,
    id: &str,
    price: &str,
    hold_seconds: i32,
) -> &'static str {
    let request = json!({"cart": with(cart(&[price]), json!({"customer_id": "ann"}))}).to_string();
    let request = RedeemRequest {
        order_id: id.parse().unwrap(),
        cart: files::read_quote_request(request.as_bytes()).unwrap().cart,
        expected_discount: 10.into(),
        hold_seconds,
        on_conflict: Default::default(),
    };
    app.redeem(caller, Ok(request)).await.map_or_else(|error| reason(&error), |_| "OK")
}

async fn a_limit_starts_afresh_with_each_period_of_the_promotions_zone(database: Database) {
    let clock = Clock::stopped_at("2026-03-01T00:00:00Z".parse().unwrap());
    let (app, caller) = (database.app(&clock), Caller::operator("shop".parse().unwrap()));
    let set_period = async |period| {
        let limits = json!({"per_customer": 1, "per_customer_period": period});
        let file = ten_off(json!({"limits": limits, "schedule": {"time_zone": "Asia/Kolkata"}}))
            .to_string();
        let file = files::read_promotions(file.as_bytes()).unwrap();
        app.import_promotions(&caller, file, ImportOptions::default()).await.unwrap();
    };
    let at = async |time: &str, id, price, hold| {
        clock.set(format!("2026-03-{time}+05:30").parse().unwrap());
        order(&app, &caller, id, price, hold).await
    };
    set_period("DAY").await;
    assert_eq!(at("03T00:00:00", "tuesday", "20", 0).await, "OK");
    assert_eq!(at("03T23:59:59", "again", "20", 0).await, "PRICE_CHANGED");
    assert_eq!(at("04T00:00:00", "held", "20", 500_000).await, "OK");

    // Another cart moves the hold's use to the day on which it comes, if that has room.
    assert_eq!(at("05T08:00:00", "thursday", "20", 0).await, "OK");
    assert_eq!(at("05T09:00:00", "held", "30", 500_000).await, "PRICE_CHANGED");
    assert_eq!(at("06T09:00:00", "held", "30", 500_000).await, "OK");
    assert_eq!(at("06T10:00:00", "friday", "20", 0).await, "PRICE_CHANGED");
    assert_eq!(app.audit().await.unwrap(), []);

    // A longer period counts the orders that it already holds. A week starts on Monday.
    set_period("WEEK").await;
    assert_eq!(at("08T23:59:59", "sunday", "20", 0).await, "PRICE_CHANGED");
    assert_eq!(at("09T00:00:00", "monday", "20", 0).await, "OK");
    assert_eq!(app.audit().await.unwrap(), []);
    database.sql(
        "UPDATE redemptions SET redeemed_at = (SELECT max(redeemed_at) FROM redemptions) WHERE order_id = 'tuesday'",
    );
    let found = app.audit().await.unwrap();
    assert_eq!(
        found.iter().map(|wrong| (wrong.stored, wrong.actual)).collect::<Vec<_>>(),
        [(1, 2)]
    );
}

/// The tables that have this text in any column.
fn tables_with(database: &Database, text: &str) -> Vec<String> {
    let holds = |(table, columns): &(String, Vec<String>)| {
        let tests = columns.iter().map(|column| format!("{column} LIKE '%{text}%'"));
        database.count(&format!("{table} WHERE {}", tests.collect::<Vec<_>>().join(" OR "))) > 0
    };
    let schema = std::fs::read_to_string(root().join("crates/store/src/schema.rs")).unwrap();
    let tables = schema.split("\n\n").filter_map(|table| {
        let (head, body) = table.split_once(") {\n")?;
        let texts = body
            .lines()
            .filter(|line| line.contains("Text"))
            .filter_map(|line| line.split_whitespace().next());
        let name = head.lines().last()?.split_whitespace().next()?;
        Some((name.to_owned(), texts.map(String::from).collect::<Vec<_>>()))
    });
    tables.filter(|table| !table.1.is_empty()).filter(holds).map(|table| table.0).collect()
}

async fn an_erased_customer_is_nowhere_and_starts_afresh(database: Database) {
    const ANN: &str = "ann@example.com";
    let shop = Shop::open(database);
    let once = shop.create(ten_off(json!({"limits": {"per_customer": 1}}))).await;
    shop.create(ten_off(
        json!({"code": "STAFF", "eligibility_rules": [rule("customer.id", &["bo"])]}),
    ))
    .await;
    shop.redeem("own", &with(as_shopper(ANN, &[]), json!({"codes": ["STAFF"]})), "10").await.ok();
    shop.hold("as-alias", &as_shopper("42", &[ANN]), "0", 900).await.ok();
    for order in 0..25 {
        shop.redeem(order, &as_shopper(ANN, &[]), "0").await.ok();
    }
    shop.redeem("other", &as_shopper("cy", &[]), "10").await.ok();
    let (usage, report) = (shop.usage(&once).await, shop.get("/api/report").await.ok());
    assert!(tables_with(&shop.database, ANN).len() >= 5);

    let erase = || shop.post("/api/customers/erase", json!({"customer_id": " Ann@example.com"}));
    assert_eq!(erase().await.ok()["orders"], 27);
    assert_eq!(tables_with(&shop.database, ANN), [""; 0]);
    assert_eq!(erase().await.ok()["orders"], 0);
    assert_eq!((shop.usage(&once).await, shop.get("/api/report").await.ok()), (usage, report));
    let held = shop.get("/api/redemptions/as-alias").await.ok();
    assert_eq!((&held["customer_id"], &held["cart"]), (&json!("42"), &Value::Null));
    assert_eq!(shop.get("/api/redemptions/other").await.ok()["cart"]["customer_id"], "cy");

    shop.redeem("afresh", &as_shopper(ANN, &[]), "10").await.ok();
    shop.act("/api/redemptions/own", "release").await.ok();
    shop.act("/api/redemptions/as-alias", "commit").await.ok();
    assert_eq!(shop.discount(&as_shopper(ANN, &[])).await, "0.00");
    shop.database.assert_counters_agree();
}

async fn an_erasure_lists_linked_ids_and_rules_and_can_take_the_aliases(database: Database) {
    let shop = Shop::open(database);
    shop.create(ten_off(json!({}))).await;
    let nested = json!({"any_of": [rule("customer.email", &["Zoë@Example.com"]), rule("channel", &["till"])]});
    let staff = shop.create(ten_off(json!({"code": "STAFF", "eligibility_rules": [nested]}))).await;
    for (order, id, aliases) in [
        ("linking", "zoe-1", &["zoë@example.com", "zoe-card"][..]),
        ("as-guest", "zoë@example.com", &[]),
        ("partner", "max", &["zoe-card"]),
        ("another", "bo", &["bo-card"]),
    ] {
        shop.redeem(order, &as_shopper(id, aliases), "10").await.ok();
    }
    let erase = |request| shop.post("/api/customers/erase", request);
    let one_id = erase(json!({"customer_id": "bo"})).await.ok();
    assert_eq!(one_id, json!({"orders": 1, "linked_ids": ["bo-card"], "rules": []}));
    assert!(!tables_with(&shop.database, "bo-card").is_empty());

    // A try that fails partway loses no link.
    let mend = shop.database.sabotage("UPDATE", "amendments");
    crate::checkout::amendments::amend(
        &shop,
        "partner",
        "a",
        &as_shopper("max", &["zoe-card"]),
        "10",
    )
    .await
    .ok();
    let request = json!({"customer_id": "zoe-1", "with_aliases": true});
    assert_ne!(erase(request.clone()).await.status, 200);
    shop.database.sql(&mend);
    let rules = json!([{"promotion_id": id_of(&staff), "field": "eligibility_rules",
        "attribute": "customer.email", "customer_id": "zoë@example.com"}]);
    let want = json!({"orders": 3, "linked_ids": ["zoe-card", "zoë@example.com"], "rules": rules});
    assert_eq!(erase(request).await.ok(), want);
    assert_eq!(tables_with(&shop.database, "zoe-"), [""; 0]);
    assert_eq!(shop.get("/api/redemptions/as-guest").await.ok()["customer_id"], Value::Null);
    assert_eq!(shop.get("/api/redemptions/partner").await.ok()["customer_id"], "max");
    shop.database.assert_counters_agree();

    for shopper in 0..101 {
        shop.redeem(shopper, &as_shopper(&shopper.to_string(), &["shop-phone"]), "10").await.ok();
    }
    let shared = erase(json!({"customer_id": "shop-phone", "with_aliases": true})).await;
    assert_eq!(shared.bad_fields(), ["with_aliases"]);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn an_erased_id_is_in_none_of_sqlites_files() {
    let shop = Shop::open(Database::sqlite());
    shop.create(ten_off(json!({}))).await;
    // Enough for the indexes' pages to have been split and rearranged.
    let id = |number: usize| format!("shopper-{:03}@example.com", number * 37 % 150);
    for round in 0..30 {
        let carts = Vec::from_iter((0..50).map(|n| as_shopper(&id(round * 50 + n), &[])));
        at_once(50, |n| shop.redeem(round * 50 + n, &carts[n], "10")).await;
    }
    shop.get("/api/events").await.ok();
    for number in 0..75 {
        shop.post("/api/customers/erase", json!({"customer_id": id(number)})).await.ok();
    }
    let files = ["haggle.db", "haggle.db-wal"]
        .map(|name| std::fs::read(shop.database.folder.path().join(name)).unwrap());
    let files = String::from_utf8_lossy(&files.concat()).into_owned();
    let left = Vec::from_iter((0..150).filter(|number| files.contains(&id(*number))));
    assert_eq!(left, Vec::from_iter(75..150));
}

needs!(with_postgres: an_erasure_takes_its_locks_in_the_order_of_a_checkout);
async fn an_erasure_takes_its_locks_in_the_order_of_a_checkout() {
    let shop = Shop::open(Database::postgres());
    shop.create(ten_off(json!({}))).await;
    crate::codes::pool(&shop, json!([{"code": "ANNS", "customer_id": "ann"}])).await;
    shop.redeem(1, &as_shopper("ann", &[]), "10").await.ok();
    let mut checkout = shop.database.leave_open("UPDATE codes SET order_id = NULL");
    let erasure = shop.post("/api/customers/erase", json!({"customer_id": "ann"}));
    let meanwhile = async {
        eventually("the erasure waits", async || shop.database.waiting_for("Lock") > 0).await;
        checkout.batch_execute("SELECT 1 FROM customer_usage FOR UPDATE NOWAIT").unwrap();
        drop(checkout);
    };
    assert_eq!(tokio::join!(erasure, meanwhile).0.ok()["orders"], 1);
}
