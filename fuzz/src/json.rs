//! Promotions, carts and rules as JSON, all the way to their price.

use std::collections::HashMap;

use haggle_api::files;
use haggle_app::{QuoteRequest, read_offline};
use haggle_domain::money::Amount;
use haggle_domain::pricing::{Catalog, Effort, Explain, Listing, Request};
use haggle_domain::promotion::Promotion;
use haggle_domain::rule::Rule;
use jiff::Timestamp;
use serde_json::{Value, json};

/// Between a file of promotions and a request.
const SEPARATOR: u8 = 0x1e;

pub(crate) fn promotions_and_cart(input: &[u8]) -> Option<()> {
    let mut parts = input.splitn(2, |byte| *byte == SEPARATOR);
    let (promotions, request) = (parts.next()?, parts.next().unwrap_or(crate::CART));
    let request = files::read_quote_request(request);
    price(&import(promotions)?, &request.ok()?)
}

/// A list of rules, tried on the cart and on its lines.
pub(crate) fn rules(input: &[u8]) -> Option<()> {
    let rules: Vec<Value> = serde_json::from_slice(input).ok()?;
    for rule in rules.iter().filter_map(|rule| Rule::from_json(rule).ok()) {
        assert_eq!(
            Rule::from_json(&rule.to_json()).as_ref(),
            Ok(&rule),
            "{rule} is stored as another"
        );
    }
    let request = files::read_quote_request(crate::CART).ok()?;
    let try_as = |(eligibility, targets): (&[Value], &[Value])| {
        let promotion = json!({
            "name": {"en": "Rules"},
            "eligibility_rules": eligibility,
            "method": {"type": "PERCENTAGE", "value": 10, "target": "ITEMS", "target_rules": targets},
        });
        price(&import(promotion.to_string().as_bytes())?, &request)
    };
    try_as((&rules, &[])).or(try_as((&[], &rules)))
}

/// What is accepted must survive an export.
fn import(file: &[u8]) -> Option<Vec<Promotion>> {
    let read = |file| files::read_promotions(file).and_then(read_offline);
    let promotions = read(file).ok()?;
    let exported = files::write_promotions(&promotions).expect("promotions can be exported");
    let again = read(exported.as_bytes()).expect("an export can be imported");
    assert_eq!(files::write_promotions(&again).ok().as_ref(), Some(&exported));
    Some(promotions)
}

/// An explained quote tries every promotion, so it checks the index that a plain one goes by.
fn price(promotions: &[Promotion], asked: &QuoteRequest) -> Option<()> {
    let listings: Result<Vec<_>, _> = promotions.iter().map(Listing::new).collect();
    let catalog = Catalog::new(listings.ok()?);
    let usage: HashMap<_, _> =
        promotions.iter().map(|promotion| (promotion.id, promotion.usage)).collect();
    let at = asked.at.unwrap_or(Timestamp::constant(1_780_000_000, 0));
    let quote = |explain| {
        let request = Request { cart: &asked.cart, at, explain, on_conflict: asked.on_conflict };
        catalog.quote(&request, &usage, &Effort::brief()).ok()
    };
    let (plain, explained) = (quote(Explain::Nothing)?, quote(Explain::Everything)?);
    assert_eq!(plain.applied, explained.applied);
    for applied in &plain.applied {
        assert_eq!(applied.shares.iter().map(|share| share.amount).sum::<Amount>(), applied.amount);
    }
    assert_eq!(plain.total() + plain.discount(), plain.subtotal() + plain.shipping_subtotal());
    let written = files::write_quote(&explained).expect("a quote can be written");
    serde_json::from_str::<Value>(&written).expect("a quote is written as JSON");
    Some(())
}

fn worked_cases() -> impl Iterator<Item = Value> {
    let files = [
        include_str!("../../tests/data/worked.jsonl"),
        include_str!("../../tests/data/deals.jsonl"),
    ];
    files.into_iter().flat_map(str::lines).filter_map(|line| serde_json::from_str(line).ok())
}

pub(crate) fn cases() -> Vec<Vec<u8>> {
    let joined =
        |case: Value| format!("{}{}{}", case["promotions"], char::from(SEPARATOR), case["request"]);
    let every_field = include_bytes!("../../tests/data/every-field.json");
    worked_cases().map(|case| joined(case).into()).chain([every_field.into()]).collect()
}

pub(crate) fn rules_of_cases() -> Vec<Vec<u8>> {
    let promotions = worked_cases().filter_map(|case| case["promotions"].as_array().cloned());
    let lists = promotions.flatten().flat_map(|promotion| {
        [promotion["eligibility_rules"].clone(), promotion["method"]["target_rules"].clone()]
    });
    lists.filter(Value::is_array).map(|rules| rules.to_string().into()).collect()
}
