//! Promotions and their history.

use haggle_app::FileEntry;
use haggle_domain::money::Amount;
use haggle_domain::promotion::{
    Definition, HistoryEntry, Hours, Limits, Method, Minimum, Promotion, Schedule, Usage,
};
use haggle_domain::rule::{Rule, RuleSet};
use haggle_domain::{Faults, Named, Unchecked};
use haggle_proto as pb;
use jiff::Timestamp;

use super::{
    non_empty, read_decimal, read_enum, read_time, write_count, write_enum, write_text,
    write_texts, write_time,
};

impl super::WireEnum for pb::limits::Period {
    fn name(&self) -> &'static str {
        self.as_str_name()
    }

    fn named(name: &str) -> Option<Self> {
        Self::from_str_name(name)
    }
}

/// Reads all but the usage, which only a file that is priced offline can set.
pub(crate) fn read(promotion: pb::Promotion, mut faults: Faults) -> FileEntry {
    let f = &mut faults;
    let id = f.optional("id", &promotion.id);
    let status = read_enum::<pb::promotion::Status, _>(f, "status", promotion.status);
    let (limits, minimum) =
        (promotion.limits.unwrap_or_default(), promotion.minimum.unwrap_or_default());
    let value = Definition {
        name: promotion.name.into_iter().collect(),
        description: promotion.description.into_iter().collect(),
        kind: read_enum::<pb::promotion::Type, _>(f, "type", promotion.r#type).unwrap_or_default(),
        trigger: read_enum::<pb::promotion::Trigger, _>(f, "trigger", promotion.trigger),
        code: non_empty(promotion.code),
        stackable: promotion.stackable,
        priority: promotion.priority,
        tax_inclusive: promotion.tax_inclusive,
        location_id: non_empty(promotion.location_id),
        channels: promotion.channels,
        schedule: read_schedule(f, promotion.schedule.unwrap_or_default()),
        limits: Limits {
            total: limits.total,
            per_customer: limits.per_customer,
            per_customer_period: read_enum::<pb::limits::Period, _>(
                f,
                "limits.per_customer_period",
                limits.per_customer_period,
            ),
            budget: read_decimal(f, "limits.budget", &limits.budget),
        },
        minimum: Minimum {
            amount: read_decimal(f, "minimum.amount", &minimum.amount),
            quantity: read_decimal(f, "minimum.quantity", &minimum.quantity),
            after_discounts: minimum.after_discounts,
        },
        eligibility_rules: read_rules(f, RuleSet::Eligibility, promotion.eligibility_rules),
        method: read_method(f, promotion.method.unwrap_or_default()),
    };
    FileEntry { id, status, definition: Unchecked { value, faults }, usage: Usage::default() }
}

pub(crate) fn read_usage(usage: &pb::Usage, definition: &mut Unchecked<Definition>) -> Usage {
    let (currency, faults) = (definition.value.method.currency, &mut definition.faults);
    if usage.count < 0 {
        faults.add("usage.count", "must not be negative");
    }
    let spent = read_decimal(faults, "usage.spent", &usage.spent).zip(currency);
    let spent =
        spent.and_then(|(spent, currency)| faults.check("usage.spent", currency.sum(spent)));
    Usage { count: usage.count.unsigned_abs(), spent: spent.unwrap_or(Amount::ZERO) }
}

fn read_schedule(f: &mut Faults, schedule: pb::Schedule) -> Schedule {
    let mut days = Vec::new();
    for (index, day) in schedule.days.into_iter().enumerate() {
        let field = format_args!("schedule.days[{index}]");
        match read_enum::<pb::schedule::Day, _>(f, field, day) {
            Some(day) => days.push(day),
            None => f.add(field, "must be a day from MONDAY to SUNDAY"),
        }
    }
    let hours = schedule.hours.iter().enumerate().map(|(index, hours)| {
        let from = f.required(format_args!("schedule.hours[{index}].from"), &hours.from);
        let until = f.required(format_args!("schedule.hours[{index}].until"), &hours.until);
        from.zip(until).map_or(Hours::ALL_DAY, |(from, until)| Hours { from, until })
    });
    Schedule {
        hours: hours.collect(),
        starts_at: read_time(f, "schedule.starts_at", schedule.starts_at),
        ends_at: read_time(f, "schedule.ends_at", schedule.ends_at),
        time_zone: non_empty(schedule.time_zone),
        days,
    }
}

fn read_method(f: &mut Faults, method: pb::Method) -> Method {
    Method {
        value_type: read_enum::<pb::method::Type, _>(f, "method.type", method.r#type),
        value: read_decimal(f, "method.value", &method.value),
        currency: f.optional("method.currency", &method.currency),
        exchange_rate: read_decimal(f, "method.exchange_rate", &method.exchange_rate),
        target: read_enum::<pb::method::Target, _>(f, "method.target", method.target),
        allocation: read_enum::<pb::method::Allocation, _>(
            f,
            "method.allocation",
            method.allocation,
        ),
        max_quantity: read_decimal(f, "method.max_quantity", &method.max_quantity),
        max_quantity_per_item: read_decimal(
            f,
            "method.max_quantity_per_item",
            &method.max_quantity_per_item,
        ),
        max_amount: read_decimal(f, "method.max_amount", &method.max_amount),
        target_rules: read_rules(f, RuleSet::Target, method.target_rules),
        source_rules: read_rules(f, RuleSet::Source, method.source_rules),
        source_quantity: read_decimal(f, "method.source_quantity", &method.source_quantity),
        source_amount: read_decimal(f, "method.source_amount", &method.source_amount),
        target_quantity: read_decimal(f, "method.target_quantity", &method.target_quantity),
        max_sets: method.max_sets,
    }
}

fn read_rules(f: &mut Faults, set: RuleSet, rules: Vec<pb::Rule>) -> Vec<Rule> {
    let read = |(index, rule): (usize, pb::Rule)| {
        let path = format_args!("{}[{index}]", set.field());
        Rule {
            id: f.optional(format_args!("{path}.id"), &rule.id),
            attribute: rule.attribute,
            operator: read_enum::<pb::rule::Operator, _>(
                f,
                format_args!("{path}.operator"),
                rule.operator,
            ),
            data_type: read_enum::<pb::rule::DataType, _>(
                f,
                format_args!("{path}.data_type"),
                rule.data_type,
            ),
            values: rule.values,
            priority: rule.priority,
        }
    };
    rules.into_iter().enumerate().map(read).collect()
}

pub(crate) fn write(promotion: &Promotion, now: Timestamp) -> pb::Promotion {
    let Promotion { definition, usage, .. } = promotion;
    let spent = definition.method.currency.map(|currency| currency.format(usage.spent));
    let mut wire = pb::Promotion {
        status: write_enum::<pb::promotion::Status>(promotion.status(now).name()),
        usage: Some(pb::Usage {
            count: write_count(usage.count),
            spent: spent.unwrap_or_default(),
        }),
        eligibility_rules_count: write_count(definition.eligibility_rules.len()),
        etag: promotion.etag(),
        created_at: Some(write_time(promotion.created_at)),
        updated_at: Some(write_time(promotion.updated_at)),
        ..write_definition(promotion)
    };
    if let Some(method) = &mut wire.method {
        method.target_rules_count = write_count(method.target_rules.len());
        method.source_rules_count = write_count(method.source_rules.len());
    }
    wire
}

/// Its id and what its merchant wrote, and nothing that the server works out.
pub(crate) fn write_definition(promotion: &Promotion) -> pb::Promotion {
    let definition = &promotion.definition;
    let Definition { schedule, limits, minimum, method, .. } = definition;
    pb::Promotion {
        id: promotion.id.to_string(),
        name: write_texts(&definition.name),
        description: write_texts(&definition.description),
        r#type: write_enum::<pb::promotion::Type>(definition.kind.name()),
        trigger: write_enum::<pb::promotion::Trigger>(definition.trigger().name()),
        code: definition.code.clone().unwrap_or_default(),
        stackable: definition.stackable,
        priority: definition.priority,
        tax_inclusive: definition.tax_inclusive,
        location_id: definition.location_id.clone().unwrap_or_default(),
        channels: definition.channels.clone(),
        schedule: (*schedule != Schedule::default()).then(|| write_schedule(schedule)),
        limits: (*limits != Limits::default()).then(|| pb::Limits {
            total: limits.total,
            per_customer: limits.per_customer,
            per_customer_period: write_enum::<pb::limits::Period>(
                limits.per_customer_period.map(Named::name),
            ),
            budget: write_text(limits.budget),
        }),
        minimum: (*minimum != Minimum::default()).then(|| pb::Minimum {
            amount: write_text(minimum.amount),
            quantity: write_text(minimum.quantity),
            after_discounts: minimum.after_discounts,
        }),
        eligibility_rules: write_rules(&definition.eligibility_rules),
        method: (!method.is_empty()).then(|| write_method(method)),
        ..pb::Promotion::default()
    }
}

pub(crate) fn write_available(promotion: &Promotion) -> pb::AvailablePromotion {
    let shown = Promotion { definition: promotion.definition.for_shoppers(), ..promotion.clone() };
    let pb::Promotion {
        id,
        name,
        description,
        r#type,
        trigger,
        stackable,
        mut method,
        minimum,
        schedule,
        ..
    } = write(&shown, promotion.updated_at);
    // The true counts, so that no rules shown is not mistaken for no rules.
    if let Some(method) = &mut method {
        method.target_rules_count = write_count(promotion.definition.method.target_rules.len());
        method.source_rules_count = write_count(promotion.definition.method.source_rules.len());
    }
    pb::AvailablePromotion {
        id,
        name,
        description,
        r#type,
        trigger,
        stackable,
        method,
        minimum,
        schedule,
    }
}

fn write_schedule(schedule: &Schedule) -> pb::Schedule {
    let hours = |hours: &Hours| pb::schedule::Hours {
        from: hours.from.to_string(),
        until: hours.until.to_string(),
    };
    pb::Schedule {
        starts_at: schedule.starts_at.map(write_time),
        ends_at: schedule.ends_at.map(write_time),
        time_zone: schedule.time_zone.clone().unwrap_or_default(),
        days: schedule.days.iter().map(|day| write_enum::<pb::schedule::Day>(day.name())).collect(),
        hours: schedule.hours.iter().map(hours).collect(),
    }
}

fn write_method(method: &Method) -> pb::Method {
    pb::Method {
        r#type: write_enum::<pb::method::Type>(method.value_type.map(Named::name)),
        value: write_text(method.value),
        currency: write_text(method.currency),
        exchange_rate: write_text(method.exchange_rate),
        target: write_enum::<pb::method::Target>(method.target.map(Named::name)),
        allocation: write_enum::<pb::method::Allocation>(method.allocation.map(Named::name)),
        max_quantity: write_text(method.max_quantity),
        max_quantity_per_item: write_text(method.max_quantity_per_item),
        max_amount: write_text(method.max_amount),
        target_rules: write_rules(&method.target_rules),
        source_rules: write_rules(&method.source_rules),
        source_quantity: write_text(method.source_quantity),
        source_amount: write_text(method.source_amount),
        target_quantity: write_text(method.target_quantity),
        max_sets: method.max_sets,
        ..pb::Method::default()
    }
}

fn write_rules(rules: &[Rule]) -> Vec<pb::Rule> {
    let write = |rule: &Rule| pb::Rule {
        id: write_text(rule.id),
        attribute: rule.attribute.clone(),
        operator: write_enum::<pb::rule::Operator>(rule.operator.map(Named::name)),
        data_type: write_enum::<pb::rule::DataType>(rule.data_type.map(Named::name)),
        values: rule.values.clone(),
        priority: rule.priority,
    };
    rules.iter().map(write).collect()
}

pub(crate) fn write_history(entry: HistoryEntry) -> pb::HistoryEntry {
    let changes = entry.changes.into_iter();
    pb::HistoryEntry {
        at: Some(write_time(entry.at)),
        actor: entry.actor,
        action: write_enum::<pb::history_entry::Action>(entry.event.name()),
        changes: changes
            .map(|c| pb::history_entry::Change { field: c.field, before: c.before, after: c.after })
            .collect(),
    }
}
