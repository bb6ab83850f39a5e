//! Someone at the back office, without a browser.

use reqwest::Method;

use super::Tab;
use crate::harness::*;

pub(super) struct Desk {
    pub shop: Shop,
    pub tab: Tab,
}

impl Desk {
    pub(super) async fn open(database: Database) -> Self {
        let shop = Shop::open(database);
        Self { tab: Tab::sign_in(&shop, "").await.0, shop }
    }

    /// Takes a page's path, or the API's for the same thing.
    pub(super) async fn page(&self, path: &str) -> String {
        text(&self.tab.get(&self.shop, path.trim_start_matches("/api")).await.ok())
            .replace('\u{a0}', " ")
    }

    pub(super) async fn submit(&self, path: &str, fields: &str) -> Reply {
        let body = format!("{}&{fields}", self.tab.csrf(&self.shop).await);
        let post = self.tab.request(&self.shop, Method::POST, path);
        Reply::of(post.header("sec-fetch-site", "same-origin").body(body)).await
    }

    pub(super) async fn campaign(&self, changes: Value) -> String {
        let campaign = json!({"type": "CAMPAIGN", "name": {"en": "Spring"}, "status": "ACTIVE"});
        self.shop.create(with(campaign, changes)).await
    }

    pub(super) async fn member(&self, campaign: &str, changes: Value) -> String {
        let draft = ten_off(json!({"campaign_id": id_of(campaign), "status": "DRAFT"}));
        self.shop.create(with(draft, changes)).await
    }
}

#[track_caller]
pub(super) fn assert_says(page: &str, words: &str) {
    assert!(page.contains(words), "{words} is not in {page}");
}
