//! `WatchEvents`.

use std::time::Duration;

use haggle_proto::event_service_client::EventServiceClient;
use haggle_proto::{ListEventsResponse, WatchEventsRequest};
use reqwest::Method;
use tonic::transport::Channel;
use tonic::{Code, Status, Streaming};

use super::Reader;
use crate::checkout::concurrency::Pair;
use crate::harness::*;

on_both_databases! {
    a_watch_gets_what_another_server_writes_and_resumes_from_its_cursor,
}

struct Watch {
    pages: Streaming<ListEventsResponse>,
    cursor: String,
}

impl Watch {
    async fn open(client: &Client, channel: &Channel, after: &str, types: &[&str]) -> Self {
        let request = WatchEventsRequest {
            after: after.into(),
            types: types.iter().map(|name| (*name).into()).collect(),
        };
        let pages =
            EventServiceClient::new(channel.clone()).watch_events(client.signed(request)).await;
        Self { pages: pages.unwrap().into_inner(), cursor: String::new() }
    }

    /// The ids of at least so many events.
    async fn take(&mut self, count: usize) -> Result<Vec<String>, Status> {
        let read = async {
            let mut ids = Vec::new();
            while ids.len() < count {
                let page = self.pages.message().await?.expect("a watch ends only with an error");
                ids.extend(page.events.into_iter().map(|event| event.id));
                self.cursor = page.cursor;
            }
            Ok(ids)
        };
        tokio::time::timeout(Duration::from_secs(60), read).await.expect("the watch has stalled")
    }
}

async fn listed(shop: &Client, filter: &'static str) -> Vec<String> {
    let events = Reader { filter, ..Reader::default() }.read(shop).await;
    events.iter().map(|event| text(&event["id"]).into()).collect()
}

async fn a_watch_gets_what_another_server_writes_and_resumes_from_its_cursor(database: Database) {
    let (Pair { shop, second, .. }, cart) = (&Pair::open(database), cart(&["1"]));
    shop.redeem("before", &cart, "0").await.ok();
    let channel = second.channel().await;
    let mut all = Watch::open(second, &channel, "", &[]).await;
    let mut releases = Watch::open(second, &channel, "now", &["redemption.released"]).await;
    let write = async {
        for order in 0..20 {
            shop.redeem(order, &cart, "0").await.ok();
            shop.act(&format!("/api/redemptions/{order}"), "release").await.ok();
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
    };
    let ((), ids, released) = tokio::join!(write, all.take(41), releases.take(20));
    assert_eq!(ids.unwrap(), listed(shop, "").await);
    assert_eq!(released.unwrap(), listed(shop, "types=redemption.released").await);

    // More than a page, for one that resumes and for one that went on.
    let drafts: Value = (0..1100).map(|n| json!({"name": {"en": format!("Draft {n}")}})).collect();
    shop.database.file("drafts.json", drafts.to_string());
    shop.database.run(&["import", "drafts.json", "--merchant", "shop"]).ok();
    let mut resumed = Watch::open(shop, &shop.channel().await, &all.cursor, &[]).await;
    let created = listed(shop, "types=promotion.created&page_size=1000").await;
    assert_eq!(resumed.take(1100).await.unwrap(), created);
    assert_eq!(all.take(1100).await.unwrap(), created);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn watches_outlive_the_deadline_and_are_not_requests_in_flight() {
    let shop = Shop::with(Database::sqlite(), &["--deadline", "3s", "--max-requests", "4"]);
    let (channel, mut watches) = (shop.channel().await, Vec::new());
    for _ in 0..50 {
        watches.push(Watch::open(&shop, &channel, "", &[]).await);
    }
    let mut lines = shop.request(Method::GET, "/api/events/watch").send().await.unwrap();
    assert_eq!(lines.headers()["content-type"], "application/x-ndjson");

    // While they are idle they read no events, or they would fail now.
    shop.database.sql("ALTER TABLE events RENAME TO hidden");
    tokio::time::sleep(Duration::from_secs(5)).await;
    shop.database.sql("ALTER TABLE hidden RENAME TO events");
    shop.redeem(1, &cart(&["1"]), "0").await.ok();
    let ids = listed(&shop, "").await;
    for watch in &mut watches {
        assert_eq!(watch.take(1).await.unwrap(), ids);
    }
    let mut text = String::new();
    while !(text.contains(&ids[0]) && text.ends_with('\n')) {
        text += str::from_utf8(&lines.chunk().await.unwrap().unwrap()).unwrap();
    }
    assert!(
        text.lines().all(|line| serde_json::from_str::<Value>(line).unwrap()["cursor"].is_string()),
        "{text}"
    );
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_watch_ends_with_its_key_its_token_or_its_server() {
    let mut shop = Shop::with(Database::sqlite(), &crate::api::access::JWT_FLAGS);
    let (channel, revoked) = (shop.channel().await, shop.client(&["--merchant", "shop"]));
    let brief = shop
        .server
        .client(&crate::api::access::token(json!({"exp": jiff::Timestamp::now().as_second() + 3})));
    let mut ending = [
        Watch::open(&brief, &channel, "", &[]).await,
        Watch::open(&revoked, &channel, "", &[]).await,
    ];
    let mut lasting = Watch::open(&shop, &channel, "", &[]).await;
    shop.database.run(&["keys", "revoke", &revoked.key]).ok();
    for watch in &mut ending {
        assert_eq!(watch.take(1).await.unwrap_err().code(), Code::Unauthenticated);
    }
    shop.redeem(1, &cart(&["1"]), "0").await.ok();
    assert_eq!(lasting.take(1).await.unwrap().len(), 1);

    shop.server.signal("TERM");
    let status = lasting.take(1).await.unwrap_err();
    assert!(
        status.code() == Code::Unavailable && status.message().contains("shutting down"),
        "{status}"
    );
    eventually("the server exits", async || shop.server.child.try_wait().unwrap().is_some()).await;
    assert!(shop.server.child.wait().unwrap().success());
}
