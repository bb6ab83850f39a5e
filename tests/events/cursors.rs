//! A reader that follows cursors sees every event once, for as long as events are kept.

use std::cell::Cell;

use haggle_api::reason;

use super::{Bench, Reader, minute};
use crate::checkout::concurrency::Pair;
use crate::harness::*;

on_both_databases! {
    a_reader_sees_each_of_racing_writes_once_and_in_order,
    a_page_is_bounded_in_count_in_bytes_and_in_what_it_passes_over,
    old_events_are_pruned_and_their_cursors_refused,
    a_server_prunes_by_its_flag,
}

async fn a_reader_sees_each_of_racing_writes_once_and_in_order(database: Database) {
    const ORDERS: usize = 40;
    let (pair, cart, is_done) = (Pair::open(database), cart(&["100"]), Cell::new(false));
    let path = pair.shop.create(ten_off(json!({}))).await;
    let write = async {
        at_once(ORDERS, async |n| {
            pair.on(n).hold(n, &cart, "10", 900).await.ok();
            pair.on(n + 1).act(&format!("/api/redemptions/{n}"), "commit").await.ok();
            pair.on(n).patch(&path, json!({"priority": n + 1})).await.ok();
            pair.on(n).act(&format!("/api/redemptions/{n}"), "release").await.ok();
        })
        .await;
        is_done.set(true);
    };
    let read = async |first: usize| {
        let (mut reader, mut events) =
            (Reader { filter: "page_size=7", ..Reader::default() }, Vec::new());
        for turn in first.. {
            let was_done = is_done.get();
            events.extend(reader.read(pair.on(turn)).await);
            if was_done {
                break;
            }
        }
        events
    };
    let ((), events, others) = tokio::join!(write, read(0), read(1));
    assert_eq!(events, others);
    assert_eq!(events, Reader::default().read(&pair.shop).await);
    assert_eq!(events.len(), 2 + 4 * ORDERS);
    for order in 0..ORDERS {
        let of_order = events
            .iter()
            .filter(|event| event["data"]["order_id"].as_str() == Some(&order.to_string()));
        let types: Vec<_> = of_order.map(|event| text(&event["type"])).collect();
        assert_eq!(types, ["redemption.held", "redemption.committed", "redemption.released"]);
    }
    let edits = events.iter().filter(|event| event["type"] == "promotion.updated");
    assert!(edits.map(|event| text(&event["data"]["etag"]).parse::<u64>().unwrap()).is_sorted());
}

// SQLite has one writer, so there no transaction can be overtaken.
needs!(with_postgres: an_early_transaction_that_commits_late_on_postgres_is_not_passed_over);
async fn an_early_transaction_that_commits_late_on_postgres_is_not_passed_over() {
    let (Pair { shop, second, .. }, mut reader) =
        (&Pair::open(Database::postgres()), Reader::default());
    shop.create(ten_off(json!({"code": "TEN"}))).await;
    reader.read(shop).await;
    let mut orders = async || -> Vec<_> {
        reader.read(second).await.iter().map(|event| event["data"]["order_id"].clone()).collect()
    };
    // An order posts its event before it moves its counters.
    let (lock, with_code) = (
        shop.database.leave_open("UPDATE promotion_usage SET version = version"),
        hundred(json!({"codes": ["TEN"]})),
    );
    let overtake = async {
        eventually("the order waits", async || shop.database.waiting_for("Lock") >= 1).await;
        second.redeem("later", &cart(&["1"]), "0").await.ok();
        assert_eq!(orders().await, ["later"]);
        drop(lock);
    };
    tokio::join!(shop.redeem("early", &with_code, "10"), overtake).0.ok();
    assert_eq!(orders().await, ["early"]);
}

async fn a_page_is_bounded_in_count_in_bytes_and_in_what_it_passes_over(database: Database) {
    let shop = Shop::open(database);
    shop.redeem(1, &cart(&["1"]), "0").await.ok();
    Reader::default().read(&shop).await;
    shop.database.sql(
        "INSERT INTO events WITH RECURSIVE more (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM more WHERE n < 15000)
             SELECT merchant_id, position + n, id, event_type, happened_at, customer_id, data, outbox_id, filed_at
             FROM events, more;
         UPDATE event_streams SET last_position = last_position + 15000",
    );
    shop.act("/api/redemptions/1", "release").await.ok();
    let page = async |query: &str| {
        let page = shop.get(&format!("/api/events?{query}")).await.ok();
        (
            page["events"].as_array().unwrap().len(),
            page["has_more"] == true,
            text(&page["cursor"]).to_owned(),
        )
    };
    for (query, size) in [("", 100), ("page_size=3", 3), ("page_size=2000000", 1000)] {
        assert!(matches!(page(query).await, (count, true, _) if count == size), "{query}");
    }
    let (0, true, cursor) = page("types=redemption.released").await else {
        panic!("it looked through all")
    };
    let (1, false, cursor) = page(&format!("types=redemption.released&after={cursor}")).await
    else {
        panic!("it did not go on")
    };
    assert_eq!(page("after=now").await, (0, false, cursor.clone()));
    assert_eq!(page(&format!("after={cursor}")).await, (0, false, cursor));

    let large = json!({"padding": "x".repeat(300_000)});
    shop.database.sql(&format!("UPDATE events SET data = '{large}' WHERE id IS NOT NULL AND position <= (SELECT min(position) + 4 FROM events)"));
    let (3, true, cursor) = page("").await else { panic!("the page is not cut by its bytes") };
    assert_eq!(page(&format!("after={cursor}")).await.0, 100);
}

#[tokio::test]
async fn a_bad_query_is_refused_with_all_its_faults() {
    let shop = Shop::open(Database::sqlite());
    let bad = shop.get("/api/events?after=17&types=offer.created,order.paid&page_size=-1").await;
    let message = text(&bad.body["error"]["message"]).to_owned();
    assert_eq!(bad.bad_fields(), ["after", "page_size", "types"]);
    assert!(message.contains(r#""order.paid" is not one of promotion.created"#), "{message}");

    let foreign = shop.client(&["--merchant", "other"]).get("/api/events").await.ok();
    assert_eq!(
        shop.get(&format!("/api/events?after={}", text(&foreign["cursor"]))).await.bad_fields(),
        ["after"]
    );

    shop.redeem(1, &cart(&["1"]), "0").await.ok();
    let mut reader = Reader::default();
    reader.read(&shop).await;
    shop.database.sql("DELETE FROM events; UPDATE event_streams SET last_position = 0");
    let error = shop
        .get(&format!("/api/events?after={}", reader.cursor))
        .await
        .refused(409, "STALE_CURSOR");
    assert!(text(&error["message"]).contains("restored"), "{error}");
}

async fn old_events_are_pruned_and_their_cursors_refused(database: Database) {
    let bench = Bench::new(&database);
    let before_all = bench.events("", &[]).await.unwrap().cursor;
    bench.add_drafts(0..600).await;
    let after_the_old = bench.events("", &[]).await.unwrap().cursor;
    bench.clock.set(minute(60));
    bench.add_drafts(600..602).await;
    let after_all = bench.events(&after_the_old, &[]).await.unwrap().cursor;
    let count = async |after: &str| {
        bench.events(after, &[]).await.map(|page| page.events.len()).map_err(|error| reason(&error))
    };

    let stale = Err("STALE_CURSOR");
    for (minutes, counts) in
        [(0, [Ok(602), Ok(602), Ok(2)]), (1, [Ok(2), stale, Ok(2)]), (61, [Ok(0), stale, stale])]
    {
        bench.clock.set(minute(24 * 60 + minutes));
        bench.app.prune_events().await.unwrap();
        assert_eq!(
            [count("").await, count(&before_all).await, count(&after_the_old).await],
            counts
        );
    }
    assert_eq!(database.count("events"), 0);
    // A reader that has seen it all has missed nothing, however long ago that was.
    bench.add_drafts(602..603).await;
    assert_eq!(count(&after_all).await, Ok(1));
}

async fn a_server_prunes_by_its_flag(database: Database) {
    let (shop, mut reader) =
        (Shop::with(database, &["--keep-events-for", "1s"]), Reader::default());
    reader.read(&shop).await;
    shop.create(ten_off(json!({}))).await;
    let path = format!("/api/events?after={}", reader.cursor);
    eventually("the cursor is stale", async || shop.get(&path).await.outcome() == "STALE_CURSOR")
        .await;
    assert_eq!(each(&shop.get(&path).await.body["error"]["fields"], "field"), ["after"]);
}
