//! Promotions and their history.

mod method;
mod rules;
mod schedule;

use haggle_app::FileEntry;
use haggle_domain::money::Amount;
use haggle_domain::promotion::{
    Definition, HistoryEntry, Limits, Minimum, Promotion, Schedule, Target, Usage,
};
use haggle_domain::promotion::{Stage, Status};
use haggle_domain::rule::RuleSet;
use haggle_domain::{Faults, Named, PromotionId, Unchecked};
use haggle_proto as pb;
use jiff::Timestamp;

use super::{
    non_empty, read_decimal, read_enum, write_count, write_enum, write_text, write_texts,
    write_time,
};

/// Reads all but the usage, which only a file that is priced offline can set.
pub fn read(promotion: pb::Promotion, mut faults: Faults) -> FileEntry {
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
        schedule: schedule::read(f, promotion.schedule.unwrap_or_default()),
        limits: Limits {
            total: limits.total,
            per_customer: limits.per_customer,
            per_customer_period: read_enum::<pb::limits::Period, _>(
                f,
                "limits.per_customer_period",
                limits.per_customer_period,
            ),
            budget: read_decimal(f, "limits.budget", &limits.budget),
            currency: f.optional("limits.currency", &limits.currency),
        },
        minimum: Minimum {
            amount: read_decimal(f, "minimum.amount", &minimum.amount),
            quantity: read_decimal(f, "minimum.quantity", &minimum.quantity),
            after_discounts: minimum.after_discounts,
        },
        eligibility_rules: rules::read(
            f,
            &RuleSet::Eligibility.field(),
            promotion.eligibility_rules,
        ),
        method: method::read(f, promotion.method.unwrap_or_default()),
        minimum_with_tax: minimum.with_tax,
        combines_with: read_targets(f, promotion.combines_with),
        one_per_order: promotion.one_per_order,
        one_per_unit: non_empty(promotion.one_per_unit),
        metadata: promotion.metadata,
        holdout_percent: promotion.holdout_percent,
        campaign_id: f.optional("campaign_id", &promotion.campaign_id),
    };
    FileEntry { id, status, definition: Unchecked { value, faults }, usage: Usage::default() }
}

pub fn read_usage(usage: &pb::Usage, definition: &mut Unchecked<Definition>) -> Usage {
    let (currency, faults) = (definition.value.currency(), &mut definition.faults);
    if usage.count < 0 {
        faults.add("usage.count", "must not be negative");
    }
    let spent = read_decimal(faults, "usage.spent", &usage.spent).zip(currency);
    let spent =
        spent.and_then(|(spent, currency)| faults.check("usage.spent", currency.sum(spent)));
    Usage { count: usage.count.unsigned_abs(), spent: spent.unwrap_or(Amount::ZERO) }
}

fn read_targets(f: &mut Faults, numbers: Vec<i32>) -> Vec<Target> {
    let read = |(index, number)| {
        let field = format_args!("combines_with[{index}]");
        let target = read_enum::<pb::method::Target, _>(f, field, number);
        if target.is_none() {
            f.add(field, "must be ITEMS, ORDER or SHIPPING");
        }
        target
    };
    numbers.into_iter().enumerate().filter_map(read).collect()
}

pub fn write(promotion: &Promotion, now: Timestamp) -> pb::Promotion {
    let Promotion { definition, usage, .. } = promotion;
    let spent = definition.currency().map(|currency| currency.format(usage.spent));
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
pub fn write_definition(promotion: &Promotion) -> pb::Promotion {
    write_parts(promotion.id, &promotion.definition)
}

/// What merchants wrote and decided, without what the server works out, so that importing it
/// anywhere gives the same export again.
pub fn write_exported(promotion: &Promotion) -> pb::Promotion {
    let status = match promotion.stage {
        _ if promotion.archived => Status::Archived,
        Stage::Draft => Status::Draft,
        Stage::Paused => Status::Paused,
        Stage::Published => Status::Active,
    };
    pb::Promotion {
        status: write_enum::<pb::promotion::Status>(status.name()),
        ..write_definition(promotion)
    }
}

fn write_parts(id: PromotionId, definition: &Definition) -> pb::Promotion {
    let Definition { schedule, limits, minimum, method, .. } = definition;
    pb::Promotion {
        id: id.to_string(),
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
        schedule: (*schedule != Schedule::default()).then(|| schedule::write(schedule)),
        limits: (*limits != Limits::default()).then(|| pb::Limits {
            total: limits.total,
            per_customer: limits.per_customer,
            per_customer_period: write_enum::<pb::limits::Period>(
                limits.per_customer_period.map(Named::name),
            ),
            budget: write_text(limits.budget),
            currency: write_text(limits.currency),
        }),
        minimum: (*minimum != Minimum::default() || definition.minimum_with_tax).then(|| {
            pb::Minimum {
                amount: write_text(minimum.amount),
                quantity: write_text(minimum.quantity),
                after_discounts: minimum.after_discounts,
                with_tax: definition.minimum_with_tax,
            }
        }),
        eligibility_rules: rules::write(&definition.eligibility_rules),
        method: (!method.is_empty()).then(|| method::write(method)),
        combines_with: definition
            .combines_with
            .iter()
            .map(|target| write_enum::<pb::method::Target>(target.name()))
            .collect(),
        one_per_order: definition.one_per_order.clone(),
        metadata: definition.metadata.clone(),
        holdout_percent: definition.holdout_percent,
        one_per_unit: definition.one_per_unit.clone().unwrap_or_default(),
        campaign_id: write_text(definition.campaign_id),
        ..pb::Promotion::default()
    }
}

pub fn write_available(id: PromotionId, whole: &Definition) -> pb::AvailablePromotion {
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
        combines_with,
        campaign_id,
        ..
    } = write_parts(id, &whole.for_shoppers());
    // The true counts, so that no rules shown is not mistaken for no rules.
    if let Some(method) = &mut method {
        method.target_rules_count = write_count(whole.method.target_rules.len());
        method.source_rules_count = write_count(whole.method.source_rules.len());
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
        combines_with,
        campaign_id,
    }
}

pub fn write_history((entry, version): (HistoryEntry, u64)) -> pb::HistoryEntry {
    let changes = entry.changes.into_iter();
    pb::HistoryEntry {
        at: Some(write_time(entry.at)),
        actor: entry.actor,
        version: write_count(version),
        action: write_enum::<pb::history_entry::Action>(entry.event.name()),
        changes: changes
            .map(|c| pb::history_entry::Change { field: c.field, before: c.before, after: c.after })
            .collect(),
    }
}
