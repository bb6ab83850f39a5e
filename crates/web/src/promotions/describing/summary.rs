//! What a promotion will do, in plain sentences. It may be half written.

use haggle_domain::promotion::{
    Allocation, Definition, Kind, MethodType, PickOrder, Schedule, Target, Trigger,
};
use haggle_domain::text::list;
use jiff::civil::Time;
use maud::{Markup, html};
use rust_decimal::Decimal;

use super::headline::{amount_in, headline, items, money, value};
use crate::range::last_day;
use crate::words::{capitalize, counted, day, moment};

/// The headline, and a line for each condition.
pub(crate) fn summary(definition: &Definition) -> Markup {
    let lines = tiers(definition)
        .chain(conditions(definition))
        .chain(caps(definition))
        .chain(combining(definition))
        .chain(finer_points(definition))
        .chain(limits_and_place(definition))
        .chain([when(&definition.schedule)]);
    html! {
        p.headline { (headline(definition)) "." }
        ul.terms { @for line in lines { li { (line) } } }
    }
}

fn tiers(definition: &Definition) -> impl Iterator<Item = String> {
    let method = &definition.method;
    let off = if method.method_type() == Some(MethodType::Price) { "" } else { " off" };
    method.tiers.iter().map(move |tier| {
        let from =
            tier.from_amount.map(|amount| money(method, amount)).or(tier.from_quantity.map(items));
        format!("From {}: {}{off}", from.unwrap_or("…".into()), value(method, tier.value))
    })
}

fn conditions(definition: &Definition) -> impl Iterator<Item = String> {
    let Definition { method, minimum, .. } = definition;
    let at_least =
        [minimum.amount.map(|amount| money(method, amount)), minimum.quantity.map(items)];
    let at_least = list(at_least.into_iter().flatten(), "and");
    let counted = [
        definition.minimum_with_tax.then_some(" with tax"),
        minimum.after_discounts.then_some(" after other discounts"),
    ];
    let counted: String = counted.into_iter().flatten().collect();
    let of_targets = definition.kind == Kind::Standard
        && method.target == Some(Target::Items)
        && !method.target_rules.is_empty();
    let of_what = if of_targets { " of those items" } else { "" };
    let in_campaign = definition.campaign_id.is_some();
    let lines = [
        Some(match (definition.trigger(), &definition.code) {
            (Trigger::Automatic, _) if in_campaign => "Applies whenever its campaign does".into(),
            (Trigger::Automatic, _) => "Applies automatically".into(),
            (Trigger::Code, Some(code)) => format!("With the code {code}"),
            (Trigger::Code, None) => "With a single-use code".into(),
        }),
        definition
            .holdout_percent
            .map(|percent| format!("Kept from a random {percent}% of customers")),
        (in_campaign && definition.trigger() == Trigger::Code)
            .then(|| "Only while its campaign applies".into()),
        (!at_least.is_empty()).then(|| format!("Minimum purchase of {at_least}{of_what}{counted}")),
        (!method.tiers.is_empty() && !counted.is_empty())
            .then(|| format!("Tiers are measured{counted}")),
    ];
    let rules = definition.eligibility_rules.iter();
    lines
        .into_iter()
        .flatten()
        .chain(rules.map(|rule| format!("Only when {}", rule.in_words(false))))
}

fn caps(definition: &Definition) -> impl Iterator<Item = String> {
    let method = &definition.method;
    let once = method.allocation == Some(Allocation::Once);
    let once_on_items =
        once && definition.kind == Kind::Standard && method.target == Some(Target::Items);
    let first = if method.pick == Some(PickOrder::Dearest) { "dearest" } else { "cheapest" };
    let lines = [
        method
            .max_quantity
            .or(once_on_items.then_some(Decimal::ONE))
            .map(|units| format!("On at most {}, {first} first", items(units))),
        method.max_quantity_per_item.map(|units| {
            format!("On at most {} of each product, {first} first", units.normalize())
        }),
        (once && method.target == Some(Target::Shipping))
            .then(|| "On the cheapest shipping charge only".into()),
        (method.target == Some(Target::Shipping)
            && method.allocation == Some(Allocation::Each)
            && method.method_type() != Some(MethodType::Percentage))
        .then(|| "On each shipping charge".into()),
        method.max_sets.map(|sets| format!("At most {} per order", counted(sets, "time"))),
        method.max_amount.map(|amount| format!("At most {} off an order", money(method, amount))),
        definition.currency().map(|currency| format!("For orders in {currency}")),
    ];
    lines.into_iter().flatten()
}

fn limits_and_place(definition: &Definition) -> impl Iterator<Item = String> {
    let limits = &definition.limits;
    let each = limits.per_customer_period.map(|period| format!(" each {period}").to_lowercase());
    let lines = [
        limits.total.map(|total| format!("For the first {}", counted(total, "order"))),
        limits.per_customer.map(|uses| {
            format!("{} per customer{}", counted(uses, "use"), each.unwrap_or_default())
        }),
        limits.budget.map(|budget| {
            format!("Until {} has been given away", amount_in(definition.currency(), budget))
        }),
        definition.location_id.as_ref().map(|location| format!("At the location {location}")),
        (!definition.channels.is_empty())
            .then(|| format!("Through {}", list(&definition.channels, "or"))),
    ];
    lines.into_iter().flatten()
}

fn combining(definition: &Definition) -> Option<String> {
    let targets = definition.combines_with.iter().map(|target| match target {
        Target::Items => "items",
        Target::Order => "the order",
        Target::Shipping => "shipping",
    });
    Some(match list(targets, "and") {
        _ if definition.kind == Kind::Campaign => return None,
        _ if definition.stackable => "Combines with other promotions".into(),
        none if none.is_empty() => "Does not combine: the best deal wins".into(),
        targets => format!("Combines only with discounts on {targets}"),
    })
}

fn finer_points(definition: &Definition) -> impl Iterator<Item = String> {
    let method = &definition.method;
    let alone = match definition.kind {
        Kind::Bundle => "A set is all of one product",
        _ => "Each product counts alone",
    };
    let flags = [
        (method.same_product, alone),
        (method.repeats, "Given again each time the requirement is met"),
        (method.skip_discounted, "Not on what is already discounted"),
        (method.adds_up, "Adds up with other percentages"),
        (method.spread_over_set, "Shared by the whole set, so that refunds are fair"),
        (definition.tax_inclusive, "The amount off includes tax"),
    ];
    let per_order =
        definition.one_per_order.iter().map(|name| format!("One “{name}” promotion per order"));
    let per_unit = definition
        .one_per_unit
        .iter()
        .map(|name| format!("Competes for items with other “{name}” deals: the cheapest mix wins"));
    let priority = (definition.priority != 0).then(|| format!("Priority {}", definition.priority));
    let flags = flags.into_iter().filter(|(is_set, _)| *is_set).map(|(_, words)| words.to_owned());
    per_unit.chain(per_order).chain(flags).chain(priority)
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
