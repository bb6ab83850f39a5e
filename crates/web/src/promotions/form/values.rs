//! A promotion as the values of its form.

use haggle_domain::Named;
use haggle_domain::promotion::{Allocation, Definition, Kind, Method, Target, ValueType};
use haggle_domain::rule::RuleSet;
use jiff::civil::Time;
use rust_decimal::Decimal;

use super::rule_values::{write_picker, write_rules};
use crate::form::{Form, join_list};
use crate::range::last_day;

/// The name of the picker for a set of rules, if all items is a choice that someone must make.
pub(crate) fn picker(set: RuleSet, kind: Kind, target: Option<Target>) -> Option<&'static str> {
    match set {
        RuleSet::Target if target == Some(Target::Items) && kind != Kind::Bundle => Some("target"),
        RuleSet::Source if kind == Kind::BuyGet => Some("source"),
        _ => None,
    }
}

/// `unchosen` leaves a picker without rules blank, so that "all items" is someone's own choice.
pub(crate) fn write(definition: &Definition, unchosen: bool) -> Form {
    let Definition { minimum, limits, .. } = definition;
    let mut form = Form::default();
    write_names(&mut form, definition);
    form.set("type", definition.kind);
    form.set("trigger", definition.trigger());
    form.set_some("code", definition.code.as_ref());
    write_method(&mut form, &definition.method);
    form.set_decimal("minimum.amount", minimum.amount);
    form.set_decimal("minimum.quantity", minimum.quantity);
    form.set_flag("minimum.after_discounts", minimum.after_discounts);
    form.set_flag("minimum.with_tax", definition.minimum_with_tax);
    form.set_flag("stackable", definition.stackable);
    definition.combines_with.iter().for_each(|target| form.set("combines_with", target));
    form.set("one_per_order", join_list(&definition.one_per_order));
    form.set_some("one_per_unit", definition.one_per_unit.as_ref());
    form.set_some("campaign_id", definition.campaign_id);
    form.set_some("priority", Some(definition.priority).filter(|priority| *priority != 0));
    form.set_flag("tax_inclusive", definition.tax_inclusive);
    form.set_some("limits.total", limits.total);
    form.set_some("limits.per_customer", limits.per_customer);
    form.set_some("limits.per_customer_period", limits.per_customer_period);
    form.set_decimal("limits.budget", limits.budget);
    form.set_some("limits.currency", limits.currency);
    form.set_some("location_id", definition.location_id.as_ref());
    definition.channels.iter().for_each(|channel| form.set("channels", channel));
    form.set_some("holdout_percent", definition.holdout_percent);
    for (row, (key, value)) in definition.metadata.iter().enumerate() {
        form.set(format_args!("label.{row}.key"), key);
        form.set(format_args!("label.{row}.value"), value.replace(['\r', '\n'], " "));
    }
    write_schedule(&mut form, definition);
    write_rules(&mut form, "rule", &definition.eligibility_rules);
    for (set, name) in [(RuleSet::Source, "source"), (RuleSet::Target, "target")] {
        let (rules, target) = (definition.rules(set), definition.method.target);
        if !(unchosen && rules.is_empty() && picker(set, definition.kind, target).is_some()) {
            write_picker(&mut form, name, rules);
        }
    }
    form
}

fn write_names(form: &mut Form, definition: &Definition) {
    let mut languages: Vec<_> =
        definition.name.iter().chain(definition.description.iter()).map(|(tag, _)| tag).collect();
    languages.sort_by_key(|tag| (*tag != "en", *tag));
    languages.dedup();
    languages.extend(languages.is_empty().then_some("en"));
    for (row, language) in languages.into_iter().enumerate() {
        form.set(format_args!("text.{row}.language"), language);
        for (name, texts) in [("name", &definition.name), ("description", &definition.description)]
        {
            let text = texts.iter().find(|(tag, _)| *tag == language).map_or("", |(_, text)| text);
            // A one-line box drops line breaks, which must not count as an edit.
            form.set(
                format_args!("text.{row}.{name}"),
                if name == "name" { text.replace(['\r', '\n'], " ") } else { text.into() },
            );
        }
    }
}

fn write_method(form: &mut Form, method: &Method) {
    let free = method.value_type == Some(ValueType::Percentage)
        && method.value == Some(Decimal::ONE_HUNDRED);
    form.set(
        "method.type",
        if free { "FREE" } else { method.method_type().map_or("", Named::name) },
    );
    form.set_some("method.target", method.target);
    form.set("method.allocation", method.allocation.unwrap_or(Allocation::Each));
    form.set_some("method.currency", method.currency);
    form.set_some("method.max_sets", method.max_sets);
    form.set("source.measure", if method.source_amount.is_some() { "amount" } else { "quantity" });
    let decimals = [
        ("method.value", method.value.filter(|_| !free)),
        ("method.exchange_rate", method.exchange_rate),
        ("method.max_amount", method.max_amount),
        ("method.max_quantity", method.max_quantity),
        ("method.max_quantity_per_item", method.max_quantity_per_item),
        ("method.source_quantity", method.source_quantity),
        ("method.source_amount", method.source_amount),
        ("method.target_quantity", method.target_quantity),
    ];
    decimals.into_iter().for_each(|(name, value)| form.set_decimal(name, value));
    form.set_some("method.pick", method.pick);
    let flags = [
        ("method.skip_discounted", method.skip_discounted),
        ("method.adds_up", method.adds_up),
        ("method.repeats", method.repeats),
        ("method.spread_over_set", method.spread_over_set),
        ("method.same_product", method.same_product),
    ];
    flags.into_iter().for_each(|(name, is_set)| form.set_flag(name, is_set));
    write_tiers_and_parts(form, method);
}

fn write_tiers_and_parts(form: &mut Form, method: &Method) {
    let by_quantity = method.tiers.iter().any(|tier| tier.from_quantity.is_some());
    form.set("tiers.measure", if by_quantity { "quantity" } else { "amount" });
    for (row, tier) in method.tiers.iter().enumerate() {
        form.set_decimal(&format!("tier.{row}.from"), tier.from_quantity.or(tier.from_amount));
        form.set_decimal(&format!("tier.{row}.value"), tier.value);
    }
    for (row, part) in method.parts.iter().enumerate() {
        form.set(format_args!("part.{row}.quantity"), part.quantity);
        form.set_flag(&format!("part.{row}.paid"), part.paid);
        match method.parts[..row].last() {
            Some(above) if above.rules == part.rules && !part.rules.is_empty() => {
                form.set(format_args!("part.{row}.scope"), "same");
            }
            _ => write_picker(form, &format!("part.{row}"), &part.rules),
        }
    }
}

fn write_schedule(form: &mut Form, definition: &Definition) {
    let (schedule, zone) = (&definition.schedule, definition.schedule.zone());
    form.set_some("schedule.time_zone", schedule.time_zone.as_ref());
    schedule.days.iter().for_each(|day| form.set("days", day));
    for (row, hours) in schedule.hours.iter().enumerate() {
        form.set(format_args!("hours.{row}.from"), hours.from);
        // A time box cannot hold 24:00.
        form.set(
            format_args!("hours.{row}.until"),
            hours.until.to_string().replace("24:00", "00:00"),
        );
    }
    if let Some(start) = schedule.starts_at.map(|start| zone.to_datetime(start)) {
        form.set("schedule.starts_at", start.date());
        form.set_some(
            "starts.time",
            (start.time() != Time::midnight()).then(|| start.strftime("%R")),
        );
    }
    if let Some(end) = schedule.ends_at {
        let (last, wall) = (last_day(end, &zone), zone.to_datetime(end));
        form.set("schedule.ends_at", last.unwrap_or(wall.date()));
        form.set_some("ends.time", last.is_none().then(|| wall.strftime("%R")));
    }
}
