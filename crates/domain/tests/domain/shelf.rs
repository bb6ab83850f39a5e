//! Prices of products by themselves, the deals beside them, and how long they hold.

use std::collections::HashMap;

use haggle_domain::cart::{Cart, CartParts};
use haggle_domain::pricing::{Effort, Explain, PricingError, ShelfPrices};
use haggle_domain::promotion::{Definition, Kind, Promotion, Target};
use jiff::Timestamp;
use serde_json::{Value, json};

use crate::invariants::{for_many_shops, quote};
use crate::shop::NOW;
use crate::written::*;

fn shelf(all: &[Promotion], products: &Cart, at: Timestamp) -> ShelfPrices {
    catalog(all).price_products(products, at, &usage(all), &Effort::full()).unwrap()
}

#[test]
fn each_price_is_the_quote_of_that_line_alone() {
    for_many_shops(|seed, shop, all| {
        let mut parts = shop.cart_parts();
        parts.lines.retain(|line| !line.is_shipping());
        let products = Cart::new(parts.clone()).unwrap();
        let got = shelf(&all, &products, NOW);
        let is_on_items = |definition: &Definition| {
            definition.kind == Kind::Campaign || definition.method.target == Some(Target::Items)
        };
        let on_items = catalog(
            &all.iter()
                .filter(|promotion| is_on_items(&promotion.definition))
                .cloned()
                .collect::<Vec<_>>(),
        );
        assert_eq!(got.prices.len(), parts.lines.len());
        for (line, price) in parts.lines.iter().zip(&got.prices) {
            let alone =
                Cart::new(CartParts { lines: vec![line.clone()], ..parts.clone() }).unwrap();
            let want = quote(&on_items, &alone, Explain::Nothing);
            assert_eq!(
                (&price.quote.lines, &price.quote.applied),
                (&want.lines, &want.applied),
                "seed {seed}"
            );
        }
        // Whatever gives a line a share in the whole cart is a deal that it can take part in.
        let together = quote(&on_items, &products, Explain::Nothing);
        for applied in &together.applied {
            for price in applied.shares.iter().map(|share| &got.prices[share.line]) {
                let applies = price
                    .quote
                    .applied
                    .iter()
                    .filter(|given| given.promotion_id == applied.promotion_id);
                let named =
                    price.deals.iter().filter(|at| got.deals[**at].0 == applied.promotion_id);
                assert_eq!(applies.count() + named.count(), 1, "seed {seed}");
            }
        }
        for (id, shown) in &got.deals {
            assert_eq!(
                shown.method,
                all.iter().find(|promotion| promotion.id == *id).unwrap().definition.method,
                "seed {seed}"
            );
        }
        quote(&catalog(&all), &products, Explain::Nothing)
    });
}

fn on(product: &str) -> Value {
    json!([{"attribute": "item.product_id", "operator": "EQ", "data_type": "TEXT", "values": [product]}])
}

fn off(product: &str, changes: Value) -> Value {
    with(ten_off(json!({"method": {"target": "ITEMS", "target_rules": on(product)}})), changes)
}

fn menu(changes: Value) -> Cart {
    let line = |id| json!({"id": id, "product_id": id, "unit_price": "20"});
    cart(&with(json!({"lines": (["pizza", "cola", "salad"].map(line))}), changes))
}

#[test]
fn the_deals_are_the_open_ones_that_a_product_has_a_part_in() {
    let with_a_pizza =
        json!({"type": "BUY_GET", "method": {"source_quantity": "1", "source_rules": on("pizza")}});
    let from_six = json!([{"attribute": "item.quantity", "operator": "EQ", "data_type": "NUMBER", "values": ["6"]}]);
    let in_dollars = json!([{"attribute": "order.currency", "operator": "NE", "data_type": "TEXT", "values": ["EUR"]}]);
    let large = json!({"minimum": {"amount": "99"}});
    let all = promotions(&json!([
        off("cola", with_a_pizza),
        off("salad", json!({})),
        off("", json!({"method": {"target_rules": from_six}})),
        off("salad", with(large.clone(), json!({"code": "ENTERED"}))),
        off("salad", with(large, json!({"code": "SECRET"}))),
        off("salad", json!({"channels": ["kiosk"]})),
        off("salad", json!({"eligibility_rules": in_dollars})),
        off("salad", json!({"limits": {"budget": "5"}, "usage": {"spent": "5"}})),
        ten_off(json!({})),
    ]));
    let got = shelf(&all, &menu(json!({"codes": ["entered"]})), NOW);
    let deals = got
        .prices
        .iter()
        .map(|price| price.deals.iter().map(|at| got.deals[*at].0).collect::<Vec<_>>());
    assert_eq!(deals.collect::<Vec<_>>(), [[1, 3].map(id), [1, 3].map(id), [3, 4].map(id)]);
    assert_eq!(got.valid_until, None);
}

#[test]
fn prices_hold_until_a_promotion_on_them_opens_or_closes() {
    let hours = |from, until| json!({"time_zone": "Europe/Amsterdam", "hours": [{"from": from, "until": until}]});
    let cases = [
        (json!({"starts_at": "2026-07-01T00:00:00Z"}), "06-05T12:00", Some("07-01T00:00")),
        (json!({"ends_at": "2026-07-01T00:00:00Z"}), "06-05T12:00", Some("07-01T00:00")),
        (json!({"ends_at": "2026-07-01T00:00:00Z"}), "07-01T00:00", None),
        (hours("16:00", "18:00"), "06-05T12:00", Some("06-05T14:00")),
        (hours("16:00", "18:00"), "06-05T14:00", Some("06-05T16:00")),
        (hours("16:00", "18:00"), "06-05T16:00", Some("06-06T14:00")),
        (hours("00:00", "24:00"), "06-05T16:00", None),
        (json!({"days": ["FRIDAY", "SATURDAY"]}), "06-05T12:00", Some("06-07T00:00")),
        // The clocks skip from 02:00 to 03:00, and in autumn they show that hour twice.
        (hours("02:30", "04:00"), "03-29T00:00", Some("03-29T01:00")),
        (hours("02:30", "04:00"), "10-25T00:45", Some("10-25T01:00")),
        (hours("02:30", "04:00"), "10-25T01:00", Some("10-25T01:30")),
    ];
    let instant = |text: &str| format!("2026-{text}Z").parse::<Timestamp>().unwrap();
    let elsewhere = off("soup", json!({"schedule": hours("00:01", "00:02")}));
    for (schedule, at, until) in cases {
        let campaign = json!({"type": "CAMPAIGN", "schedule": schedule});
        let member = off("cola", json!({"campaign_id": id(1).to_string()}));
        for all in [
            json!([off("cola", json!({"schedule": schedule})), elsewhere]),
            json!([campaign, member]),
        ] {
            let got = shelf(&promotions(&all), &menu(json!({})), instant(at));
            assert_eq!(got.valid_until, until.map(instant), "{all} at {at}");
        }
    }
}

#[test]
fn a_reply_that_would_be_huge_is_refused() {
    let wordy = json!({"description": {"en": "x".repeat(5_000)}, "minimum": {"amount": "99"}, "method": {"target": "ITEMS"}});
    let catalog = catalog(&promotions(&vec![ten_off(wordy); 20].into()));
    let line = |id: usize| json!({"id": id.to_string(), "unit_price": "1"});
    let products = cart(&json!({"lines": Value::from_iter((0..5_000).map(line))}));
    let prices = catalog.price_products(&products, NOW, &HashMap::new(), &Effort::full());
    assert_eq!(prices.err(), Some(PricingError::TooMuchWork));
}
