//! Seeded bundles and competing deals.

use rand::prelude::*;
use serde_json::{Value, json};

use crate::workload::{self, GROUPS, rule};

/// Each part is its quantity, whether it is paid for, and its rules.
pub(crate) fn bundle(
    number: usize,
    (kind, value): (&str, u32),
    parts: &[(u32, bool, &Value)],
) -> Value {
    let part = |&(quantity, paid, rules): &(u32, bool, &Value)| json!({"quantity": quantity, "paid": paid, "rules": rules});
    let parts: Vec<_> = parts.iter().map(part).collect();
    let mut bundle = workload::ten_percent(number, &[], &[]);
    bundle["type"] = "BUNDLE".into();
    bundle["method"] = json!({"type": kind, "value": value, "target": "ITEMS", "parts": parts});
    if kind != "PERCENTAGE" {
        bundle["method"]["currency"] = "EUR".into();
    }
    bundle
}

pub(crate) fn three_for_two(number: usize, rules: &Value) -> Value {
    bundle(number, ("PERCENTAGE", 100), &[(2, true, rules), (1, false, rules)])
}

fn competing(mut promotions: Vec<Value>) -> Vec<Value> {
    promotions.iter_mut().for_each(|promotion| promotion["one_per_unit"] = "shelf".into());
    promotions
}

/// The usual promotions, with every third a "3 for 2" or a "2 for 60.00" on the same goods.
pub(crate) fn a_third_bundles(count: usize) -> Vec<Value> {
    let mut promotions = workload::promotions(count);
    for (number, promotion) in promotions.iter_mut().enumerate().skip(1).step_by(3) {
        let rules = promotion["method"]["target_rules"].take();
        *promotion = match number / 6 % 2 {
            0 => three_for_two(number, &rules),
            _ => bundle(number, ("PRICE", 60), &[(2, false, &rules)]),
        };
    }
    competing(promotions)
}

/// Seven bundles and three sales for any order file. Each is on the products whose ids end in
/// certain digits, and most overlap with others.
pub(crate) fn for_any_shop() -> Vec<Value> {
    let ending = |endings: &[&str]| json!([rule("item.product_id", "ENDS_WITH", "TEXT", endings)]);
    let [seasonal, cups, bags, lights, tins, cakes, cards, wraps, signs] = [
        &["1"][..],
        &["2", "11", "31"],
        &["3", "12"],
        &["4", "21"],
        &["5", "22"],
        &["6", "13"],
        &["7", "41"],
        &["8", "14"],
        &["9", "15"],
    ]
    .map(ending);
    let sale = |number, percent: u32, start: &str| {
        let rules = [rule("item.product_id", "STARTS_WITH", "TEXT", &[start])];
        let mut sale = workload::ten_percent(number, &rules, &[]);
        sale["method"]["value"] = percent.into();
        sale
    };
    competing(vec![
        three_for_two(0, &seasonal),
        bundle(1, ("PERCENTAGE", 50), &[(1, true, &cups), (1, false, &cups)]),
        bundle(2, ("PRICE", 6), &[(3, false, &bags)]),
        bundle(3, ("PRICE", 10), &[(5, false, &lights)]),
        bundle(4, ("PRICE", 8), &[(1, false, &cups), (1, false, &tins), (1, false, &cakes)]),
        bundle(5, ("PERCENTAGE", 30), &[(1, false, &cards), (2, false, &wraps)]),
        bundle(6, ("PERCENTAGE", 100), &[(2, true, &signs), (1, false, &tins)]),
        sale(7, 20, "221"),
        sale(8, 15, "225"),
        sale(9, 10, "21"),
    ])
}

/// Two hundred bundles of eight parts of 100, each part on a fifth of the groups.
pub(crate) fn hardest() -> Vec<Value> {
    let mut rng = StdRng::seed_from_u64(5);
    let bundle = |number: usize| {
        let rules = [(); 8].map(|()| {
            let groups: Vec<_> =
                (0..GROUPS / 5).map(|_| format!("g{}", rng.random_range(..GROUPS))).collect();
            json!([rule("item.group_ids", "IN", "TEXT", &groups)])
        });
        let parts: Vec<_> =
            rules.iter().zip(0..).map(|(rules, nth)| (100, nth % 2 == 1, rules)).collect();
        let values = [("PERCENTAGE", 20..60), ("PRICE", 8_000..16_000), ("FIXED", 4_000..16_000)];
        let (kind, range) = values[number % 3].clone();
        bundle(number, (kind, rng.random_range(range)), &parts)
    };
    competing((0..200).map(bundle).collect())
}
