//! What a promotion will do, in plain sentences. It may be half written.

use haggle_domain::promotion::{
    Allocation, Definition, Kind, Method, Schedule, Target, Trigger, ValueType,
};
use haggle_domain::rule::{Operator, Rule};
use haggle_domain::text::list;
use jiff::civil::Time;
use maud::{Markup, html};
use rust_decimal::Decimal;

use super::form_values::last_day;
use crate::words::{capitalize, count, counted, day, moment};

const SHOWN: usize = 4;

/// "20% off items in burgers", "Buy 2 items in pizzas, get 1 item in pizzas at 50% off".
pub(crate) fn headline(definition: &Definition) -> String {
    let method = &definition.method;
    let Some(target) = method.target else { return "No discount has been chosen yet".into() };
    let free = method.value_type == Some(ValueType::Percentage)
        && method.value == Some(Decimal::ONE_HUNDRED);
    let value = match (method.value_type, method.value) {
        (Some(ValueType::Percentage), Some(percent)) => format!("{}%", percent.normalize()),
        (Some(ValueType::Fixed), Some(amount)) => money(method, amount),
        _ => "…".into(),
    };
    let each = method.value_type == Some(ValueType::Fixed)
        && method.allocation != Some(Allocation::Across);
    let targets = which(&method.target_rules);
    let benefit = match (target, method.target_quantity) {
        (Target::Items, Some(units)) if free => format!("{}{targets} free", items(units)),
        (Target::Items, Some(units)) => {
            format!("{}{targets} at {value} off{}", items(units), if each { " each" } else { "" })
        }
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
    };
    let sources = which(&method.source_rules);
    match (definition.kind, method.source_amount, method.source_quantity) {
        (Kind::Standard, ..) => capitalize(&benefit),
        (_, Some(amount), _) => {
            format!("Spend {} on items{sources}, get {benefit}", money(method, amount))
        }
        (_, _, units) => {
            format!("Buy {}{sources}, get {benefit}", units.map_or("… items".into(), items))
        }
    }
}

/// The headline, and a line for each condition.
pub(super) fn summary(definition: &Definition) -> Markup {
    let Definition { method, minimum, limits, .. } = definition;
    let at_least =
        [minimum.amount.map(|amount| money(method, amount)), minimum.quantity.map(items)];
    let at_least = list(at_least.into_iter().flatten(), "and");
    let once = method.allocation == Some(Allocation::Once)
        && definition.kind == Kind::Standard
        && method.target == Some(Target::Items);
    let lines = [
        Some(match (definition.trigger(), &definition.code) {
            (Trigger::Automatic, _) => "Applies automatically".into(),
            (Trigger::Code, Some(code)) => format!("With the code {code}"),
            (Trigger::Code, None) => "With a single-use code".into(),
        }),
        (!at_least.is_empty()).then(|| {
            format!(
                "Minimum purchase of {at_least}{}",
                if minimum.after_discounts { ", after other discounts" } else { "" }
            )
        }),
        (!definition.eligibility_rules.is_empty())
            .then(|| format!("Only when {}", list(&definition.eligibility_rules, "and"))),
        method
            .max_quantity
            .or(once.then_some(Decimal::ONE))
            .map(|units| format!("On at most {}, cheapest first", items(units))),
        method
            .max_quantity_per_item
            .map(|units| format!("On at most {} of each product", units.normalize())),
        method.max_sets.map(|sets| format!("At most {} per order", counted(sets, "time"))),
        method.max_amount.map(|amount| format!("At most {} off an order", money(method, amount))),
        method.currency.map(|currency| format!("For orders in {currency}")),
        Some(
            if definition.stackable {
                "Combines with other promotions"
            } else {
                "Does not combine: the best deal wins"
            }
            .into(),
        ),
        limits.total.map(|total| format!("For the first {}", counted(total, "order"))),
        limits.per_customer.map(|uses| {
            let each = limits.per_customer_period.map(|period| format!(" each {period}"));
            format!(
                "{} per customer{}",
                counted(uses, "use"),
                each.unwrap_or_default().to_lowercase()
            )
        }),
        limits.budget.map(|budget| format!("Until {} has been given away", money(method, budget))),
        definition.location_id.as_ref().map(|location| format!("At the location {location}")),
        (!definition.channels.is_empty())
            .then(|| format!("Through {}", list(&definition.channels, "or"))),
        Some(when(&definition.schedule)),
    ];
    html! {
        p.headline { (headline(definition)) "." }
        ul.terms { @for line in lines.into_iter().flatten() { li { (line) } } }
    }
}

fn when(schedule: &Schedule) -> String {
    let zone = schedule.zone();
    let starts = schedule.starts_at.map(|start| match zone.to_datetime(start) {
        wall if wall.time() == Time::midnight() => format!("from {}", day(wall.date())),
        _ => format!("from {}", moment(start, &zone)),
    });
    let ends = schedule.ends_at.map(|end| match last_day(end, &zone) {
        Some(last) => format!("through {}", day(last)),
        None => format!("until {}", moment(end, &zone)),
    });
    let days = (!schedule.days.is_empty())
        .then(|| format!("on {}", list(schedule.days.iter().map(|day| day.label()), "and")));
    let hours =
        (!schedule.hours.is_empty()).then(|| format!("from {}", list(&schedule.hours, "and")));
    match [days, hours, starts, ends].into_iter().flatten().collect::<Vec<_>>().join(", ") {
        any if any.is_empty() => "At any time, with no end date".into(),
        some => format!("{} ({})", capitalize(&some), zone.iana_name().unwrap_or("UTC")),
    }
}

/// " in burgers or pizzas", " of cola", " where size is over 2"; empty for everything.
fn which(rules: &[Rule]) -> String {
    let phrase = |rule: &Rule| {
        let more = rule.values.len().saturating_sub(SHOWN);
        let values = rule
            .values
            .iter()
            .take(SHOWN)
            .cloned()
            .chain((more > 0).then(|| format!("{more} more")));
        let values =
            Some(list(values, "or")).filter(|values| !values.is_empty()).unwrap_or("…".into());
        match (rule.attribute.as_str(), rule.operator) {
            ("item.group_ids", Some(Operator::In | Operator::Eq)) => format!(" in {values}"),
            ("item.group_ids", Some(Operator::NotIn | Operator::Ne)) => {
                format!(" outside {values}")
            }
            ("item.product_id", Some(Operator::In | Operator::Eq)) => format!(" of {values}"),
            _ => format!(" where {rule}"),
        }
    };
    rules.iter().map(phrase).collect::<Vec<_>>().join(" and")
}

fn items(units: Decimal) -> String {
    counted(units.normalize(), "item")
}

fn money(method: &Method, amount: Decimal) -> String {
    match method.currency {
        Some(currency) => currency.sum(amount).map_or_else(
            |_| format!("{amount}\u{a0}{currency}"),
            |sum| crate::words::money(currency, sum),
        ),
        None => count(amount),
    }
}

/// Reads as "items in …".
pub(super) fn unchosen_items() -> Rule {
    Rule { attribute: "item.group_ids".into(), operator: Some(Operator::In), ..Rule::default() }
}
