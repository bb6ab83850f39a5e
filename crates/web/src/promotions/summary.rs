//! What a promotion will do, in plain sentences. It may be half written.

use haggle_domain::promotion::{
    Allocation, Definition, Kind, PickOrder, Schedule, Target, Trigger,
};
use haggle_domain::rule::{Operator, Rule};
use haggle_domain::text::list;
use jiff::civil::Time;
use maud::{Markup, html};
use rust_decimal::Decimal;

use super::form_values::last_day;
use super::headline::{amount_in, headline, items, money, value};
use crate::words::{capitalize, counted, day, moment};

/// The headline, and a line for each condition.
pub(super) fn summary(definition: &Definition) -> Markup {
    let Definition { method, minimum, limits, .. } = definition;
    let at_least =
        [minimum.amount.map(|amount| money(method, amount)), minimum.quantity.map(items)];
    let at_least = list(at_least.into_iter().flatten(), "and");
    let once = method.allocation == Some(Allocation::Once)
        && definition.kind == Kind::Standard
        && method.target == Some(Target::Items);
    let first = if method.pick == Some(PickOrder::Dearest) { "dearest" } else { "cheapest" };
    let lines = [
        Some(match (definition.trigger(), &definition.code) {
            (Trigger::Automatic, _) if definition.campaign_id.is_some() => {
                "Applies whenever its campaign does".into()
            }
            (Trigger::Automatic, _) => "Applies automatically".into(),
            (Trigger::Code, Some(code)) => format!("With the code {code}"),
            (Trigger::Code, None) => "With a single-use code".into(),
        }),
        (!at_least.is_empty()).then(|| {
            format!(
                "Minimum purchase of {at_least}{}{}",
                if definition.minimum_with_tax { " with tax" } else { "" },
                if minimum.after_discounts { ", after other discounts" } else { "" }
            )
        }),
        (!definition.eligibility_rules.is_empty())
            .then(|| format!("Only when {}", list(&definition.eligibility_rules, "and"))),
        method
            .max_quantity
            .or(once.then_some(Decimal::ONE))
            .map(|units| format!("On at most {}, {first} first", items(units))),
        method
            .max_quantity_per_item
            .map(|units| format!("On at most {} of each product", units.normalize())),
        method.max_sets.map(|sets| format!("At most {} per order", counted(sets, "time"))),
        method.max_amount.map(|amount| format!("At most {} off an order", money(method, amount))),
        definition.currency().map(|currency| format!("For orders in {currency}")),
        combining(definition),
        limits.total.map(|total| format!("For the first {}", counted(total, "order"))),
        limits.per_customer.map(|uses| {
            let each = limits.per_customer_period.map(|period| format!(" each {period}"));
            format!(
                "{} per customer{}",
                counted(uses, "use"),
                each.unwrap_or_default().to_lowercase()
            )
        }),
        limits.budget.map(|budget| {
            format!("Until {} has been given away", amount_in(definition.currency(), budget))
        }),
        definition.location_id.as_ref().map(|location| format!("At the location {location}")),
        (!definition.channels.is_empty())
            .then(|| format!("Through {}", list(&definition.channels, "or"))),
        Some(when(&definition.schedule)),
    ];
    html! {
        p.headline { (headline(definition)) "." }
        ul.terms { @for line in lines.into_iter().flatten().chain(finer_points(definition)) { li { (line) } } }
    }
}

fn combining(definition: &Definition) -> Option<String> {
    let targets = definition.combines_with.iter().map(|target| target.to_string().to_lowercase());
    Some(match list(targets, "and") {
        _ if definition.kind == Kind::Campaign => return None,
        _ if definition.stackable => "Combines with other promotions".into(),
        none if none.is_empty() => "Does not combine: the best deal wins".into(),
        targets => format!("Combines only with discounts on {targets}"),
    })
}

fn finer_points(definition: &Definition) -> impl Iterator<Item = String> {
    let method = &definition.method;
    let tiers = method.tiers.iter().map(|tier| {
        let from =
            tier.from_amount.map(|amount| money(method, amount)).or(tier.from_quantity.map(items));
        format!("From {}: {}", from.unwrap_or("…".into()), value(method, tier.value))
    });
    let flags = [
        (method.same_product, "Each product counts alone"),
        (method.repeats, "Given again each time the requirement is met"),
        (method.skip_discounted, "Not on items that are already discounted"),
        (method.adds_up, "Adds up with other percentages"),
        (method.spread_over_set, "Shared by the whole set, so that refunds are fair"),
    ];
    let per_order =
        definition.one_per_order.iter().map(|name| format!("One “{name}” promotion per order"));
    let per_unit =
        definition.one_per_unit.iter().map(|name| format!("One “{name}” promotion per item"));
    let flags = flags.into_iter().filter(|(is_set, _)| *is_set).map(|(_, words)| words.to_owned());
    tiers.chain(flags).chain(per_order).chain(per_unit)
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

/// Reads as "items in …".
pub(super) fn unchosen_items() -> Rule {
    Rule { attribute: "item.group_ids".into(), operator: Some(Operator::In), ..Rule::default() }
}
