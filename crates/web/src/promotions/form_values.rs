//! A promotion as the values of its form.

use haggle_domain::Named;
use haggle_domain::promotion::{Allocation, Definition, Kind, Method, Target, ValueType};
use haggle_domain::rule::{DataType, Operator, Rule, RuleSet};
use jiff::Timestamp;
use jiff::civil::{Date, Time};
use jiff::tz::TimeZone;
use rust_decimal::Decimal;

use super::kept;
use crate::form::{Form, join_list};

/// The choices of an item picker that stand for a rule, with that rule's attribute.
pub(super) const PICKED: [(&str, &str); 2] =
    [("groups", "item.group_ids"), ("products", "item.product_id")];

/// The name of the item picker for a set of rules, if this kind of promotion has one.
pub(super) fn picker(set: RuleSet, kind: Kind, target: Option<Target>) -> Option<&'static str> {
    match set {
        RuleSet::Target if target == Some(Target::Items) && kind != Kind::Bundle => Some("target"),
        RuleSet::Source if kind == Kind::BuyGet => Some("source"),
        _ => None,
    }
}

/// The day that an end includes, if it falls where a day starts.
pub(super) fn last_day(end: Timestamp, zone: &TimeZone) -> Option<Date> {
    let next = zone.to_datetime(end).date();
    next.yesterday().ok().filter(|_| zone.to_timestamp(next.into()).ok() == Some(end))
}

/// `unchosen` leaves a picker without rules blank, so that "all items" is someone's own choice.
pub(super) fn write(definition: &Definition, unchosen: bool) -> Form {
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
    form.set_flag("stackable", definition.stackable);
    form.set_some("priority", Some(definition.priority).filter(|priority| *priority != 0));
    form.set_flag("tax_inclusive", definition.tax_inclusive);
    form.set_some("limits.total", limits.total);
    form.set_some("limits.per_customer", limits.per_customer);
    form.set_some("limits.per_customer_period", limits.per_customer_period);
    form.set_decimal("limits.budget", limits.budget);
    form.set_some("limits.currency", limits.currency);
    form.set_some("location_id", definition.location_id.as_ref());
    definition.channels.iter().for_each(|channel| form.set("channels", channel));
    write_schedule(&mut form, definition);
    write_rules(&mut form, definition, unchosen);
    kept::write(&mut form, definition);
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
        ("method.max_amount", method.max_amount),
        ("method.max_quantity", method.max_quantity),
        ("method.max_quantity_per_item", method.max_quantity_per_item),
        ("method.source_quantity", method.source_quantity),
        ("method.source_amount", method.source_amount),
        ("method.target_quantity", method.target_quantity),
    ];
    decimals.into_iter().for_each(|(name, value)| form.set_decimal(name, value));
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

/// A plain list of products or groups goes to its picker, and every other rule to the builder.
fn write_rules(form: &mut Form, definition: &Definition, unchosen: bool) {
    let scope_of = |rule: &Rule| {
        let is_list = matches!(rule.operator, Some(Operator::In | Operator::Eq))
            && rule.data_type == Some(DataType::Text);
        PICKED
            .iter()
            .find(|(_, attribute)| is_list && rule.attribute == *attribute)
            .map(|(scope, _)| *scope)
    };
    let mut rows = 0..;
    for set in RuleSet::ALL.iter().copied() {
        let mut rules: Vec<_> =
            definition.rules(set).iter().filter(|rule| rule.is_plain()).collect();
        let has_kept = rules.len() < definition.rules(set).len();
        if let Some(name) = picker(set, definition.kind, definition.method.target) {
            let picked =
                rules.iter().position(|rule| scope_of(rule).is_some()).map(|at| rules.remove(at));
            let otherwise = if rules.is_empty() && !has_kept {
                (!unchosen).then_some("all")
            } else {
                Some("rules")
            };
            form.set_some(&format!("{name}.scope"), picked.and_then(scope_of).or(otherwise));
            form.set_some(&format!("{name}.id"), picked.and_then(|rule| rule.id));
            form.set_some(&format!("{name}.values"), picked.map(|rule| join_list(&rule.values)));
        }
        for (rule, row) in rules.into_iter().zip(&mut rows) {
            let field = |name| format!("rule.{row}.{name}");
            form.set_some(&field("id"), rule.id);
            form.set(field("set"), set);
            form.set(field("attribute"), &rule.attribute);
            form.set_some(&field("operator"), rule.operator);
            form.set_some(&field("data_type"), rule.data_type);
            form.set(field("values"), join_list(&rule.values));
        }
    }
}
