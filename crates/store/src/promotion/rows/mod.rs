//! The aggregate as rows, and back.

mod additions;
mod method;
mod rule;
mod values;

use std::collections::BTreeMap;

use diesel::prelude::*;
use haggle_domain::promotion::{Definition, Hours, Limits, Minimum, Promotion, Schedule, Usage};
use haggle_domain::text::{Localized, fold};
use haggle_domain::{MerchantId, Named, PromotionId};
pub(super) use method::MethodRow;
pub(super) use rule::RuleRow;
use values::{count, decimal};

use crate::Error;
use crate::columns::{
    Exact, Id, Instant, from_bigint, from_json, from_name, from_text, to_bigint, to_json,
};
use crate::schema::promotions;

#[derive(Queryable, Selectable, Insertable, AsChangeset)]
#[diesel(table_name = promotions, primary_key(merchant_id, id))]
#[diesel(treat_none_as_default_value = false, treat_none_as_null = true)]
pub(super) struct PromotionRow {
    merchant_id: String,
    pub id: Id,
    pub revision: i64,
    stage: String,
    archived: bool,
    kind: String,
    triggered_by: String,
    code: Option<String>,
    name: String,
    description: String,
    search_text: String,
    stackable: bool,
    priority: i32,
    tax_inclusive: bool,
    location_id: Option<String>,
    channels: String,
    starts_at: Option<Instant>,
    ends_at: Option<Instant>,
    time_zone: Option<String>,
    days: String,
    hours: String,
    total_limit: Option<i32>,
    per_customer_limit: Option<i32>,
    budget: Option<Exact>,
    minimum_amount: Option<Exact>,
    minimum_quantity: Option<Exact>,
    minimum_after_discounts: bool,
    eligibility_rules_count: i32,
    created_at: Instant,
    updated_at: Instant,
    pub deleted_at: Option<Instant>,
    additions: Option<String>,
}

fn texts_to_json(texts: &Localized) -> Result<String, Error> {
    to_json(&texts.iter().collect::<BTreeMap<_, _>>())
}

fn texts_from_json(json: &str) -> Result<Localized, Error> {
    Ok(from_json::<BTreeMap<String, String>>(json)?.into_iter().collect())
}

impl PromotionRow {
    pub(super) fn new(merchant: &MerchantId, promotion: &Promotion) -> Result<Self, Error> {
        let definition = &promotion.definition;
        let Definition { schedule, limits, minimum, .. } = definition;
        let hours =
            schedule.hours.iter().map(|hours| [hours.from.to_string(), hours.until.to_string()]);
        Ok(Self {
            merchant_id: merchant.to_string(),
            id: Id(promotion.id.0),
            revision: to_bigint(promotion.revision),
            stage: promotion.stage.to_string(),
            archived: promotion.archived,
            kind: definition.kind.to_string(),
            triggered_by: definition.trigger().to_string(),
            code: definition.code.clone(),
            name: texts_to_json(&definition.name)?,
            description: texts_to_json(&definition.description)?,
            search_text: definition
                .name
                .iter()
                .map(|(_, name)| fold(name))
                .collect::<Vec<_>>()
                .join(" "),
            stackable: definition.stackable,
            priority: definition.priority,
            tax_inclusive: definition.tax_inclusive,
            location_id: definition.location_id.clone(),
            channels: to_json(&definition.channels)?,
            starts_at: schedule.starts_at.map(Instant),
            ends_at: schedule.ends_at.map(Instant),
            time_zone: schedule.time_zone.clone(),
            days: to_json(&schedule.days.iter().map(|day| day.name()).collect::<Vec<_>>())?,
            hours: to_json(&hours.collect::<Vec<_>>())?,
            total_limit: limits.total,
            per_customer_limit: limits.per_customer,
            budget: limits.budget.map(Exact),
            minimum_amount: minimum.amount.map(Exact),
            minimum_quantity: minimum.quantity.map(Exact),
            minimum_after_discounts: minimum.after_discounts,
            eligibility_rules_count: count(&definition.eligibility_rules),
            created_at: Instant(promotion.created_at),
            updated_at: Instant(promotion.updated_at),
            deleted_at: None,
            additions: additions::write(definition)?,
        })
    }

    pub(super) fn into_promotion(
        self,
        method: Option<MethodRow>,
        rules: Vec<RuleRow>,
        usage: Usage,
    ) -> Result<Promotion, Error> {
        let days: Vec<String> = from_json(&self.days)?;
        let hours: Vec<[String; 2]> = from_json(&self.hours)?;
        let read_hours = |[from, until]: &[String; 2]| {
            Ok(Hours { from: from_text(from)?, until: from_text(until)? })
        };
        let mut definition = Definition {
            name: texts_from_json(&self.name)?,
            description: texts_from_json(&self.description)?,
            kind: from_name(&self.kind)?,
            trigger: Some(from_name(&self.triggered_by)?),
            code: self.code,
            stackable: self.stackable,
            priority: self.priority,
            tax_inclusive: self.tax_inclusive,
            location_id: self.location_id,
            channels: from_json(&self.channels)?,
            schedule: Schedule {
                starts_at: self.starts_at.map(|at| at.0),
                ends_at: self.ends_at.map(|at| at.0),
                time_zone: self.time_zone,
                days: days.iter().map(|day| from_name(day)).collect::<Result<_, _>>()?,
                hours: hours.iter().map(read_hours).collect::<Result<_, Error>>()?,
            },
            limits: Limits {
                total: self.total_limit,
                per_customer: self.per_customer_limit,
                budget: decimal(self.budget),
                ..Limits::default()
            },
            minimum: Minimum {
                amount: decimal(self.minimum_amount),
                quantity: decimal(self.minimum_quantity),
                after_discounts: self.minimum_after_discounts,
            },
            method: method.map(MethodRow::into_method).transpose()?.unwrap_or_default(),
            ..Definition::default()
        };
        if let Some(json) = &self.additions {
            additions::read(json, &mut definition)?;
        }
        for row in rules {
            let (set, rule) = row.into_rule()?;
            definition.rules_mut(set).push(rule);
        }
        Ok(Promotion {
            id: PromotionId(self.id.0),
            definition,
            stage: from_name(&self.stage)?,
            archived: self.archived,
            usage,
            revision: from_bigint(self.revision),
            created_at: self.created_at.0,
            updated_at: self.updated_at.0,
        })
    }
}
