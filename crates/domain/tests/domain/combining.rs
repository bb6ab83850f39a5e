//! The choice among options, against trying every one of them.

use std::cmp::Reverse;
use std::collections::HashMap;

use haggle_domain::Named;
use haggle_domain::cart::Cart;
use haggle_domain::pricing::{Applied, Effort, Explain, OnConflict, PricingError, Request};
use haggle_domain::promotion::{Definition, Kind, Promotion, Target};
use rand::prelude::*;
use serde_json::{Value, json};

use crate::invariants::{for_many_shops, quote};
use crate::shop::NOW;
use crate::written::*;

fn combine(a: &Promotion, b: &Promotion) -> bool {
    let allows = |one: &Definition, other: &Definition| {
        one.stackable || one.combines_with.contains(&other.method.target.unwrap())
    };
    let (a, b) = (&a.definition, &b.definition);
    allows(a, b)
        && allows(b, a)
        && a.one_per_order.iter().all(|name| !b.one_per_order.contains(name))
}

/// What these give when nothing keeps them apart.
fn stacked(chosen: &[&Promotion], all: &[Promotion], cart: &Cart) -> Vec<Applied> {
    let freed = chosen.iter().map(|&promotion| {
        let (combines_with, one_per_order) = Default::default();
        let definition = Definition {
            stackable: true,
            combines_with,
            one_per_order,
            ..promotion.definition.clone()
        };
        Promotion { definition, ..promotion.clone() }
    });
    let campaigns =
        all.iter().filter(|promotion| promotion.definition.kind == Kind::Campaign).cloned();
    quote(&catalog(&freed.chain(campaigns).collect::<Vec<_>>()), cart, Explain::Nothing).applied
}

/// Every option's discounts, the best first. The promotions are in order of application.
fn every_option(all: &[Promotion], cart: &Cart) -> Vec<Vec<Applied>> {
    let deals = all.iter().filter(|promotion| promotion.definition.kind != Kind::Campaign);
    let (contenders, mut extras): (Vec<_>, Vec<_>) =
        deals.partition(|promotion| !stacked(&[promotion], all, cart).is_empty());
    extras.retain(|Promotion { definition: extra, .. }| {
        extra.stackable && extra.one_per_order.is_empty() && extra.one_per_unit.is_none()
    });
    let mut options = Vec::new();
    for set in 1..1_u32 << contenders.len() {
        let positions: Vec<_> = (0..contenders.len()).filter(|at| set >> at & 1 == 1).collect();
        let mut chosen: Vec<_> = positions.iter().map(|at| contenders[*at]).collect();
        let fits = |new: &Promotion| {
            positions.iter().all(|at| contenders[*at].id == new.id || combine(contenders[*at], new))
        };
        if contenders
            .iter()
            .enumerate()
            .all(|(at, promotion)| fits(promotion) == positions.contains(&at))
        {
            let stackable = chosen.iter().all(|promotion| promotion.definition.stackable);
            chosen.extend(extras.iter().filter(|extra| fits(extra)));
            let applied = stacked(&chosen, all, cart);
            let total: u64 = applied.iter().map(|given| given.amount.minor()).sum();
            options.push(((Reverse(total), !stackable, positions), applied));
        }
    }
    options.sort_by(|a, b| a.0.cmp(&b.0));
    options.into_iter().map(|(_, applied)| applied).collect()
}

#[test]
fn the_best_option_is_found_and_a_second_one_is_a_conflict() {
    for_many_shops(|seed, shop, mut promotions| {
        promotions.sort_by_key(|promotion| promotion.definition.method.target);
        for (at, promotion) in (0..)
            .zip(&mut promotions)
            .filter(|(_, promotion)| promotion.definition.kind != Kind::Campaign)
        {
            let definition = &mut promotion.definition;
            definition.priority = -at;
            if !definition.stackable && definition.one_per_unit.is_none() {
                definition.combines_with =
                    Target::ALL.iter().copied().filter(|_| shop.rng.random()).collect();
            }
        }
        let (catalog, cart) = (catalog(&promotions), shop.cart());
        let (got, options) =
            (quote(&catalog, &cart, Explain::Nothing), every_option(&promotions, &cart));
        if !got.best_deal_unproven {
            assert_eq!(got.applied, options.first().cloned().unwrap_or_default(), "seed {seed}");
        }
        let request = Request {
            cart: &cart,
            at: NOW,
            explain: Explain::Nothing,
            on_conflict: OnConflict::Reject,
        };
        let refused = catalog.quote(&request, &HashMap::new(), &Effort::full()).is_err();
        assert_eq!(refused, options.len() > 1, "seed {seed}");
        got
    });
}

fn percent_off(value: usize, product: Option<usize>, names: &[usize]) -> Value {
    let rules = product.map(|id| json!({"attribute": "item.product_id", "operator": "EQ", "data_type": "TEXT", "values": [id.to_string()]}));
    let method = json!({"type": "PERCENTAGE", "value": value.to_string(), "target": "ITEMS", "target_rules": rules.as_slice()});
    let names: Vec<_> = names.iter().map(usize::to_string).collect();
    json!({"stackable": true, "one_per_order": names, "method": method})
}

fn products(count: usize) -> Cart {
    let line = |id: usize| json!({"id": id.to_string(), "product_id": id.to_string(), "unit_price": "100"});
    cart(&json!({"lines": Value::from_iter((0..count).map(line))}))
}

#[test]
fn a_trillion_options_on_separate_lines_are_still_proven() {
    let pairs = (0..40).flat_map(|n| [10, 10 + n % 2].map(|off| percent_off(off, Some(n), &[n])));
    let quote = quote(&catalog(&promotions(&pairs.collect())), &products(40), Explain::Nothing);
    assert_eq!((quote.discount().minor(), quote.best_deal_unproven), (42_000, false));
}

#[test]
fn too_many_options_give_a_good_answer_and_say_so() {
    let triples = (0..30).flat_map(|n| [2, 3, 4].map(|off| percent_off(off, None, &[n])));
    let (catalog, cart) = (catalog(&promotions(&triples.collect())), products(5));
    let plain = quote(&catalog, &cart, Explain::Nothing);
    assert!(plain.best_deal_unproven);
    let fours: Vec<_> = (1..=30).map(|n| id(3 * n)).collect();
    assert_eq!(plain.applied.iter().map(|given| given.promotion_id).collect::<Vec<_>>(), fours);

    let request = Request {
        cart: &cart,
        at: NOW,
        explain: Explain::Nothing,
        on_conflict: OnConflict::BestDeal,
    };
    let brief = catalog.quote(&request, &HashMap::new(), &Effort::brief());
    assert_eq!(brief, Err(PricingError::TooMuchWork));
}

#[test]
fn a_loser_is_told_only_of_those_in_its_way() {
    let all = json!([percent_off(20, None, &[1]), percent_off(10, None, &[1]), ten_off(json!({}))]);
    let quote = explained(&catalog(&promotions(&all)), &products(1), &HashMap::new());
    assert_eq!(
        quote.rejected[0].message,
        r#"This offer cannot be combined with "P1", and would not save you more."#
    );
}
