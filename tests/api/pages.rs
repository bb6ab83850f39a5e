//! A page fits a default gRPC client, and a reader who follows the pages sees everything once.

use haggle_proto as pb;
use pb::promotion_service_client::PromotionServiceClient;
use pb::redemption_service_client::RedemptionServiceClient;

use crate::harness::*;

on_both_databases! {
    pages_of_large_orders_fit_a_default_client,
    pages_of_large_promotions_and_their_history_fit_a_default_client,
    replacing_a_hold_keeps_its_place_in_every_list,
    orders_are_found_under_every_mix_of_filters,
}

/// Counts the items of every page of a gRPC list.
macro_rules! count_all {
    ($shop:expr, $client:ident.$list:ident($request:expr).$items:ident) => {{
        let (mut client, mut request, mut count) =
            ($client::new($shop.channel().await), $request, 0);
        loop {
            let page = client.$list($shop.signed(request.clone())).await.unwrap().into_inner();
            (request.page_token, count) = (page.next_page_token, count + page.$items.len());
            if request.page_token.is_empty() {
                break count;
            }
        }
    }};
}

async fn pages_of_large_orders_fit_a_default_client(database: Database) {
    let shop = Shop::open(database);
    shop.create(ten_off(json!({"method": {"type": "PERCENTAGE"}}))).await;
    let line = |n| json!({"id": format!("{n:0250}"), "quantity": 1, "unit_price": 1});
    let cart = json!({"currency": "EUR", "lines": (0..1_500).map(line).collect::<Value>()});
    for order in 0..6 {
        shop.redeem(order, &cart, "150").await.ok();
    }
    let request = pb::ListRedemptionsRequest::default();
    assert_eq!(count_all!(shop, RedemptionServiceClient.list_redemptions(request).redemptions), 6);
}

async fn pages_of_large_promotions_and_their_history_fit_a_default_client(database: Database) {
    let shop = Shop::open(database);
    let description = |letter: &str| {
        let languages = (0..150).map(|n| (format!("x-{n}"), letter.repeat(5_000).into()));
        json!({"description": Value::Object(languages.collect())})
    };
    let mut path = String::new();
    for _ in 0..6 {
        path = shop.create(ten_off(description("a"))).await;
    }
    for letter in ["b", "c", "d"] {
        shop.patch(&path, description(letter)).await.ok();
    }
    let request = pb::ListPromotionsRequest::default();
    assert_eq!(count_all!(shop, PromotionServiceClient.list_promotions(request).promotions), 6);
    let request = pb::ListPromotionHistoryRequest { id: id_of(&path).into(), ..Default::default() };
    assert_eq!(count_all!(shop, PromotionServiceClient.list_promotion_history(request).entries), 4);
    let available = shop.post("/api/quotes/available", json!({})).await.ok();
    assert!(available["promotions"].as_array().unwrap().len() < 6);
    assert!(available["next_page_token"].is_string());
}

async fn replacing_a_hold_keeps_its_place_in_every_list(database: Database) {
    let shop = Shop::open(database);
    let promotion = format!("promotion_id={}", id_of(&shop.create(ten_off(json!({}))).await));
    let cart = |price: usize| with(cart(&[&price.to_string()]), json!({"customer_id": "ann"}));
    for order in ["A", "B", "C"] {
        shop.hold(order, &cart(100), "10", 900).await.ok();
    }
    for (round, filter) in ["", "status=held", "customer_id=ann", &promotion].iter().enumerate() {
        let first = shop.get(&format!("/api/redemptions?page_size=1&{filter}")).await.ok();
        let replaced = shop.hold("A", &cart(200 + round), "10", 900).await.ok();
        let rest =
            format!("/api/redemptions?{filter}&page_token={}", text(&first["next_page_token"]));
        let rest = shop.get(&rest).await.ok();
        assert_eq!(each(&rest["redemptions"], "order_id"), ["B", "A"], "{filter}");
        assert_eq!(rest["redemptions"][1], replaced);
    }
}

async fn orders_are_found_under_every_mix_of_filters(database: Database) {
    let shop = Shop::open(database);
    let promotion = shop.create(ten_off(json!({"code": "TEN"}))).await;
    let mut orders = Vec::new();
    for n in 0..16 {
        let status = ["COMMITTED", "HELD", "RELEASED", "EXPIRED"][n % 4];
        let (customer, has_it) = (["ann", "bo"][n / 4 % 2], n < 8);
        let cart =
            hundred(json!({"customer_id": customer, "codes": [if has_it { "TEN" } else { "" }]}));
        let seconds = [0, 900, 0, 1][n % 4];
        shop.hold(n, &cart, if has_it { "10" } else { "0" }, seconds).await.ok();
        if status == "RELEASED" {
            shop.act(&format!("/api/redemptions/{n}"), "release").await.ok();
        }
        orders.insert(0, (n.to_string(), status, customer, has_it));
    }
    eventually("the holds lapse", async || {
        shop.get("/api/redemptions/15").await.ok()["status"] == "EXPIRED"
    })
    .await;
    for status in ["", "COMMITTED", "HELD", "RELEASED", "EXPIRED"] {
        for (customer, id) in
            [("", ""), ("ann", ""), ("", id_of(&promotion)), ("bo", id_of(&promotion))]
        {
            let filter = [("status", status), ("customer_id", customer), ("promotion_id", id)];
            let filter = filter.iter().filter(|part| !part.1.is_empty());
            let filter: String = filter.map(|(name, value)| format!("&{name}={value}")).collect();
            let wanted = orders.iter().filter(|order| {
                ["", order.1].contains(&status)
                    && ["", order.2].contains(&customer)
                    && (id.is_empty() || order.3)
            });
            let found =
                shop.all(&format!("/api/redemptions?page_size=3{filter}"), "redemptions").await;
            assert_eq!(
                each(&found, "order_id"),
                wanted.map(|order| &order.0).collect::<Vec<_>>(),
                "{filter}"
            );
        }
    }
}
