//! The merchant's report, which is read from running totals.

use haggle_api::files;
use haggle_app::{Caller, Clock, ImportOptions, RedeemRequest, ReportRequest};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use rand::prelude::*;

use super::amendments::amend;
use crate::harness::*;

on_both_databases! {
    the_report_follows_every_change_to_an_order,
    the_totals_agree_with_the_orders_in_any_zone_and_period,
    orders_that_an_old_server_writes_are_counted,
    an_order_with_an_empty_cart_is_no_sale,
    totals_too_large_to_count_stop_no_order_and_no_report,
}

async fn the_report_follows_every_change_to_an_order(database: Database) {
    let shop = Shop::open(database);
    let tenth = shop.create(ten_off(json!({"code": "T", "name": {"en": "Tenth"}, "method": {"type": "PERCENTAGE", "currency": null}}))).await;
    let fixed = shop.create(ten_off(json!({"code": "F"}))).await;
    let order = |prices: &[&str], code| with(cart(prices), json!({"codes": [code]}));
    shop.redeem("plain", &cart(&["7"]), "0").await.ok();
    shop.redeem("fixed", &order(&["50"], "F"), "10").await.ok();
    shop.redeem("yen", &with(order(&["500"], "T"), json!({"currency": "JPY"})), "50").await.ok();
    shop.redeem("amended", &order(&["100"], "F"), "10").await.ok();
    amend(&shop, "amended", "a", &order(&["200", "100"], "T"), "30").await.ok();
    let refund = json!({"refund_id": "r", "lines": [{"line_id": "l1", "quantity": 1}]});
    shop.post("/api/redemptions/amended/refund", refund).await.ok();
    shop.hold("held", &order(&["1000"], "F"), "10", 900).await.ok();
    shop.redeem("released", &order(&["1000"], "F"), "10").await.ok();
    shop.get("/api/report").await.ok();
    shop.act("/api/redemptions/released", "release").await.ok();
    shop.delete(&fixed).await.ok();

    let report = shop.get("/api/report?time_zone=Asia/Kathmandu").await.ok();
    let totals = json!([
        {"currency": "EUR", "orders": 3, "discount": "30.00", "revenue": "227.00"},
        {"currency": "JPY", "orders": 1, "discount": "50", "revenue": "450"},
    ]);
    assert_eq!((&report["totals"], text(&report["time_zone"])), (&totals, "Asia/Kathmandu"));
    assert_eq!(
        each(&report["promotions"], "promotion_id"),
        [&tenth, &fixed, &tenth].map(|path| id_of(path))
    );
    let first =
        json!({"name": {"en": "Tenth"}, "orders": 1, "discount": "20.00", "revenue": "180.00"});
    assert!(covers(&report["promotions"][0], &first), "{report}");

    let stranger = shop.client(&["--merchant", "other"]);
    for (client, query) in [(&stranger, ""), (&shop.api, "until=2020-01-01")] {
        let empty = client.get(&format!("/api/report?{query}")).await.ok();
        assert_eq!(empty, json!({"time_zone": "UTC", "days": [], "totals": [], "promotions": []}));
    }
    assert_eq!(
        shop.get("/api/report?from=soon&time_zone=Mars").await.bad_fields(),
        ["from", "time_zone"]
    );
    assert_eq!(
        shop.get("/api/report?from=2026-01-02&until=2026-01-01").await.bad_fields(),
        ["until"]
    );
}

async fn the_totals_agree_with_the_orders_in_any_zone_and_period(database: Database) {
    // The week in which Europe's clocks go forward.
    let start: Timestamp = "2026-03-26T00:00:00Z".parse().unwrap();
    let clock = Clock::stopped_at(start);
    let (app, caller) = (database.app(&clock), Caller::operator("shop".parse().unwrap()));
    let file = ten_off(json!({"method": {"type": "PERCENTAGE"}})).to_string();
    let file = files::read_promotions(file.as_bytes()).unwrap();
    app.import_promotions(&caller, file, ImportOptions::default()).await.unwrap();
    let (mut rng, mut orders) = (StdRng::seed_from_u64(7), Vec::new());
    for id in 0..150 {
        let at = start + SignedDuration::from_mins(15 * rng.random_range(0..600))
            - SignedDuration::from_micros(rng.random_range(0..2));
        let discount: u32 = rng.random_range(1..50);
        let request = json!({"cart": cart(&[&(10 * discount).to_string()])}).to_string();
        let request = RedeemRequest {
            order_id: id.to_string().parse().unwrap(),
            cart: files::read_quote_request(request.as_bytes()).unwrap().cart,
            expected_discount: discount.into(),
            hold_seconds: 0,
            on_conflict: Default::default(),
        };
        clock.set(at);
        app.redeem(&caller, Ok(request)).await.unwrap();
        orders.push((at, 100 * u64::from(discount)));
    }
    for zone in
        ["UTC", "Europe/Amsterdam", "Asia/Kathmandu", "America/St_Johns", "Pacific/Kiritimati"]
    {
        for (from, until) in [(25, 31), (27, 27), (28, 29), (29, 31)] {
            let (zone, days) = (
                TimeZone::get(zone).unwrap(),
                [from, until].map(|day| jiff::civil::date(2026, 3, day)),
            );
            let mut wanted = std::collections::BTreeMap::<_, u64>::new();
            for (at, discount) in &orders {
                *wanted.entry(zone.to_datetime(*at).date()).or_default() += discount;
            }
            wanted.retain(|day, _| (days[0]..=days[1]).contains(day));
            let mut request = ReportRequest::default();
            (request.from, request.until, request.zone) =
                (Some(days[0]), Some(days[1]), Some(zone));
            let report = app.report(&caller, Ok(request.clone())).await.unwrap();
            let got = report.sales.days.iter().map(|row| (row.date.unwrap(), row.discount.minor()));
            assert_eq!(
                got.collect::<Vec<_>>(),
                wanted.clone().into_iter().collect::<Vec<_>>(),
                "{request:?}"
            );
            assert_eq!(
                report.promotions[0].sales.discount.minor(),
                wanted.values().sum::<u64>(),
                "{request:?}"
            );
        }
    }
}

async fn orders_that_an_old_server_writes_are_counted(database: Database) {
    let shop = Shop::open(database);
    for order in ["kept", "released"] {
        shop.redeem(order, &cart(&["10"]), "0").await.ok();
    }
    // Release 0.1.0 knows only these columns.
    shop.database.sql(
        "WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 450)
         INSERT INTO redemptions (merchant_id, order_id, version, status, currency, quote, cart_hash,
             returned, net_total, redeemed_at)
         SELECT merchant_id, 'old-' || n, 1, status, currency, quote, cart_hash, returned, net_total, redeemed_at
         FROM redemptions, numbers WHERE order_id = 'kept';
         UPDATE redemptions SET status = 'RELEASED', version = version + 1 WHERE order_id = 'released'",
    );
    shop.act("/api/redemptions/old-1", "release").await.ok();
    for report in at_once(4, |_| shop.get("/api/report")).await {
        assert_eq!(
            report.ok()["totals"],
            json!([{"currency": "EUR", "orders": 450, "discount": "0.00", "revenue": "4500.00"}])
        );
    }
}

async fn an_order_with_an_empty_cart_is_no_sale(database: Database) {
    let shop = Shop::open(database);
    let orders = async || shop.get("/api/report").await.ok()["totals"][0]["orders"].take();
    shop.redeem("kept", &cart(&["7"]), "0").await.ok();
    shop.redeem("emptied", &cart(&["7"]), "0").await.ok();
    amend(&shop, "emptied", "a", &cart(&[]), "0").await.ok();
    assert_eq!(orders().await, 1);
    amend(&shop, "emptied", "b", &cart(&["0"]), "0").await.ok();
    assert_eq!(orders().await, 2);
}

async fn totals_too_large_to_count_stop_no_order_and_no_report(database: Database) {
    const MOST: &str = "10000000000000";
    let shop = Shop::open(database);
    let path = shop.create(ten_off(json!({"method": {"type": "PERCENTAGE", "value": 100}}))).await;
    shop.redeem(1, &cart(&[MOST]), MOST).await.ok();
    shop.get("/api/report").await.ok();
    // As after three days of 3,074 such orders each.
    let earlier = |days| match shop.database.is_postgres() {
        true => format!("starts_at - interval '{} hours'", 24 * days),
        false => format!("starts_at - {days} * 86400000000"),
    };
    shop.database.sql("UPDATE promotion_usage SET spent = 9223000000000000000");
    for days in 1..=3 {
        shop.database.sql(&format!(
            "INSERT INTO sales_totals SELECT merchant_id, promotion_id, seconds, {}, currency, 3074, 3074400000000000000, 0
             FROM sales_totals WHERE orders = 1",
            earlier(days)
        ));
    }
    shop.redeem(2, &cart(&[MOST]), MOST).await.ok();
    shop.act("/api/redemptions/1", "release").await.ok();
    assert_eq!(shop.usage(&path).await, json!({"count": 1, "spent": "92230000000000000.00"}));
    let report = shop.get("/api/report").await.ok();
    assert_eq!(report["promotions"][0]["discount"], "40000000000000000.00");
    shop.database.assert_counters_agree();
}
