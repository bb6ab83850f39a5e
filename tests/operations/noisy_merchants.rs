//! Each resource that merchants share, flooded by one while another goes on.

use std::io::{Read, Write};
use std::net::TcpStream;

use reqwest::Method;

use crate::back_office::Tab;
use crate::checkout::bundles::{different_prices, three_for_two_and_a_sale};
use crate::harness::*;

on_both_databases!(many_merchants_events_and_holds_are_dealt_with_past_one_that_fails);

fn connect(shop: &Client) -> TcpStream {
    TcpStream::connect(shop.address.trim_start_matches("http://")).unwrap()
}

/// Sends only a request's head, and reads only the reply's status. 100 means that it was let in.
fn begin(shop: &Client, request_line: &str, headers: &str) -> (TcpStream, u16) {
    let (mut socket, mut status) = (connect(shop), [0; 12]);
    let credential = format!("authorization: Bearer {}", shop.key);
    write!(socket, "{request_line} HTTP/1.1\r\nhost: x\r\n{credential}\r\n{headers}\r\n").unwrap();
    socket.read_exact(&mut status).unwrap();
    (socket, str::from_utf8(&status[9..]).unwrap().parse().unwrap())
}

fn with_body(bytes: usize) -> String {
    format!("expect: 100-continue\r\ncontent-length: {bytes}\r\n")
}

fn count(status: u16, requests: &[(TcpStream, u16)]) -> usize {
    requests.iter().filter(|request| request.1 == status).count()
}

#[tokio::test]
async fn stalled_requests_leave_places_for_other_merchants() {
    let shop = Shop::with(Database::sqlite(), &["--max-requests", "20"]);
    let Tab(cookie) = Tab::sign_in(&shop, "").await.0;
    let other = shop.client(&["--merchant", "other"]);
    let Tab(others_cookie) = Tab::sign_in(&other, "").await.0;
    let form = format!("cookie: {cookie}\r\ncontent-type: application/x-www-form-urlencoded\r\n");
    for (request_line, headers) in [("POST /api/quotes", ""), ("POST /promotions/bulk", &form)] {
        let headers = with_body(9) + headers;
        eventually("the last flood has gone", async || {
            shop.get("/api/promotions").await.status == 200
        })
        .await;
        let flood = Vec::from_iter((0..20).map(|_| begin(&shop, request_line, &headers)));
        assert!(count(100, &flood) > 0 && count(429, &flood) >= 4, "{request_line}");
        other.quote(&cart(&["1"])).await;
        let page = other.http.get(format!("{}/promotions", other.address));
        Reply::of(page.header("cookie", &others_cookie)).await.ok();
    }
}

#[tokio::test]
async fn strangers_who_stall_keep_nobody_from_a_page_and_are_told_that_the_connection_ends() {
    let shop = Shop::with(Database::sqlite(), &["--max-requests", "20"]);
    let Tab(cookie) = Tab::sign_in(&shop, "").await.0;
    let headers = with_body(9) + "content-type: application/x-www-form-urlencoded\r\n";
    let mut flood = Vec::from_iter((0..20).map(|_| begin(&shop, "POST /login", &headers)));
    assert_eq!([count(100, &flood), count(429, &flood)], [16, 4]);
    let page = shop.http.get(format!("{}/promotions", shop.address));
    Reply::of(page.header("cookie", &cookie)).await.ok();

    let mut refusal = [0; 1024];
    let length = flood[19].0.read(&mut refusal).unwrap();
    assert!(String::from_utf8_lossy(&refusal[..length]).contains("connection: close"));
}

#[tokio::test]
async fn an_unread_reply_keeps_its_place() {
    let shop = Shop::with(Database::sqlite(), &["--max-requests", "20"]);
    let values = Vec::from_iter((0..2_000).map(|number| format!("product-{number}")));
    let rule = rule("customer.id", &Vec::from_iter(values.iter().map(String::as_str)));
    let path = shop.create(ten_off(json!({"eligibility_rules": [rule]}))).await;
    let client = reqwest::Client::builder().http2_prior_knowledge();
    let client = client.http2_initial_stream_window_size(1).build().unwrap();
    let mut unread = Vec::new();
    for _ in 0..20 {
        let request = client.get(format!("{}{path}", shop.address)).bearer_auth(&shop.key);
        unread.push(request.send().await.unwrap());
    }
    assert_eq!(unread.iter().filter(|reply| reply.status() == 200).count(), 16);
}

#[tokio::test]
async fn long_bodies_leave_memory_for_other_merchants() {
    const LENGTH: usize = 4_000_000;
    let shop = Shop::open(Database::sqlite());
    let (other, nearly_all) = (shop.client(&["--merchant", "other"]), vec![b' '; LENGTH - 1]);
    let mut flood = Vec::new();
    for _ in 0..80 {
        let (mut socket, status) = begin(&shop, "POST /api/quotes", &with_body(LENGTH));
        let _ = socket.write_all(&nearly_all[..if status == 100 { LENGTH - 1 } else { 0 }]);
        flood.push(socket);
    }
    let long_quote = format!("{}{}", " ".repeat(LENGTH), json!({"cart": cart(&["1"])}));
    eventually("it has had its share", async || {
        Reply::try_of(shop.request(Method::POST, "/api/quotes").body(long_quote.clone()))
            .await
            .is_ok_and(|reply| reply.status == 429)
    })
    .await;
    other.post_bytes("/api/quotes", long_quote.clone()).await.ok();
    drop(flood);
    eventually("its share is back", async || {
        shop.post_bytes("/api/quotes", long_quote.clone()).await.status == 200
    })
    .await;
}

#[tokio::test]
async fn unread_exports_are_few_and_leave_room_for_other_merchants() {
    let shop = Shop::open(Database::sqlite());
    let path = shop.create(ten_off(json!({"trigger": "CODE"}))).await;
    // More than the sockets' buffers take.
    let codes = json!({"count": 150_000, "prefix": "A".repeat(32), "length": 24});
    shop.post(&format!("{path}/codes"), codes).await.ok();
    let flood =
        Vec::from_iter((0..40).map(|_| begin(&shop, &format!("GET {path}/codes/export"), "")));
    assert_eq!([count(200, &flood), count(429, &flood)], [32, 8]);

    let other = shop.client(&["--merchant", "other"]);
    let path = crate::codes::pool(&other, json!([{"code": "A"}])).await;
    other.get(&format!("{path}/codes/export")).await.ok();
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_long_simulation_holds_up_no_other_and_ends_with_its_caller() {
    let shop = Shop::open(Database::sqlite());
    let other = shop.client(&["--merchant", "other"]);
    other.create(ten_off(json!({}))).await;
    for promotion in three_for_two_and_a_sale() {
        shop.create(promotion).await;
    }
    let file = |orders: usize, lines: usize| {
        let rows = (0..orders).flat_map(|order| {
            different_prices()
                .take(lines)
                .map(move |price| format!("{order},2026-01-01,p{price},1,{price}\n"))
        });
        format!("order,date,product,quantity,price\n{}", String::from_iter(rows))
    };
    const PATH: &str = "/api/simulations?currency=EUR";
    // Far longer than any test may take.
    let (mut endless, hard_orders) = (connect(&shop), file(400, 900));
    let head =
        format!("authorization: Bearer {}\r\ncontent-length: {}", shop.key, hard_orders.len());
    write!(endless, "POST {PATH} HTTP/1.1\r\nhost: x\r\n{head}\r\n\r\n{hard_orders}").unwrap();
    let is_answered = async |client: &Client, seconds| {
        let request = client.request(Method::POST, PATH).body(file(1, 1));
        let reply = Reply::try_of(request.timeout(std::time::Duration::from_secs(seconds))).await;
        reply.map(Reply::ok).is_ok()
    };
    eventually("it has its merchant's turn", async || !is_answered(&shop, 2).await).await;
    assert!(is_answered(&other, 60).await);
    assert!(!is_answered(&shop, 2).await, "the other had to wait for it to end");
    drop(endless);
    assert!(is_answered(&shop, 60).await);
}

async fn many_merchants_events_and_holds_are_dealt_with_past_one_that_fails(database: Database) {
    const MERCHANTS: usize = 150;
    let names = Vec::from_iter((0..MERCHANTS).map(|number| format!("shop-{number}")));
    let key = database.key(&Vec::from_iter(names.iter().flat_map(|name| ["--merchant", name])));
    database.sql(
        "INSERT INTO outbox (merchant_id, event_id, happened_at, sales)
         SELECT 'shop-7', X, created_at, 'spoilt' FROM api_keys"
            .replace(
                'X',
                if database.is_postgres() { "gen_random_uuid()" } else { "randomblob(16)" },
            )
            .as_str(),
    );
    let server = database.serve(&[]);
    let (client, cart) = (server.client(&key), cart(&["1"]));
    let shops = Vec::from_iter(
        names.iter().map(|name| Client { merchant: Some(name.clone()), ..client.clone() }),
    );
    assert_eq!(
        tally(&at_once(MERCHANTS, |n| shops[n].hold(n, &cart, "0", 1)).await),
        [("OK", MERCHANTS)]
    );

    eventually("every hold is swept", async || {
        database.count("redemptions WHERE status = 'HELD'") == 0
    })
    .await;
    eventually("every other merchant's events are filed", async || {
        database.count("events") == 2 * 149
    })
    .await;
    let events = shops[8].get("/api/events").await.ok();
    assert_eq!(each(&events["events"], "type"), ["redemption.held", "redemption.expired"]);
    assert_eq!(events["events"][1]["data"]["order_id"], "8");
}
