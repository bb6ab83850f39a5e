//! The back office: its guards over plain HTTP, and its pages in a browser.

mod advice;
mod desk;
pub(crate) mod promotion_forms;
mod repeats;
mod statements;

use reqwest::Method;

use crate::checkout::concurrency::Pair;
use crate::harness::*;

on_both_databases!(a_sign_in_works_on_every_server_until_its_key_is_revoked);

needs!(with_browser: a_marketer_works_in_a_browser);
async fn a_marketer_works_in_a_browser() {
    node_test(Need::Browser, "back-office.test.js", &Shop::open(Database::sqlite()), &[]);
}

needs!(with_browser: a_support_desk_works_in_a_browser_on_sqlite);
async fn a_support_desk_works_in_a_browser_on_sqlite() {
    a_support_desk_works_in_a_browser(Database::sqlite());
}

needs!(with_browser, with_postgres: a_support_desk_works_in_a_browser_on_postgres);
async fn a_support_desk_works_in_a_browser_on_postgres() {
    a_support_desk_works_in_a_browser(Database::postgres());
}

fn a_support_desk_works_in_a_browser(database: Database) {
    let shop = Shop::with(database, &["--webhook-networks", "127.0.0.1/32"]);
    let key = |flag, value| shop.database.key(&["--merchant", "shop", flag, value]);
    let keys = [
        ("KEY", &*key("--name", "Head office")),
        ("TILL_KEY", &key("--permissions", "quote:create")),
        ("READER_KEY", &key("--permissions", "promotion:list,promotion:view,redemption:view")),
        ("STRANGER_KEY", &shop.database.key(&["--merchant", "other"])),
    ];
    node_test(Need::Browser, "desk.test.js", &shop, &keys);
}

needs!(with_browser: a_marketer_meets_mishaps_on_a_slow_line);
async fn a_marketer_meets_mishaps_on_a_slow_line() {
    let shop = Shop::with(Database::sqlite(), &crate::events::LOOPBACK);
    let blind = shop.database.key(&["--merchant", "shop", "--permissions", "event:view"]);
    node_test(Need::Browser, "mishaps.test.js", &shop, &[("BLIND_KEY", &blind)]);
}

needs!(with_browser: a_desk_takes_returns_in_a_browser);

async fn a_desk_takes_returns_in_a_browser() {
    node_test(Need::Browser, "returns.test.js", &Shop::open(Database::sqlite()), &[]);
}

/// Someone with a cookie and nothing else.
pub(crate) struct Tab(pub String);

impl Tab {
    pub(crate) async fn sign_in(client: &Client, next: &str) -> (Self, reqwest::Response) {
        let login = Self(String::new())
            .request(client, Method::POST, "/login")
            .header("origin", &client.address);
        let response = login.body(format!("key={}&next={next}", client.key)).send().await.unwrap();
        (
            Self(
                response.headers()["set-cookie"]
                    .to_str()
                    .unwrap()
                    .split(';')
                    .next()
                    .unwrap()
                    .into(),
            ),
            response,
        )
    }

    fn request(&self, client: &Client, method: Method, path: &str) -> reqwest::RequestBuilder {
        client.http.request(method, format!("{}{path}", client.address)).header("cookie", &self.0)
    }

    async fn get(&self, client: &Client, path: &str) -> Reply {
        Reply::of(self.request(client, Method::GET, path)).await
    }

    async fn csrf(&self, client: &Client) -> String {
        let page = self.get(client, "/promotions").await.ok();
        format!(
            "csrf={}",
            text(&page).split(r#"name="csrf" value=""#).nth(1).unwrap().split('"').next().unwrap()
        )
    }
}

async fn a_sign_in_works_on_every_server_until_its_key_is_revoked(database: Database) {
    let pair = Pair::open(database);
    let (tab, response) = Tab::sign_in(pair.on(0), "//elsewhere.example").await;
    let header = |name| response.headers()[name].to_str().unwrap();
    assert!(
        header("set-cookie").ends_with("; HttpOnly; SameSite=Lax") && header("location") == "/"
    );
    assert!(
        header("content-security-policy").starts_with("default-src 'none'; script-src 'self';")
    );

    assert!(
        text(&tab.get(pair.on(1), "/promotions").await.ok())
            .contains("Create your first promotion")
    );
    tab.get(pair.on(1), "/api/promotions").await.refused(401, "UNAUTHENTICATED");
    pair.shop.database.run(&["keys", "revoke", &pair.shop.key]).ok();
    for server in 0..2 {
        assert_eq!(tab.get(pair.on(server), "/promotions").await.status, 303);
    }
}

#[tokio::test]
async fn pages_keep_to_the_keys_permissions_and_refuse_forged_posts() {
    let shop = Shop::open(Database::sqlite());
    let path = shop.create(ten_off(json!({}))).await;
    let (page, reader) = (
        path.replace("/api", ""),
        shop.client(&["--merchant", "shop", "--permissions", "promotion:list"]),
    );
    for path in [
        "/",
        "/promotions",
        "/promotions/new",
        &page,
        "/playground",
        "/simulate",
        "/sales/offers",
        "/sales/offers/new",
    ] {
        assert_eq!(Tab("haggle_sign_in=guess".into()).get(&shop, path).await.status, 303, "{path}");
    }

    let (owner, clerk) = (Tab::sign_in(&shop, "").await.0, Tab::sign_in(&reader, "").await.0);
    let stranger = Tab::sign_in(&shop.client(&["--merchant", "other"]), "").await.0;
    assert!(!text(&clerk.get(&shop, "/promotions").await.ok()).contains("Pause<"));
    assert_eq!(
        [clerk.get(&shop, &page).await.status, stranger.get(&shop, &page).await.status],
        [403, 404]
    );
    let attempts = [
        (&owner, String::new(), "same-origin", 403),
        (&owner, clerk.csrf(&shop).await, "same-origin", 403),
        (&owner, owner.csrf(&shop).await, "cross-site", 403),
        (&clerk, clerk.csrf(&shop).await, "same-origin", 403),
        (&stranger, stranger.csrf(&shop).await, "same-origin", 404),
        (&owner, owner.csrf(&shop).await, "same-origin", 303),
    ];
    for (tab, token, site, status) in attempts {
        let pause = tab
            .request(&shop, Method::POST, &format!("{page}/pause"))
            .header("sec-fetch-site", site)
            .body(token);
        assert_eq!(Reply::of(pause).await.status, status);
        assert_eq!(
            shop.get(&path).await.ok()["status"],
            if status == 303 { "PAUSED" } else { "ACTIVE" }
        );
    }
}
