//! What a promotion gives, in one sentence. It may be half written.

use haggle_domain::money::Currency;
use haggle_domain::promotion::{
    Allocation, Definition, Kind, Method, MethodType, Target, ValueType,
};
use haggle_domain::rule::which_items;
use haggle_domain::text::list;
use rust_decimal::Decimal;

use crate::words::{capitalize, count, counted};

/// "20% off items in burgers", "Buy 2 items in pizzas, get 1 item in pizzas at 50% off".
pub(crate) fn headline(definition: &Definition) -> String {
    let method = &definition.method;
    let Some(target) = method.target else {
        return match definition.kind {
            Kind::Campaign => "A campaign: the promotions that join it share its conditions".into(),
            _ => "No discount has been chosen yet".into(),
        };
    };
    let (benefit, sources) = (benefit(method, target), which_items(&method.source_rules));
    match (definition.kind, method.source_amount, method.source_quantity) {
        (Kind::Standard | Kind::Campaign, ..) => capitalize(&benefit),
        (Kind::Bundle, ..) => capitalize(&bundle(method)),
        (_, Some(amount), _) if method.repeats => {
            format!("For every {} spent on items{sources}, get {benefit}", money(method, amount))
        }
        (_, Some(amount), _) => {
            format!("Spend {} on items{sources}, get {benefit}", money(method, amount))
        }
        (_, _, units) => {
            format!("Buy {}{sources}, get {benefit}", units.map_or("… items".into(), items))
        }
    }
}

pub(crate) fn value(method: &Method, value: Option<Decimal>) -> String {
    match (method.method_type(), value) {
        (Some(MethodType::Percentage), Some(percent)) => format!("{}%", percent.normalize()),
        (Some(_), Some(amount)) => money(method, amount),
        _ => "…".into(),
    }
}

fn is_free(method: &Method) -> bool {
    method.value_type == Some(ValueType::Percentage) && method.value == Some(Decimal::ONE_HUNDRED)
}

fn is_for_one(method: &Method) -> bool {
    let once = method.allocation == Some(Allocation::Once)
        && method.source_quantity.or(method.source_amount).is_none();
    method.max_quantity.map_or(once, |units| units == Decimal::ONE)
}

/// "3 items in wine for 20.00 EUR", "buy 2 items, get 1 item free".
fn bundle(method: &Method) -> String {
    let [paid, got] = [true, false].map(|paid| {
        let parts = method.parts.iter().filter(|part| part.paid == paid);
        list(parts.map(|part| items(part.quantity.into()) + &which_items(&part.rules)), "and")
    });
    let got = if got.is_empty() { "…".into() } else { got };
    let value = value(method, method.value);
    let benefit = match method.method_type() {
        Some(MethodType::Price) => format!("{got} for {value}"),
        _ if is_free(method) => format!("{got} free"),
        _ => format!("{value} off {got}"),
    };
    if paid.is_empty() { benefit } else { format!("buy {paid}, get {benefit}") }
}

fn benefit(method: &Method, target: Target) -> String {
    let (free, is_price) = (is_free(method), method.method_type() == Some(MethodType::Price));
    let bound = match (method.tiers.len(), is_price) {
        (0 | 1, _) => "",
        (_, true) => "as little as ",
        (_, false) => "up to ",
    };
    let values = method.tiers.iter().filter_map(|tier| tier.value).chain(method.value);
    let value =
        format!("{bound}{}", value(method, if is_price { values.min() } else { values.max() }));
    let each = (is_price || method.value_type == Some(ValueType::Fixed))
        && method.allocation != Some(Allocation::Across);
    let targets = which_items(&method.target_rules);
    match (target, method.target_quantity) {
        (Target::Items, units) if is_price => {
            let each = if each { "each" } else { "in all" };
            format!("{}{targets} for {value} {each}", units.map_or("items".into(), items))
        }
        (Target::Order, _) if is_price => format!("the order's items{targets} for {value}"),
        (Target::Shipping, _) if is_price => format!("shipping{targets} for {value}"),
        (Target::Items, Some(units)) if free => format!("{}{targets} free", items(units)),
        (Target::Items, Some(units)) => {
            format!("{}{targets} at {value} off{}", items(units), if each { " each" } else { "" })
        }
        (Target::Items, None) if is_for_one(method) && free => format!("1 item{targets} free"),
        (Target::Items, None) if is_for_one(method) => format!("{value} off 1 item{targets}"),
        (Target::Items, None) if free => {
            format!("{}items{targets} free", if targets.is_empty() { "all " } else { "" })
        }
        (Target::Items, None) if each => format!("{value} off each item{targets}"),
        (Target::Items, None) => {
            format!("{value} off {}items{targets}", if targets.is_empty() { "all " } else { "" })
        }
        (Target::Order, _) if targets.is_empty() => format!("{value} off the order"),
        (Target::Order, _) => format!("{value} off the order's items{targets}"),
        (Target::Shipping, _) if free => format!("free shipping{targets}"),
        (Target::Shipping, _) => format!("{value} off shipping{targets}"),
    }
}

pub(crate) fn items(units: Decimal) -> String {
    counted(units.normalize(), "item")
}

pub(crate) fn money(method: &Method, amount: Decimal) -> String {
    amount_in(method.currency, amount)
}

pub(crate) fn amount_in(currency: Option<Currency>, amount: Decimal) -> String {
    match currency {
        Some(currency) => currency.sum(amount).map_or_else(
            |_| format!("{amount}\u{a0}{currency}"),
            |sum| crate::words::money(currency, sum),
        ),
        None => count(amount),
    }
}
