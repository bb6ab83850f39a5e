//! Bundles' sets and hard baskets, as a checkout and a merchant see them.

use crate::harness::*;

on_both_databases! {
    a_quote_lists_its_sets_and_the_order_keeps_them,
}

fn competing(kind: &str, name: &str, method: Value) -> Value {
    let method = with(json!({"type": "PERCENTAGE", "target": "ITEMS"}), method);
    ten_off(json!({"name": {"en": name}, "type": kind, "one_per_unit": "shelf", "method": method}))
}

pub(crate) fn three_for_two_and_a_sale() -> [Value; 2] {
    let parts = json!([{"quantity": 2, "paid": true}, {"quantity": 1}]);
    [
        competing("BUNDLE", "3 for 2", json!({"value": "100", "parts": parts})),
        competing("STANDARD", "Sale", json!({"value": "20"})),
    ]
}

fn coat_and_shirts() -> Value {
    json!({"currency": "EUR", "lines": [
        {"id": "1", "product_id": "coat", "quantity": "1", "unit_price": "80.00"},
        {"id": "2", "product_id": "shirt", "quantity": "6", "unit_price": "15.00"},
    ]})
}

async fn a_quote_lists_its_sets_and_the_order_keeps_them(database: Database) {
    let shop = Shop::open(database);
    for promotion in three_for_two_and_a_sale() {
        shop.create(promotion).await;
    }
    let quote = shop.quote(&coat_and_shirts()).await;
    let lines =
        json!([{"line_id": "2", "quantity": "1"}, {"line_id": "2", "quantity": "2", "paid": true}]);
    let want =
        json!([{"amount": "30.00", "sets": [{"count": 2, "lines": lines}]}, {"amount": "16.00"}]);
    assert!(covers(&quote["applied"], &want), "{quote}");

    shop.redeem("order", &coat_and_shirts(), "46.00").await.ok();
    assert_eq!(shop.get("/api/redemptions/order").await.ok()["quote"], quote);
}

#[test]
fn the_receipt_prints_the_sets() {
    let files = Database::sqlite();
    files.file("promotions.json", json!(three_for_two_and_a_sale()).to_string());
    files.file("cart.json", json!({"cart": coat_and_shirts()}).to_string());
    let receipt = files.run(&["quote", "--promotions", "promotions.json", "cart.json"]).ok();
    assert!(receipt.contains("-30.00\n  2 sets: 2 x shirt (paid), 1 x shirt\n"), "{receipt}");
}

/// Too many for the deals above to be proven.
pub(crate) fn different_prices() -> impl Iterator<Item = String> {
    (0..900).map(|number| format!("{}.{:02}", 5 + number / 100, number % 100))
}

#[tokio::test]
async fn a_hard_basket_is_answered_the_same_each_time_and_counted() {
    let shop = Shop::open(Database::sqlite());
    for promotion in three_for_two_and_a_sale() {
        shop.create(promotion).await;
    }
    let prices: Vec<_> = different_prices().collect();
    let hard = cart(&prices.iter().map(String::as_str).collect::<Vec<_>>());
    let quote = shop.quote(&hard).await;
    assert_eq!(quote["best_deal_unproven"], true);
    assert_eq!(shop.quote(&coat_and_shirts()).await["best_deal_unproven"], false);
    let metrics = shop.get("/metrics").await.ok();
    assert!(text(&metrics).contains("haggle_unproven_quotes_total 1\n"), "{metrics}");

    assert_eq!(shop.redeem("order", &hard, text(&quote["discount"])).await.ok()["quote"], quote);
}

#[test]
fn simulate_says_which_orders_are_unproven() {
    let hard: String =
        different_prices().map(|price| format!("hard,2026-01-02,1,{price}\n")).collect();
    let files = Database::sqlite();
    files.file("promotions.json", json!(three_for_two_and_a_sale()).to_string());
    files.file(
        "orders.csv",
        format!("order_id,time,quantity,unit_price\n{hard}easy,2026-01-03,4,10\n"),
    );
    let flags = ["--promotions", "promotions.json", "--currency", "EUR", "--csv", "orders.csv"];
    let rows = files.run(&[&["simulate"], &flags[..]].concat()).ok();
    let last: Vec<_> = rows.lines().filter_map(|row| row.rsplit(',').next()).collect();
    assert_eq!(last, ["best_deal_unproven", "true", "false"]);
}
