//! Books that add up to the orders, and never change.

use jiff::{SignedDuration, Timestamp};

use crate::checkout::amendments::{amend, tenth_off};
use crate::checkout::returns::take_back;
use crate::harness::*;

on_both_databases! {
    every_change_is_an_entry_of_differences,
    a_change_that_commits_late_leaves_a_closed_period_as_it_was,
    a_suppliers_claim_is_found_by_metadata,
    what_an_earlier_release_changes_is_entered_when_it_is_found,
    a_bad_range_is_refused_by_name,
    a_channel_is_one_row_in_any_letter_case,
    metadata_is_corrected_after_the_end,
}

pub(crate) async fn entries(shop: &Client, filters: &str) -> Value {
    shop.all(&format!("/api/journal?page_size=2&{filters}"), "entries").await
}

pub(crate) async fn summary(shop: &Client, filters: &str) -> Value {
    shop.get(&format!("/api/journal/summary?{filters}")).await.ok()["rows"].take()
}

#[track_caller]
fn assert_covers(got: &Value, want: &Value) {
    assert!(covers(got, want), "{got:#}\nlacks {want:#}");
}

async fn refund(shop: &Client, order: &str, line: &str) {
    let request = json!({"refund_id": "f", "lines": [{"line_id": line, "quantity": "1"}]});
    shop.post(&format!("/api/redemptions/{order}/refund"), request).await.ok();
}

async fn every_change_is_an_entry_of_differences(database: Database) {
    let shop = Shop::open(database);
    let path = shop.create(tenth_off(json!({"code": "TENTH"}))).await;
    let at = |location| {
        with(
            cart(&["60", "40"]),
            json!({"location_id": location, "channel": "Till", "codes": ["TENTH"], "customer_id": "ann"}),
        )
    };
    shop.hold("1", &at("north"), "10", 900).await.ok();
    assert_eq!(entries(&shop, "").await, json!([]));
    shop.act("/api/redemptions/1", "commit").await.ok();
    shop.patch(&path, json!({"method": {"value": "20"}})).await.ok();
    amend(&shop, 1, "a", &at("south"), "20").await.ok();
    refund(&shop, "1", "l1").await;
    let swap =
        json!({"add": [{"id": "new", "product_id": "=hat", "quantity": "1", "unit_price": "70"}]});
    take_back(&shop, "1", "r", &["l0"], swap).await.ok();
    shop.database.assert_counters_agree();
    shop.act("/api/redemptions/1", "release").await.ok();

    let line = |product, quantity, subtotal, version, amount| {
        let share = json!({"promotion_id": id_of(&path), "version": version, "code": "TENTH", "quantity": quantity, "amount": amount});
        json!({"product_id": product, "quantity": quantity, "subtotal": subtotal, "discount": amount, "shares": [share]})
    };
    let expected = json!([
        {"kind": "SALE", "location_id": "north", "channel": "Till", "paid": "90.00",
         "lines": [line("p0", "1", "60.00", 1, "6.00"), line("p1", "1", "40.00", 1, "4.00")]},
        {"kind": "AMENDMENT", "change_id": "a", "location_id": "north", "paid": "-90.00"},
        {"kind": "AMENDMENT", "change_id": "a", "location_id": "south", "paid": "80.00"},
        {"kind": "REFUND", "change_id": "f", "channel": "Till", "paid": "-32.00", "lines": [line("p1", "-1", "-40.00", 2, "-8.00")]},
        {"kind": "RETURN", "change_id": "r", "paid": "8.00",
         "lines": [line("p0", "-1", "-60.00", 2, "-12.00"), line("=hat", "1", "70.00", 2, "14.00")]},
        {"kind": "RELEASE", "location_id": "south", "paid": "-56.00"},
    ]);
    let all = entries(&shop, "").await;
    assert_covers(&all, &expected);
    assert_eq!(each(&entries(&shop, "location_id=north").await, "kind"), ["SALE", "AMENDMENT"]);
    shop.post("/api/customers/erase", json!({"customer_id": "ann"})).await.ok();
    assert_eq!(entries(&shop, "").await, all);

    let csv = shop.get("/api/journal/export").await.ok();
    assert!(text(&csv).contains(",'=hat,") && text(&csv).contains(",-1,-70.00,,\r\n"), "{csv}");
    assert!(text(&csv).lines().all(|row| row.split(',').count() == 27), "{csv}");
    assert_eq!(shop.database.run(&["journal", "--merchant", "shop"]).ok(), text(&csv));
    shop.database.assert_counters_agree();
    shop.database.sql("DELETE FROM journal_entries WHERE kind = 'REFUND'");
    assert!(shop.database.run(&["check"]).stdout.contains("in the journal of order 1"));
}

async fn a_change_that_commits_late_leaves_a_closed_period_as_it_was(database: Database) {
    let shop = Shop::open(database);
    let (made_at, end) = (
        Timestamp::now() - SignedDuration::from_mins(5),
        Timestamp::now() - SignedDuration::from_mins(2),
    );
    // A server that priced these five minutes ago, and has only now got through to the database.
    let (slow, caller) = (
        shop.database.app(&haggle_app::Clock::stopped_at(made_at)),
        haggle_app::Caller::operator("shop".parse().unwrap()),
    );
    let redeem = async |order: &str| {
        let cart = haggle_api::files::read_quote_request(
            json!({"cart": cart(&["5"])}).to_string().as_bytes(),
        )
        .unwrap()
        .cart;
        let (order_id, expected_discount, on_conflict) =
            (order.parse().unwrap(), Default::default(), Default::default());
        let request = haggle_app::RedeemRequest {
            order_id,
            cart,
            expected_discount,
            hold_seconds: 0,
            on_conflict,
        };
        slow.redeem(&caller, Ok(request)).await.unwrap()
    };
    redeem("in time").await;
    let closed = entries(&shop, &format!("until={end}")).await;
    assert_eq!(each(&closed, "order_id"), ["in time"]);
    redeem("late").await;
    let sale = json!({"order_id": "offline", "cart": cart(&["5"]), "sold_at": made_at.to_string()});
    shop.post("/api/sales", sale).await.ok();
    refund(&shop, "in time", "l0").await;

    let later = entries(&shop, &format!("from={end}")).await;
    assert_eq!(each(&later, "order_id"), ["late", "offline", "in time"]);
    assert!(
        each(&later, "occurred_at")[..2].iter().all(|at| at.parse::<Timestamp>().unwrap() < end)
    );
    assert_eq!(entries(&shop, &format!("until={end}")).await, closed);
}

async fn a_suppliers_claim_is_found_by_metadata(database: Database) {
    let shop = Shop::open(database);
    let on = |product: &str, supplier| {
        let method =
            json!({"target": "ITEMS", "target_rules": [rule("item.product_id", &[product])]});
        tenth_off(
            json!({"name": {"en": product}, "method": method, "metadata": {"supplier": supplier, "year": "2026"}}),
        )
    };
    let (acme, other) = (shop.create(on("p0", "Acme")).await, shop.create(on("p1", "Acme")).await);
    let edited = shop.patch(&other, json!({"metadata": {"supplier": "Other"}})).await.ok();
    assert_eq!(edited["metadata"], json!({"supplier": "Other", "year": "2026"}));
    for (filter, count) in [
        ("supplier=Acme", 1),
        ("supplier", 2),
        ("supplier=acme", 0),
        ("year&metadata=supplier=Other", 1),
    ] {
        let found = shop.all(&format!("/api/promotions?metadata={filter}"), "promotions").await;
        assert_eq!(found.as_array().unwrap().len(), count, "{filter}");
    }
    let shelf = json!({"currency": "EUR", "products": cart(&["1"])["lines"]});
    for shown in
        [shop.post("/api/quotes/available", json!({})).await, shop.post("/api/prices", shelf).await]
    {
        assert!(!shown.ok().to_string().contains("Acme"));
    }
    let many: Value =
        (0..51).map(|n| (n.to_string(), json!(""))).collect::<serde_json::Map<_, _>>().into();
    assert_eq!(
        shop.post("/api/promotions", ten_off(json!({"metadata": many}))).await.bad_fields(),
        ["metadata"]
    );

    for (order, store) in [("1", "north"), ("2", "north"), ("3", "south"), ("4", "south")] {
        shop.redeem(order, &with(cart(&["100", "50"]), json!({"location_id": store})), "15")
            .await
            .ok();
    }
    refund(&shop, "4", "l0").await;
    shop.delete(&acme).await.ok();
    let row = |store, quantity, discount| json!({"product_id": "p0", "location_id": store, "currency": "EUR", "quantity": quantity, "discount": discount});
    for filter in ["metadata=supplier=Acme".to_owned(), format!("promotion_id={}", id_of(&acme))] {
        let claim = summary(&shop, &format!("group_by=PRODUCT,LOCATION&{filter}")).await;
        assert_eq!(claim, json!([row("north", "2", "20.00"), row("south", "1", "10.00")]));
    }
    assert_eq!(
        each(&entries(&shop, "metadata=supplier=Other").await, "order_id"),
        ["1", "2", "3", "4"]
    );
    let whole = json!([{"quantity": "7", "subtotal": "500.00", "discount": "50.00", "paid": "450.00", "waived": "0.00"}]);
    assert_covers(&summary(&shop, "group_by=DAY&time_zone=Asia/Tokyo").await, &whole);
    assert_eq!(each(&summary(&shop, "group_by=PROMOTION").await, "discount"), ["30.00", "20.00"]);
}

async fn what_an_earlier_release_changes_is_entered_when_it_is_found(database: Database) {
    let shop = Shop::open(database);
    shop.redeem("1", &cart(&["60", "40"]), "0").await.ok();
    entries(&shop, "").await;
    shop.database.sql("UPDATE redemptions SET version = version + 1, status = 'RELEASED'");
    let expected =
        json!([{"kind": "SALE", "paid": "100.00"}, {"kind": "RELEASE", "paid": "-100.00"}]);
    assert_covers(&entries(&shop, "").await, &expected);
    shop.database.assert_counters_agree();
}

async fn a_bad_range_is_refused_by_name(database: Database) {
    let shop = Shop::open(database);
    let bad = [
        ("from=2026-02-01&until=2026-01-31", "until"),
        ("from=2000-01-01&until=2026-01-01", "until"),
        ("from=2026-02-30", "from"),
        ("time_zone=Mars/Olympus", "time_zone"),
        ("metadata==x", "metadata"),
    ];
    for path in ["", "/export", "/summary"] {
        for (filters, field) in bad {
            assert_eq!(
                shop.get(&format!("/api/journal{path}?{filters}")).await.bad_fields(),
                [field]
            );
        }
    }
    assert_eq!(summary(&shop, "from=0001-01-01&until=0001-01-01").await, json!([]));
}

async fn a_channel_is_one_row_in_any_letter_case(database: Database) {
    let shop = Shop::open(database);
    for (order, channel) in ["Web", "web"].into_iter().enumerate() {
        shop.redeem(order, &hundred(json!({"channel": channel})), "0").await.ok();
    }
    let rows = summary(&shop, "group_by=CHANNEL").await;
    assert_covers(&rows, &json!([{"channel": "Web", "paid": "200.00"}]));
}

async fn metadata_is_corrected_after_the_end(database: Database) {
    let shop = Shop::open(database);
    let path = shop.create(ten_off(json!({}))).await;
    shop.act(&path, "expire").await.ok();
    let metadata = json!({"metadata": {"supplier": "Acme"}});
    assert_covers(&shop.patch(&path, metadata.clone()).await.ok(), &metadata);
    let more = with(metadata, json!({"priority": 3}));
    shop.patch(&path, more).await.refused(409, "ENDED");
}
