//! What a quote says to add.

use haggle_domain::pricing::Hint;
use serde_json::{Value, json};

use crate::written::*;

fn on(attribute: &str, value: &str) -> Value {
    json!({"attribute": attribute, "operator": "EQ", "data_type": "TEXT", "values": [value]})
}

/// Each line is a product, its quantity and its unit price.
fn hints(all: Value, lines: &[(&str, &str, &str)]) -> Vec<Hint> {
    let line = |(id, units, price): &(&str, &str, &str)| json!({"id": id, "product_id": id, "quantity": units, "unit_price": price});
    let (all, cart) =
        (promotions(&all), cart(&json!({"lines": Value::from_iter(lines.iter().map(line))})));
    explained(&catalog(&all), &cart, &usage(&all)).hints
}

fn messages(all: Value, lines: &[(&str, &str, &str)]) -> Vec<String> {
    hints(all, lines).into_iter().map(|hint| format!("{} {}", hint.kind, hint.message)).collect()
}

fn buy_get(buy: &str, get: &str) -> Value {
    let method = json!({"type": "PERCENTAGE", "value": "100", "target": "ITEMS", "source_quantity": buy, "target_quantity": get});
    json!({"type": "BUY_GET", "stackable": true, "method": method})
}

fn tiers(changes: Value) -> Value {
    let tiers =
        json!([{"from_quantity": "3", "value": "10"}, {"from_quantity": "6", "value": "15"}]);
    let method =
        json!({"type": "PERCENTAGE", "currency": "EUR", "target": "ITEMS", "tiers": tiers});
    with(json!({"stackable": true, "method": method}), changes)
}

#[test]
fn a_claim_counts_only_units_that_are_already_earned() {
    let with_units = |units| messages(json!([buy_get("2", "2")]), &[("tea", units, "3")]).concat();
    assert_eq!(with_units("1"), "COMPLETE_SET Add 1 more qualifying item to get this offer.");
    assert_eq!(with_units("2"), "CLAIM Add 2 more qualifying items to get them free.");
    assert_eq!(with_units("3"), "CLAIM Add 1 more qualifying item to get it free.");
    assert_eq!([with_units("4"), with_units("5")], ["", ""]);
    assert_eq!(with_units("6"), "CLAIM Add 2 more qualifying items to get them free.");
}

#[test]
fn the_next_tier_is_named_with_the_nearest_product() {
    let by_product = json!([tiers(json!({"method": {"same_product": true}}))]);
    let hint = hints(by_product, &[("ale", "3", "2"), ("gin", "5", "20")]).remove(0);
    assert_eq!(hint.message, "Add 1 more qualifying item to get 15% off.");
    assert_eq!(hint.product_ids, ["gin"]);
}

#[test]
fn one_that_lost_or_has_no_more_to_give_has_no_hint() {
    let four = [("gin", "4", "25")];
    assert_eq!(hints(json!([tiers(json!({}))]), &four).len(), 1);
    let better = json!({"stackable": false, "method": {"value": "50"}});
    for all in [
        json!([tiers(json!({"method": {"max_amount": "10"}}))]),
        json!([tiers(json!({"limits": {"budget": "10"}}))]),
        json!([tiers(json!({"channels": ["kiosk"]}))]),
        json!([tiers(json!({})), ten_off(better)]),
    ] {
        assert_eq!(hints(all.clone(), &four), [], "{all}");
    }
}

#[test]
fn the_twenty_nearest_are_given_with_claims_first() {
    let from = |n: usize| ten_off(json!({"minimum": {"amount": (200 - n).to_string()}}));
    let all = (1..=30).map(from).chain([with(buy_get("1", "1"), json!({"priority": -1}))]);
    let got: Vec<_> =
        hints(all.collect(), &[("tea", "1", "100")]).iter().map(|hint| hint.promotion_id).collect();
    assert_eq!(got, (12..=31).rev().map(id).collect::<Vec<_>>());
}

#[test]
fn the_ids_are_those_that_the_rules_ask_for_as_they_were_written() {
    let rules = json!([
        {"any_of": [with(on("item.group_ids", "Tea"), json!({"ignore_case": true})), on("item.variant_id", "large")]},
        {"none_of": [on("item.product_id", "matcha")]},
        with(on("item.group_ids", "sale"), json!({"operator": "NE"})),
    ]);
    let gift = with(buy_get("1", "1"), json!({"method": {"target_rules": rules}}));
    let Hint { product_ids, variant_ids, group_ids, .. } =
        hints(json!([gift]), &[("pot", "1", "9")]).remove(0);
    assert_eq!([product_ids, variant_ids, group_ids], [vec![], vec!["large"], vec!["Tea"]]);
}
