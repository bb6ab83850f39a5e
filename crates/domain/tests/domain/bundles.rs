//! Bundles and competing deals, beyond the worked cases. The search has brute force of its own.

use std::collections::HashMap;

use haggle_domain::cart::Cart;
use haggle_domain::pricing::{Catalog, Effort, Explain, OnConflict, PricingError, Quote, Request};
use rand::prelude::*;
use serde_json::{Value, json};

use crate::shop::NOW;
use crate::written::*;

fn in_groups(groups: &[&str]) -> Value {
    json!([{"attribute": "item.group_ids", "operator": "IN", "data_type": "TEXT", "values": groups}])
}

/// Stackable, and on items.
fn offer(kind: &str, value: impl ToString, changes: Value) -> Value {
    ten_off(with(
        json!({"method": {"type": kind, "value": value.to_string(), "target": "ITEMS"}}),
        changes,
    ))
}

fn bundle(kind: &str, value: impl ToString, parts: Value) -> Value {
    offer(kind, value, json!({"type": "BUNDLE", "method": {"parts": parts}}))
}

fn three_for_two() -> Value {
    bundle("PERCENTAGE", 100, json!([{"quantity": 2, "paid": true}, {"quantity": 1}]))
}

fn on_shelf(promotion: Value) -> Value {
    with(promotion, json!({"one_per_unit": "shelf"}))
}

/// Each line is its quantity, its price and its id, which is also its product and its group.
fn basket(lines: &[(u32, &str, &str)]) -> Cart {
    let line = |&(quantity, price, id): &(u32, &str, &str)| json!({"id": id, "product_id": id, "group_ids": [id], "quantity": quantity.to_string(), "unit_price": price});
    cart(&json!({"lines": Value::from_iter(lines.iter().map(line))}))
}

fn quote(deals: Value, cart: &Cart) -> Quote {
    explained(&catalog(&promotions(&deals)), cart, &HashMap::new())
}

/// `2 × (1 tea, 2 tea paid)`.
fn sets(quote: &Quote) -> Vec<String> {
    let sets = quote.applied.iter().flat_map(|applied| &applied.sets).map(|set| {
        let lines = set.lines.iter().map(|set_line| {
            format!(
                "{} {}{}",
                set_line.quantity,
                quote.lines[set_line.line].id,
                if set_line.paid { " paid" } else { "" }
            )
        });
        format!("{} × ({})", set.count, lines.collect::<Vec<_>>().join(", "))
    });
    sets.collect()
}

fn hints(quote: &Quote) -> Vec<String> {
    let hints = quote.hints.iter().map(|hint| {
        let ids = [&hint.product_ids[..], &hint.group_ids].concat().join(" ");
        format!("{} {} {ids}", hint.kind, hint.missing_quantity.unwrap())
    });
    hints.collect()
}

#[test]
fn sets_that_are_alike_are_listed_once_with_their_count() {
    let cart = basket(&[(1_000_000, "2", "tea"), (2, "1", "mug")]);
    let quote = quote(json!([three_for_two()]), &cart);
    assert_eq!(
        sets(&quote),
        ["1 × (1 mug, 1 mug paid, 1 tea paid)", "333333 × (1 tea, 2 tea paid)"]
    );
    assert_eq!(quote.discount().minor(), 66_666_700);
}

#[test]
fn the_largest_cart_is_spread_to_the_minor_unit() {
    let cart = basket(&[(999_999, "3333333.3333", "a"), (1_000_000, "6666666.6667", "b")]);
    let parts = json!([{"quantity": 1, "rules": in_groups(&["a"])}, {"quantity": 1, "rules": in_groups(&["b"])}]);
    let quote = quote(
        json!([
            on_shelf(bundle("PERCENTAGE", 30, parts)),
            on_shelf(offer("PERCENTAGE", 1, json!({})))
        ]),
        &cart,
    );
    let shares: Vec<_> = quote.applied[0].shares.iter().map(|share| share.amount.minor()).collect();
    assert_eq!(shares, [99_999_899_999_000, 199_999_800_001_000]);
    assert!(!quote.best_deal_unproven);
}

#[test]
fn a_hint_names_what_the_spare_units_lack() {
    let part = |group, paid| json!({"quantity": 1, "paid": paid, "rules": in_groups(&[group])});
    let gift = bundle(
        "PERCENTAGE",
        100,
        json!([part("laptop", true), part("bag", true), part("mouse", false)]),
    );
    let pairs = with(
        bundle("PRICE", 5, json!([{"quantity": 3}])),
        json!({"method": {"same_product": true}}),
    );
    let once = with(three_for_two(), json!({"method": {"max_sets": 1}}));
    let sale = offer("PERCENTAGE", 10, json!({}));
    let cases = [
        (json!([gift]), basket(&[(1, "9", "laptop")]), &["COMPLETE_SET 2 bag mouse"][..]),
        (
            json!([gift]),
            basket(&[(2, "9", "laptop"), (2, "5", "bag"), (1, "2", "mouse")]),
            &["CLAIM 1 mouse"],
        ),
        (json!([gift]), basket(&[(1, "9", "tea")]), &[]),
        (json!([pairs]), basket(&[(1, "9", "tea"), (2, "3", "mug")]), &["COMPLETE_SET 1 mug"]),
        (json!([three_for_two()]), basket(&[(4, "9", "tea")]), &["COMPLETE_SET 2 "]),
        (json!([once]), basket(&[(5, "9", "tea")]), &[]),
        (
            json!([on_shelf(three_for_two()), on_shelf(sale)]),
            basket(&[(5, "9", "tea")]),
            &["CLAIM 1 "],
        ),
    ];
    for (deals, cart, want) in cases {
        assert_eq!(hints(&quote(deals.clone(), &cart)), want, "{deals}");
    }
}

#[test]
fn a_deal_that_loses_its_units_is_told_who_got_them() {
    let sale = |percent, groups| {
        offer("PERCENTAGE", percent, json!({"method": {"target_rules": in_groups(groups)}}))
    };
    let deals =
        [sale(30, &["tea"][..]), sale(20, &["mug"]), sale(15, &["pot"]), sale(10, &["tea", "mug"])];
    let cart = basket(&[(1, "9", "tea"), (1, "9", "mug"), (1, "9", "pot")]);
    let message = &quote(deals.map(on_shelf).into(), &cart).rejected[0].message;
    assert!(message.contains(r#"went to "P1" and "P2","#), "{message}");
}

/// A dozen overlapping deals, and a cart with no two prices alike.
fn tangle(seed: u64, lines: usize) -> (Vec<Value>, Vec<Value>) {
    const GROUPS: [&str; 8] = ["a", "b", "c", "d", "e", "f", "g", "h"];
    let random = &mut StdRng::seed_from_u64(seed);
    let deal = |number: u32| {
        let [some, others] =
            [(); 2].map(|()| in_groups(&GROUPS.sample(random, 2).copied().collect::<Vec<_>>()));
        on_shelf(match number % 4 {
            0 => bundle(
                "PERCENTAGE",
                100,
                json!([{"quantity": 2, "paid": true, "rules": some}, {"quantity": 1, "rules": some}]),
            ),
            1 => bundle(
                "PRICE",
                25 + number,
                json!([{"quantity": 2, "rules": some}, {"quantity": 2, "rules": others}]),
            ),
            2 => bundle(
                "FIXED",
                6,
                json!([{"quantity": 1, "paid": true, "rules": some}, {"quantity": 1, "rules": others}]),
            ),
            _ => offer("PERCENTAGE", 10 + number, json!({"method": {"target_rules": some}})),
        })
    };
    let deals = (0..12).map(deal).collect();
    let line = |number: usize| {
        let (quantity, price) = (random.random_range(1..=3), random.random_range(10_000..200_000));
        let price = format!("{}.{:04}", price / 10_000, price % 10_000);
        json!({"id": number.to_string(), "group_ids": [GROUPS.choose(random)], "quantity": quantity.to_string(), "unit_price": price})
    };
    (deals, (0..lines).map(line).collect())
}

fn price(
    catalog: &Catalog,
    lines: &[Value],
    explain: Explain,
    effort: Effort,
) -> Result<Quote, PricingError> {
    let cart = &cart(&json!({"lines": lines}));
    let request = Request { cart, at: NOW, explain, on_conflict: OnConflict::BestDeal };
    catalog.quote(&request, &HashMap::new(), &effort)
}

#[test]
fn neither_the_lane_nor_the_order_nor_explaining_changes_a_division() {
    let mut too_long_for_brief = 0;
    for seed in 0..12 {
        let (deals, mut lines) = tangle(seed, 8 + 2 * usize::try_from(seed).unwrap());
        let mut deals = promotions(&deals.into());
        let full = price(&catalog(&deals), &lines, Explain::Nothing, Effort::full()).unwrap();
        assert!(!full.best_deal_unproven && !sets(&full).is_empty(), "seed {seed}");
        match price(&catalog(&deals), &lines, Explain::Nothing, Effort::brief()) {
            Ok(brief) => assert_eq!(brief, full, "seed {seed}"),
            Err(_) => too_long_for_brief += 1,
        }
        lines.shuffle(&mut StdRng::seed_from_u64(seed));
        deals.reverse();
        let other = price(&catalog(&deals), &lines, Explain::Everything, Effort::full()).unwrap();
        assert_eq!((sets(&other), other.discount()), (sets(&full), full.discount()), "seed {seed}");
    }
    assert!((1..8).contains(&too_long_for_brief), "{too_long_for_brief}");
}

#[test]
fn a_hard_basket_gets_a_good_answer_and_says_that_it_is_unproven() {
    let (deals, lines) = tangle(0, 1_000);
    let competing = catalog(&promotions(&deals.clone().into()));
    assert_eq!(
        price(&competing, &lines, Explain::Nothing, Effort::brief()),
        Err(PricingError::TooMuchWork)
    );
    let quote = price(&competing, &lines, Explain::Nothing, Effort::full()).unwrap();
    assert!(quote.best_deal_unproven);

    let bundles = deals.into_iter().filter(|deal| deal["type"] == "BUNDLE");
    let apart = bundles.map(|deal| with(deal, json!({"one_per_unit": null})));
    let in_turn =
        price(&catalog(&promotions(&apart.collect())), &lines, Explain::Nothing, Effort::full());
    assert!(quote.discount() > in_turn.unwrap().discount());
}

#[test]
fn a_reason_says_when_an_item_does_not_count_because_it_costs_nothing() {
    let parts =
        ["main", "side", "drink"].map(|group| json!({"quantity": 1, "rules": in_groups(&[group])}));
    let meal = bundle("PRICE", 9, json!(parts));
    let method = json!({"source_rules": in_groups(&["main"]), "source_quantity": "1",
        "target_rules": in_groups(&["drink"]), "target_quantity": "1"});
    let free_drink = offer("PERCENTAGE", 100, json!({"type": "BUY_GET", "method": method}));
    for (deal, lines, blames_the_free_item) in [
        (&meal, &[(1, "8", "main"), (1, "3", "side"), (1, "0", "drink")][..], true),
        (&on_shelf(meal.clone()), &[(1, "8", "main"), (1, "3", "side"), (1, "0", "drink")], true),
        (&meal, &[(1, "8", "main"), (1, "0", "drink")], false),
        (&free_drink, &[(1, "8", "main"), (1, "0", "drink")], true),
        (&free_drink, &[(1, "0", "main"), (1, "2", "drink")], true),
        (&free_drink, &[(1, "8", "main"), (1, "0", "side")], false),
    ] {
        let quote = quote(json!([deal]), &basket(lines));
        let message = &quote.rejected[0].message;
        assert_eq!(message.contains("costs nothing"), blames_the_free_item, "{lines:?}: {message}");
    }
}
