//! Other sites' pages, and clients that send a key only when they are challenged.

use axum::Router;
use axum::response::Html;
use reqwest::Method;

use crate::harness::*;

needs!(with_browser: a_browser_calls_the_api_from_an_allowed_site);
async fn a_browser_calls_the_api_from_an_allowed_site() {
    let site = || mock(Router::new().fallback(async || Html("<title>A shop</title>")));
    let (allowed, foreign) = (site().await, site().await);
    let origins = format!("https://shop.example, {allowed}/");
    let shop = Shop::with(Database::sqlite(), &["--allow-origins", &origins]);
    let sites = [("ALLOWED", &*allowed), ("FOREIGN", &*foreign)];
    node_test(Need::Browser, "cross-origin.test.js", &shop, &sites);
}

#[tokio::test]
async fn an_origin_is_foreign_until_it_is_allowed() {
    const SITE: &str = "https://shop.example";
    for (flags, is_allowed) in [
        (&[][..], false),
        (&["--allow-origins", "https://shop.example:8443,http://shop.example"], false),
        (&["--allow-origins", "HTTPS://Shop.example:443/"], true),
        (&["--allow-origins", "*"], true),
    ] {
        let shop = Shop::with(Database::sqlite(), flags);
        let list = shop.request(Method::GET, "/api/promotions").header("origin", SITE);
        let list = list.send().await.unwrap();
        let shared_with = list.headers().get("access-control-allow-origin");
        assert_eq!(shared_with.map(|site| site.to_str().unwrap()), is_allowed.then_some(SITE));

        let mcp = shop.request(Method::POST, "/mcp").header("origin", SITE);
        let mcp = mcp.header("accept", "application/json, text/event-stream");
        let mcp = Reply::of(mcp.json(&json!({"jsonrpc": "2.0", "id": 1, "method": "tools/list"})));
        let want = if is_allowed { (200, "OK") } else { (403, "ORIGIN_DENIED") };
        let mcp = mcp.await;
        assert_eq!((mcp.status, mcp.outcome()), want, "{flags:?}");
    }
    for mistake in ["shop.example", "https://shop.example/cart", "https://*.shop.example"] {
        let serve = ["serve", "--listen", "127.0.0.1:0", "--allow-origins", mistake];
        assert!(Database::sqlite().run(&serve).refusal().contains("is not an origin"), "{mistake}");
    }
}

#[tokio::test]
async fn a_401_asks_for_basic_unless_a_browser_would_prompt() {
    let shop = Shop::open(Database::sqlite());
    let firefox = "Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0";
    for (header, value, want) in [
        ("user-agent", "Wget/1.21", &["Bearer", r#"Basic realm="haggle""#][..]),
        ("user-agent", firefox, &["Bearer"]),
        ("sec-fetch-dest", "image", &["Bearer"]),
    ] {
        let request = shop.server.client("").request(Method::GET, "/api/promotions");
        let reply = request.header(header, value).send().await.unwrap();
        assert_eq!(reply.headers().get_all("www-authenticate").iter().collect::<Vec<_>>(), want);
    }
}
