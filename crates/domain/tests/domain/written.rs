//! Promotions and carts from JSON, spelt as in the API, and the quotes that they give.

use std::collections::HashMap;

use haggle_domain::cart::{AttributeValue, Attributes, Cart, CartParts, Goods, Line, Shopper};
use haggle_domain::money::Quantity;
use haggle_domain::pricing::{
    Catalog, Effort, Explain, Ledger, Listing, OnConflict, Quote, Request,
};
use haggle_domain::promotion::{Definition, Promotion, Stage, Usage};
use haggle_domain::rule::{Rule, RuleSet};
use haggle_domain::{Code, Faults, Named, PromotionId, RuleId};
use serde_json::{Value, json};
use uuid::Uuid;

use crate::shop::NOW;

pub(crate) fn text(json: &Value) -> &str {
    json.as_str().unwrap_or_default()
}

pub(crate) fn list(json: &Value) -> &[Value] {
    json.as_array().map_or(&[], Vec::as_slice)
}

pub(crate) fn id(number: usize) -> PromotionId {
    PromotionId(Uuid::from_u128(number as u128))
}

fn set(definition: &mut Definition, path: &str, json: &Value) {
    if let Some(rules) = RuleSet::ALL.iter().find(|rules| rules.field() == path) {
        *definition.rules_mut(*rules) =
            list(json).iter().map(|rule| Rule::from_json(rule).unwrap()).collect();
    } else if ["schedule", "limits", "minimum", "method"].contains(&path) {
        for (name, json) in json.as_object().unwrap() {
            set(definition, &format!("{path}.{name}"), json);
        }
    } else if !["id", "status", "usage"].contains(&path) {
        definition.set_from_json(path, json).unwrap();
    }
}

/// Active, and with its number for an id and a name, unless it says otherwise.
pub(crate) fn try_promotion(number: usize, json: &Value) -> Result<Promotion, Faults> {
    let name = [("en", format!("P{number}"))].into_iter().collect();
    let mut definition = Definition { name, ..Definition::default() };
    json.as_object().unwrap().iter().for_each(|(path, json)| set(&mut definition, path, json));
    let stage = Stage::from_name(text(&json["status"])).unwrap_or(Stage::Published);
    let currency = definition.currency();
    let spent = text(&json["usage"]["spent"]).parse().ok().zip(currency);
    let usage = Usage {
        count: json["usage"]["count"].as_u64().unwrap_or_default(),
        spent: spent.map(|(spent, currency)| currency.sum(spent).unwrap()).unwrap_or_default(),
    };
    let mut rule_ids = (0..).map(|id| RuleId(Uuid::from_u128(id)));
    let id = text(&json["id"]).parse().unwrap_or(id(number));
    let promotion = Promotion::new(id, definition.into(), stage, NOW, || rule_ids.next().unwrap())?;
    Ok(Promotion { usage, archived: json["status"] == "ARCHIVED", ..promotion })
}

/// Numbered from 1.
pub(crate) fn promotions(json: &Value) -> Vec<Promotion> {
    (1..).zip(list(json)).map(|(number, json)| try_promotion(number, json).unwrap()).collect()
}

pub(crate) fn catalog(promotions: &[Promotion]) -> Catalog {
    Catalog::new(promotions.iter().map(|promotion| Listing::new(promotion).unwrap()))
}

pub(crate) fn usage(promotions: &[Promotion]) -> HashMap<PromotionId, Usage> {
    promotions.iter().map(|promotion| (promotion.id, promotion.usage)).collect()
}

fn add_attributes(attributes: &mut Attributes, name: &str, json: &Value) {
    let value = |json: &Value| match json {
        Value::String(text) => AttributeValue::Text(text.into()),
        Value::Number(number) => AttributeValue::Number(number.to_string().parse().unwrap()),
        Value::Bool(flag) => AttributeValue::Boolean(*flag),
        _ => AttributeValue::Opaque,
    };
    match json {
        Value::Null => {}
        Value::Object(inner) => inner.iter().for_each(|(key, json)| {
            add_attributes(attributes, format!("{name}.{key}").trim_start_matches('.'), json);
        }),
        Value::Array(values) => attributes.insert(name, values.iter().map(value)).unwrap(),
        one => attributes.insert(name, [value(one)]).unwrap(),
    }
}

fn line(json: &Value, goods: Goods, price: &str) -> Line {
    let quantity = text(&json["quantity"]).parse().unwrap_or(Quantity::ONE);
    let price = text(&json[price]).parse().unwrap();
    let mut line = Line::new(text(&json["id"]).into(), goods, quantity, price);
    line.tax_rate = text(&json["tax_rate"]).parse().unwrap_or_default();
    line.discountable = json["not_discountable"] != true;
    add_attributes(&mut line.attributes, "", &json["attributes"]);
    line
}

/// In EUR, unless it says otherwise.
pub(crate) fn cart_parts(json: &Value) -> CartParts {
    let items = list(&json["lines"]).iter().map(|item| {
        let goods = Goods::Item {
            product_id: text(&item["product_id"]).into(),
            variant_id: text(&item["variant_id"]).into(),
            group_ids: list(&item["group_ids"]).iter().map(|id| text(id).into()).collect(),
        };
        line(item, goods, "unit_price")
    });
    let charges = list(&json["shipping"]).iter().map(|charge| {
        line(charge, Goods::Shipping { method: text(&charge["method"]).into() }, "price")
    });
    let mut shopper = Shopper {
        channel: text(&json["channel"]).into(),
        location_id: text(&json["location_id"]).into(),
        customer_id: text(&json["customer_id"]).parse().ok(),
        attributes: Attributes::default(),
    };
    add_attributes(&mut shopper.attributes, "", &json["attributes"]);
    CartParts {
        currency: json["currency"].as_str().unwrap_or("EUR").parse().ok(),
        shopper,
        codes: list(&json["codes"]).iter().filter_map(|code| Code::entered(text(code))).collect(),
        prices_include_tax: json["prices_include_tax"] == true,
        lines: items.chain(charges).collect(),
    }
}

pub(crate) fn cart(json: &Value) -> Cart {
    Cart::new(cart_parts(json)).unwrap()
}

/// `base` with `changes` merged in, object by object.
pub(crate) fn with(mut base: Value, changes: Value) -> Value {
    let (Value::Object(_), Value::Object(fields)) = (&base, &changes) else { return changes };
    for (name, change) in fields {
        base[name] = with(base[name].take(), change.clone());
    }
    base
}

/// A stackable 10.00 EUR off the order, unless `changes` say otherwise.
pub(crate) fn ten_off(changes: Value) -> Value {
    let method = json!({"type": "FIXED", "value": "10", "currency": "EUR", "target": "ORDER"});
    with(json!({"stackable": true, "method": method}), changes)
}

/// A cart with one line of 100.00, unless `changes` say otherwise.
pub(crate) fn hundred(changes: Value) -> Cart {
    cart(&with(json!({"lines": [{"id": "1", "unit_price": "100"}]}), changes))
}

pub(crate) fn explained(catalog: &Catalog, cart: &Cart, ledger: &dyn Ledger) -> Quote {
    let request =
        Request { cart, at: NOW, explain: Explain::Everything, on_conflict: OnConflict::BestDeal };
    catalog.quote(&request, ledger, &Effort::full()).unwrap()
}

/// `P1 10.00` for what applied and `P2 EXPIRED` for what did not, each with its code if it has one.
pub(crate) fn outcomes(catalog: &Catalog, quote: &Quote) -> Vec<String> {
    let applied = quote.applied.iter().map(|applied| {
        (Some(applied.promotion_id), &applied.code, quote.currency.format(applied.amount))
    });
    let rejected = quote.rejected.iter().map(|r| (r.promotion_id, &r.code, r.reason.to_string()));
    let write = |(id, code, what): (Option<_>, &Option<_>, String)| {
        let name = id.map(|id| catalog.get(id).unwrap().name().preferred());
        let words = [name, Option::as_deref(code), Some(&what)];
        words.into_iter().flatten().collect::<Vec<_>>().join(" ")
    };
    applied.chain(rejected).map(write).collect()
}
