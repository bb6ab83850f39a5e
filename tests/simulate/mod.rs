//! Replaying past orders.

mod order_files;

use rand::prelude::*;

use crate::harness::*;
use crate::offers::images::{multipart, post_form};

on_both_databases!(simulating_equals_redeeming_the_same_orders_one_by_one);

const CLEAN: &str = "order_id,date,customer_id,product_id,brand,quantity,unit_price
A1,2026-03-04 10:00:00,007,p1,Café,2,1250.50
A2,2026-03-13 09:30:00,7,p2,Other,1,19.99
A1,2026-03-04 10:00:00,007,p2,Other,3,0.99
A3,2026-03-13 18:00:00,007,p1,Café,1,95.00
";

fn promotions() -> Value {
    let on_cafe = json!({"type": "PERCENTAGE", "target": "ITEMS", "target_rules": [rule("brand", &["Café"])]});
    json!([
        ten_off(json!({"method": on_cafe})),
        ten_off(json!({"limits": {"per_customer": 1}, "minimum": {"amount": 21}}))
    ])
}

fn simulate(promotions: &Value, orders: impl AsRef<[u8]>, flags: &[&str]) -> Output {
    let files = Database::sqlite();
    files.file("promotions.json", promotions.to_string());
    files.file("orders.csv", orders);
    files.run(
        &[
            &["simulate", "--promotions", "promotions.json", "--currency", "EUR", "orders.csv"],
            flags,
        ]
        .concat(),
    )
}

#[track_caller]
fn result(promotions: &Value, orders: impl AsRef<[u8]>, flags: &[&str]) -> Value {
    serde_json::from_str(&simulate(promotions, orders, &[flags, &["--json"]].concat()).ok())
        .unwrap()
}

#[test]
fn the_options_change_what_is_assumed() {
    let next_year = ten_off(
        json!({"status": "DRAFT", "code": "A", "schedule": {"starts_at": "2027-01-01T00:00:00Z", "hours": [{"from": "09:00", "until": "17:30"}]}}),
    );
    let outcome = |flags| result(&next_year, CLEAN, flags)["promotions"][0].take();
    assert_eq!(each(&outcome(&[])["reasons"], "reason"), ["CODE_NOT_ENTERED"]);
    assert_eq!(each(&outcome(&["--assume-codes"])["reasons"], "reason"), ["NOT_STARTED"]);
    assert_eq!(outcome(&["--assume-codes", "--ignore-dates"])["orders"], 2);
    assert_eq!(
        outcome(&["--assume-codes", "--ignore-dates", "--time-zone", "Asia/Tokyo"])["orders"],
        1
    );
}

#[test]
fn text_stays_text_in_the_rows_and_on_the_page() {
    let (promotion, orders) = (
        ten_off(json!({"name": {"en": "<script>"}})),
        "order,date,qty,price,customer\n=1+1,2026-01-01,1,50,@x\n",
    );
    let rows = simulate(&promotion, orders, &["--csv"]).ok();
    assert_eq!(
        rows.lines().nth(1),
        Some("'=1+1,2026-01-01 00:00:00,'@x,50.00,0.00,10.00,40.00,<script>,false")
    );
    let page = simulate(&promotion, orders, &["--html"]).ok();
    assert!(
        page.contains("&lt;script&gt;")
            && page.contains("<svg")
            && page.contains("would have bought the same")
    );
    assert!(!["<script", "src=", "href=", "url("].iter().any(|fetches| page.contains(fetches)));
}

async fn simulating_equals_redeeming_the_same_orders_one_by_one(database: Database) {
    let shop = Shop::open(database);
    let teas = json!([rule("item.group_ids", &["tea"])]);
    let definitions = [
        json!({"limits": {"total": 12}, "minimum": {"amount": 60}}),
        json!({"code": "ONCE", "limits": {"per_customer": 1}, "method": {"value": 3}}),
        json!({"limits": {"budget": 90}, "method": {"type": "PERCENTAGE", "value": 7.5}, "channels": ["web"]}),
        json!({"type": "BUY_GET", "method": {"type": "PERCENTAGE", "value": 50, "target": "ITEMS", "source_quantity": 2, "target_quantity": 1, "source_rules": teas, "target_rules": teas}}),
        json!({"stackable": false, "limits": {"total": 5}, "method": {"type": "PERCENTAGE", "value": 15}}),
    ];
    let mut paths = Vec::new();
    for definition in definitions {
        paths.push(shop.create(with(ten_off(definition), json!({"status": "DRAFT"}))).await);
    }
    paths.push(
        shop.create(ten_off(json!({"trigger": "CODE", "status": "DRAFT", "method": {"value": 1}})))
            .await,
    );
    let pool = crate::codes::generate(&shop, &paths[5], 2).await;
    let (mut rng, mut carts, mut rows) = (StdRng::seed_from_u64(9), Vec::new(), Vec::new());
    for order in 0..60 {
        let (customer, channel, code) = (
            rng.random_range(1..9),
            ["web", "pos"][order % 2],
            ["", "once", &pool[order % 2]][rng.random_range(0..3)],
        );
        let lines = (1..rng.random_range(2..6)).map(|line| {
            let (group, quantity, price) = (["tea", "cups"][rng.random_range(0..2)], rng.random_range(1..5), format!("{}.{}", rng.random_range(1..20), rng.random_range(10..99)));
            rows.push((line, format!("{order},2026-01-{:02} {:02}:00,{customer},{channel},{code},{group},{quantity},{price}\n", 1 + order / 6, order % 6)));
            json!({"id": line, "group_ids": [group], "quantity": quantity, "unit_price": price})
        });
        carts.push(json!({"currency": "EUR", "customer_id": customer, "channel": channel, "codes": [code], "lines": lines.collect::<Vec<_>>()}));
    }
    // Newest first, with each order's rows far apart.
    rows.reverse();
    rows.sort_by_key(|(line, _)| *line);
    let file = format!(
        "order,date,customer,channel,code,group,quantity,price\n{}",
        rows.into_iter().map(|(_, row)| row).collect::<String>()
    );
    let ids: String = paths.iter().map(|path| format!("&promotion_ids={}", id_of(path))).collect();
    let simulate = async || {
        post_form(
            &shop,
            &format!("/api/simulations?currency=EUR{ids}"),
            multipart("orders.csv", file.as_bytes()),
        )
        .await
        .ok()
    };
    let simulation = simulate().await;
    assert_eq!(
        (
            shop.database.count("redemptions"),
            shop.database.count("promotions WHERE stage = 'DRAFT'")
        ),
        (0, 6)
    );

    for path in &paths {
        shop.act(path, "activate").await.ok();
    }
    let mut last_use = Value::Null;
    for (order, cart) in carts.iter().enumerate() {
        let quote =
            shop.redeem(order, cart, text(&shop.discount(cart).await)).await.ok()["quote"].take();
        if each(&quote["applied"], "promotion_id").contains(&id_of(&paths[0])) {
            last_use = format!("2026-01-{:02}", 1 + order / 6).into();
        }
    }
    for (path, simulated) in paths.iter().zip(simulation["promotions"].as_array().unwrap()) {
        assert_eq!(
            shop.usage(path).await,
            json!({"count": simulated["orders"], "spent": simulated["cost"]})
        );
        assert_ne!(simulated["orders"], 0);
    }
    assert_eq!(
        each(&simulation["promotions"], "ran_out_on")
            .iter()
            .map(|day| !day.is_empty())
            .collect::<Vec<_>>(),
        [true, false, true, false, true, false]
    );
    assert_eq!(simulation["promotions"][0]["ran_out_on"], last_use);
    assert_eq!(simulate().await, simulation, "real usage does not count in a simulation");
}
