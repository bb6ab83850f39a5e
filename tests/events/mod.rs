//! Events: which there are, reading and watching them, and their delivery to webhooks.

mod cursors;
mod deliveries;
mod kinds;
mod milestones;
mod outages;
mod receiver;
mod watching;
mod webhooks;

use std::time::Duration;

use haggle_api::files;
use haggle_app::{App, Caller, Clock, EventQuery, ImportOptions, Settings};
use jiff::{SignedDuration, Timestamp};

use crate::harness::*;

/// Lets a server reach the tests' own receivers.
pub(crate) const LOOPBACK: [&str; 2] = ["--webhook-networks", "127.0.0.1"];

/// Follows cursors.
#[derive(Default)]
pub(crate) struct Reader {
    pub cursor: String,
    /// More of the query string.
    filter: &'static str,
}

impl Reader {
    /// All that has come since the last call.
    pub(crate) async fn read(&mut self, shop: &Client) -> Vec<Value> {
        let mut events = Vec::new();
        loop {
            let page =
                shop.get(&format!("/api/events?after={}&{}", self.cursor, self.filter)).await.ok();
            events.extend(page["events"].as_array().unwrap().iter().cloned());
            self.cursor = text(&page["cursor"]).into();
            if page["has_more"] == false {
                return events;
            }
        }
    }

    async fn types(&mut self, shop: &Client) -> Vec<String> {
        self.read(shop).await.iter().map(|event| text(&event["type"]).into()).collect()
    }
}

/// Gives the webhook's path and its secret.
pub(crate) async fn add_webhook(shop: &Client, url: &str, types: &[&str]) -> (String, String) {
    let webhook = shop.post("/api/webhooks", json!({"url": url, "types": types})).await.ok();
    (format!("/api/webhooks/{}", text(&webhook["id"])), text(&webhook["secret"]).into())
}

/// The use cases in this process, with a clock to move and no jobs but those that a test calls.
struct Bench {
    app: App,
    caller: Caller,
    clock: Clock,
}

/// So many minutes into a test.
fn minute(minutes: i64) -> Timestamp {
    "2026-03-01T00:00:00Z".parse::<Timestamp>().unwrap() + SignedDuration::from_mins(minutes)
}

impl Bench {
    /// It keeps events for a day.
    fn new(database: &Database) -> Self {
        let (mut settings, clock) = (Settings::default(), Clock::stopped_at(minute(0)));
        settings.clock = clock.clone();
        (settings.deadline, settings.stale_quotes_for) = (Duration::from_secs(60), Duration::MAX);
        settings.keep_events_for = Duration::from_secs(24 * 3600);
        settings.webhook_networks = vec![LOOPBACK[1].parse().unwrap()];
        let app = App::new(database.store(), settings).unwrap();
        Self { app, caller: Caller::operator("shop".parse().unwrap()), clock }
    }

    async fn import(&self, promotions: Value) {
        let file = files::read_promotions(promotions.to_string().as_bytes()).unwrap();
        self.app.import_promotions(&self.caller, file, ImportOptions::default()).await.unwrap();
    }

    /// Causes one event each.
    async fn add_drafts(&self, numbers: std::ops::Range<usize>) {
        self.import(numbers.map(|n| json!({"name": {"en": format!("Draft {n}")}})).collect()).await;
    }

    async fn events(
        &self,
        after: &str,
        types: &[&str],
    ) -> haggle_app::Result<haggle_app::EventPage> {
        let mut query = EventQuery::default();
        (query.after, query.page_size) = (after.into(), 1000);
        query.types = types.iter().map(|name| (*name).into()).collect();
        self.app.list_events(&self.caller, &query).await
    }
}
