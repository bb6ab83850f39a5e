//! One merchant, or one request, against the rest.

use haggle_api::{files, reason};
use haggle_app::{App, Caller, Clock, ImportOptions, RedeemRequest};
use jiff::{SignedDuration, Timestamp};
use reqwest::Method;

use crate::harness::*;

on_both_databases! {
    endless_reads_leave_room_for_checkouts_and_for_other_merchants,
    lapsed_holds_are_swept_past_one_that_cannot_be_read,
}

/// Makes every read of a promotion's history take hours.
fn bog_down_history(database: &Database) {
    let hours = match database.is_postgres() {
        true => "SELECT count(*) FROM pg_sleep(36000)",
        false => {
            "WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1e12) \
             SELECT count(*) FROM n"
        }
    };
    database.sql(&format!(
        "ALTER TABLE promotion_history RENAME TO slow_history;
         CREATE VIEW promotion_history AS SELECT * FROM slow_history WHERE ({hours}) > 0"
    ));
}

async fn connections_in_use(client: &Client) -> u32 {
    let metrics = client.get("/metrics").await.ok();
    let read = |line: &str| line.strip_prefix("haggle_pool_connections_in_use ")?.parse().ok();
    text(&metrics).lines().find_map(read).unwrap()
}

async fn endless_reads_leave_room_for_checkouts_and_for_other_merchants(database: Database) {
    let shop = Shop::open(database);
    let (other, cart) = (shop.client(&["--merchant", "other"]), cart(&["100"]));
    let history = format!("{}/history", shop.create(ten_off(json!({}))).await);
    other.create(ten_off(json!({}))).await;
    bog_down_history(&shop.database);

    let flood = at_once(32, |_| shop.get(&history));
    let others_go_on = async {
        eventually("the reads have begun", async || connections_in_use(&other).await >= 2).await;
        other.redeem(1, &cart, "10").await.ok();
        other.get("/api/promotions").await.ok();
        shop.redeem(1, &cart, "10").await.ok();
    };
    tokio::select! {
        replies = flood => panic!("the flood ended first: {:?}", tally(&replies)),
        () = others_go_on => {}
    }

    // Their callers have gone. Neither they, nor one whose deadline passes, keep a connection.
    let hasty = shop.request(Method::GET, &history).header("grpc-timeout", "500m");
    Reply::of(hasty).await.refused(503, "DEADLINE_EXCEEDED");
    eventually("they are cancelled", async || connections_in_use(&other).await == 0).await;
    shop.get("/api/promotions").await.ok();
}

needs!(with_postgres: edits_behind_a_long_write_to_postgres_wait_without_a_connection);
async fn edits_behind_a_long_write_to_postgres_wait_without_a_connection() {
    let shop = Shop::open(Database::postgres());
    let path = shop.create(ten_off(json!({}))).await;
    let import = shop.database.leave_open("UPDATE merchants SET revision = revision");
    let edits = at_once(32, |n| shop.patch(&path, json!({"priority": n})));
    let meanwhile = async {
        eventually("an edit waits", async || shop.database.waiting_for("Lock") > 0).await;
        shop.redeem(1, &cart(&["100"]), "10").await.ok();
        shop.get(&path).await.ok();
        assert_eq!(shop.database.waiting_for("Lock"), 1);
        drop(import);
    };
    assert_eq!(tally(&tokio::join!(edits, meanwhile).0), [("OK", 32)]);
}

needs!(with_postgres: slow_reports_on_postgres_leave_their_merchant_room_to_pause_a_promotion);
async fn slow_reports_on_postgres_leave_their_merchant_room_to_pause_a_promotion() {
    let shop = Shop::open(Database::postgres());
    let path = shop.create(ten_off(json!({}))).await;
    shop.redeem(1, &cart(&["100"]), "10").await.ok();
    shop.get("/api/report").await.ok();
    let slow = shop.database.leave_open("LOCK TABLE sales_totals, redemption_uses");
    let reads = ["/api/report".into(), format!("{path}/report"), "/api/redemptions".into()];
    let flood = at_once(30, |n| shop.get(&reads[n % reads.len()]));
    let meanwhile = async {
        eventually("a read waits", async || shop.database.waiting_for("Lock") > 0).await;
        shop.act(&path, "pause").await.ok();
        drop(slow);
    };
    assert_eq!(tally(&tokio::join!(flood, meanwhile).0), [("OK", 30)]);
}

needs!(with_postgres: postgres_gives_a_query_no_parallel_workers);
async fn postgres_gives_a_query_no_parallel_workers() {
    let shop = Shop::open(Database::postgres());
    let history = format!("{}/history", shop.create(ten_off(json!({}))).await);
    shop.database.sql(
        "ALTER TABLE promotion_history RENAME TO whole_history;
         CREATE VIEW promotion_history AS SELECT * FROM whole_history
         WHERE current_setting('max_parallel_workers_per_gather') = '0'",
    );
    assert_eq!(shop.get(&history).await.ok()["entries"].as_array().map(Vec::len), Some(1));
}

async fn hold(app: &App, caller: &Caller, order: u32, discount: u32) -> &'static str {
    let request = json!({"cart": cart(&["100"])}).to_string();
    let request = RedeemRequest {
        order_id: order.to_string().parse().unwrap(),
        cart: files::read_quote_request(request.as_bytes()).unwrap().cart,
        expected_discount: discount.into(),
        hold_seconds: 60,
        on_conflict: Default::default(),
    };
    app.redeem(caller, Ok(request)).await.map_or_else(|error| reason(&error), |_| "OK")
}

async fn lapsed_holds_are_swept_past_one_that_cannot_be_read(database: Database) {
    let start = Timestamp::constant(1_780_000_000, 0);
    let clock = Clock::stopped_at(start);
    let app = database.app(&clock);
    let [big, small] = ["big", "small"].map(|name| Caller::operator(name.parse().unwrap()));
    for (caller, holds) in [(&big, 250), (&small, 1)] {
        let file = ten_off(json!({"limits": {"total": 1000}})).to_string();
        let file = files::read_promotions(file.as_bytes()).unwrap();
        app.import_promotions(caller, file, ImportOptions::default()).await.unwrap();
        for order in 0..holds {
            assert_eq!(hold(&app, caller, order, 10).await, "OK");
        }
    }
    database.sql("UPDATE redemptions SET quote = '?' WHERE merchant_id = 'big' AND order_id = '0'");
    clock.set(start + SignedDuration::from_mins(2));

    // No limit is in this order's way, so it has no business with the holds.
    assert_eq!(hold(&app, &big, 999, 7).await, "PRICE_CHANGED");
    assert_eq!(database.count("redemptions WHERE status = 'HELD'"), 251);
    assert_eq!(app.expire_holds().await.unwrap(), 250);
    assert_eq!(database.count("redemptions WHERE status = 'HELD'"), 1);
    assert_eq!(app.audit().await.unwrap(), []);
}
