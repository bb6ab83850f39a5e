//! Seeded promotions and carts.

use std::collections::BTreeMap;
use std::fmt::Write;

use anyhow::Result;
use haggle_proto as pb;
use prost_types::value::Kind;
use rand::prelude::*;
use serde_json::{Value, json};

pub(crate) const CARTS: usize = 50;
const PRODUCTS: u32 = 5_000;
pub(crate) const GROUPS: u32 = 200;
const CUSTOMER_GROUPS: u32 = 10;

pub(crate) fn rule(
    attribute: &str,
    operator: &str,
    data_type: &str,
    values: &[impl ToString],
) -> Value {
    let values: Vec<_> = values.iter().map(ToString::to_string).collect();
    json!({"attribute": attribute, "operator": operator, "data_type": data_type, "values": values})
}

pub(crate) fn is(attribute: &str, value: impl ToString) -> Value {
    rule(attribute, "EQ", "TEXT", &[value])
}

/// Automatic and stackable: 10% off each item that passes the rules.
pub(crate) fn ten_percent(
    number: usize,
    target_rules: &[Value],
    eligibility_rules: &[Value],
) -> Value {
    json!({
        "id": format!("00000000-0000-4000-8000-{number:012}"),
        "name": {"en": format!("Promotion {number}")},
        "status": "ACTIVE",
        "stackable": true,
        "eligibility_rules": eligibility_rules,
        "method": {"type": "PERCENTAGE", "value": "10", "target": "ITEMS", "allocation": "EACH", "target_rules": target_rules},
    })
}

/// Even ones target a group and odd ones a product; every third also needs a customer group.
pub(crate) fn promotions(count: usize) -> Vec<Value> {
    let mut rng = StdRng::seed_from_u64(1);
    let promotion = |number: usize| {
        let target = match number % 2 {
            0 => is("item.group_ids", format!("g{}", rng.random_range(..GROUPS))),
            _ => is("item.product_id", format!("p{}", rng.random_range(..PRODUCTS))),
        };
        let customers = number
            .is_multiple_of(3)
            .then(|| is("customer.groupId", format!("cg{}", rng.random_range(..CUSTOMER_GROUPS))));
        ten_percent(number, &[target], customers.as_slice())
    };
    (0..count).map(promotion).collect()
}

/// A quarter each: other products, other customers, codes that nobody enters, and expired ones.
pub(crate) fn bystanders(count: usize) -> Vec<Value> {
    let promotion = |n: usize| {
        let (number, our_group) =
            (1_000_000 + n, is("item.group_ids", format!("g{}", n / 4 % GROUPS as usize)));
        let mut promotion = match n % 4 {
            0 => ten_percent(number, &[is("item.product_id", format!("other{n}"))], &[]),
            1 => ten_percent(number, &[our_group], &[is("customer.id", format!("other{n}"))]),
            _ => ten_percent(number, &[our_group], &[]),
        };
        match n % 4 {
            2 => promotion["code"] = format!("CODE{n}").into(),
            3 => promotion["schedule"] = json!({"ends_at": "2020-01-01T00:00:00Z"}),
            _ => {}
        }
        promotion
    };
    (0..count).map(promotion).collect()
}

pub(crate) fn attributes(pairs: &[(&str, String)]) -> Option<prost_types::Struct> {
    let field = |(name, text): &(&str, String)| {
        (name.to_string(), prost_types::Value { kind: Some(Kind::StringValue(text.clone())) })
    };
    Some(prost_types::Struct { fields: pairs.iter().map(field).collect() })
}

/// The floor tells the carts apart by their customer.
fn request(number: usize, lines: Vec<pb::cart::Line>) -> pb::QuoteRequest {
    let attributes =
        attributes(&[("customer.groupId", format!("cg{}", number % CUSTOMER_GROUPS as usize))]);
    let cart = pb::Cart {
        currency: "EUR".into(),
        customer_id: number.to_string(),
        attributes,
        lines,
        ..Default::default()
    };
    pb::QuoteRequest { cart: Some(cart), ..Default::default() }
}

pub(crate) fn carts(count: usize, lines: usize) -> Vec<pb::QuoteRequest> {
    let mut rng = StdRng::seed_from_u64(2);
    let mut line = |number: usize| {
        let product = rng.random_range(..PRODUCTS);
        pb::cart::Line {
            id: format!("l{number}"),
            product_id: format!("p{product}"),
            group_ids: vec![format!("g{}", product % GROUPS)],
            quantity: rng.random_range(1..=3).to_string(),
            unit_price: rng.random_range(5..=99).to_string(),
            ..Default::default()
        }
    };
    (0..count).map(|number| request(number, (0..lines).map(&mut line).collect())).collect()
}

/// Every line is the same product, so that one rule can pick them all.
pub(crate) fn cart_of(product: &str, lines: usize, quantity: u32) -> pb::QuoteRequest {
    let line = |number: usize| pb::cart::Line {
        id: format!("l{number}"),
        product_id: product.into(),
        quantity: quantity.to_string(),
        unit_price: (5 + number % 90).to_string(),
        ..Default::default()
    };
    request(0, (0..lines).map(line).collect())
}

/// A month of order lines, for when no real ones are given.
pub(crate) fn made_up_orders() -> String {
    let mut rng = StdRng::seed_from_u64(3);
    let mut csv = String::from(
        "InvoiceNo,StockCode,Description,Quantity,InvoiceDate,UnitPrice,CustomerID,Country\n",
    );
    for order in 0..1_600 {
        let (time, customer) = (
            format!("2010-12-{:02} {:02}:15:00", 1 + order / 60, 8 + order % 10),
            rng.random_range(12_000..13_000),
        );
        for _ in 0..rng.random_range(1..50) {
            let (product, quantity, cents) = (
                rng.random_range(21_000..24_000),
                rng.random_range(1..25),
                rng.random_range(20..1_500),
            );
            let price = format!("{}.{:02}", cents / 100, cents % 100);
            let _ = writeln!(
                csv,
                "{},{product},MADE-UP PRODUCT {product},{quantity},{time},{price},{customer},United Kingdom",
                500_000 + order
            );
        }
    }
    csv
}

/// Five hundred baskets with attributes on every line, and a shop's worth of promotions on them.
pub(crate) fn mixed(orders: &str) -> Result<(Vec<Value>, Vec<pb::QuoteRequest>)> {
    let mut baskets = BTreeMap::<String, Vec<pb::cart::Line>>::new();
    for row in csv::Reader::from_reader(orders.as_bytes()).records() {
        let row: csv::StringRecord = row?;
        if !row[3].starts_with('-') && !row[5].starts_with('-') {
            let (lines, product) = (baskets.entry(row[0].to_owned()).or_default(), &row[1]);
            let colour = ["red", "blue", "white"][row[2].len() % 3].to_owned();
            lines.push(pb::cart::Line {
                id: format!("l{}", lines.len()),
                product_id: product.into(),
                group_ids: vec![product.chars().take(3).collect()],
                quantity: row[3].into(),
                unit_price: row[5].into(),
                tax_rate: "20".into(),
                attributes: attributes(&[
                    ("product.brand", format!("b{}", row[2].len() % 20)),
                    ("product.colour", colour),
                ]),
                ..Default::default()
            });
        }
    }
    let mut carts: Vec<_> = baskets
        .into_values()
        .step_by(3)
        .take(500)
        .enumerate()
        .map(|(n, lines)| request(n, lines))
        .collect();
    for (number, cart) in carts.iter_mut().filter_map(|request| request.cart.as_mut()).enumerate() {
        cart.shipping = vec![pb::cart::Shipping {
            id: "post".into(),
            price: "4.95".into(),
            ..Default::default()
        }];
        cart.codes
            .extend(number.is_multiple_of(4).then(|| format!("code{}", 5 + number % 10 * 10)));
    }
    let lines: Vec<_> =
        carts.iter().flat_map(|request| &request.cart).flat_map(|cart| &cart.lines).collect();
    let mut rng = StdRng::seed_from_u64(4);
    let promotions = (0..1_000)
        .filter_map(|number| Some(shop_promotion(number, lines.choose(&mut rng)?)))
        .collect();
    Ok((promotions, carts))
}

/// Of each hundred: 77 on a product, 10 codes, 5 buy-gets, 4 on a group with negated and numeric
/// rules, 2 that do not stack, 1 on the order and 1 on shipping.
fn shop_promotion(number: usize, line: &pb::cart::Line) -> Value {
    let (product, group) =
        (is("item.product_id", &line.product_id), is("item.group_ids", &line.group_ids[0]));
    let mut promotion = ten_percent(number, &[product], &[]);
    let on_order =
        |value| json!({"type": "FIXED", "value": value, "currency": "EUR", "target": "ORDER"});
    match number % 100 {
        kind if kind % 10 == 5 => {
            (promotion["code"], promotion["method"]) = (format!("CODE{number}").into(), on_order(5))
        }
        0..=4 => {
            promotion["type"] = "BUY_GET".into();
            promotion["method"] = json!({"type": "PERCENTAGE", "value": 100, "target": "ITEMS", "source_quantity": 5, "target_quantity": 1, "source_rules": [group], "target_rules": [group]});
        }
        6..=9 => {
            promotion["method"]["target_rules"] = json!([
                group,
                rule("product.colour", "NE", "TEXT", &["red"]),
                rule("item.unit_price", "GTE", "NUMBER", &[2])
            ])
        }
        10 | 11 => {
            promotion["stackable"] = false.into();
            promotion["method"]["target_rules"] =
                json!([rule("product.brand", "NOT_IN", "TEXT", &[format!("b{}", number % 20)])]);
            promotion["eligibility_rules"] =
                json!([rule("order.subtotal", "GT", "NUMBER", &[number])]);
        }
        12 => {
            (promotion["minimum"], promotion["method"]) =
                (json!({"amount": 100 + number}), on_order(10))
        }
        13 => {
            promotion["minimum"] = json!({"amount": number, "after_discounts": true});
            promotion["method"] = json!({"type": "PERCENTAGE", "value": 100, "currency": "EUR", "target": "SHIPPING"});
        }
        _ => {}
    }
    promotion
}
