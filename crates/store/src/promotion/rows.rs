//! The aggregate as rows, and back.

use std::collections::BTreeMap;

use diesel::prelude::*;
use haggle_domain::promotion::{
    Definition, Hours, Limits, Method, Minimum, Promotion, Schedule, Usage,
};
use haggle_domain::rule::{Rule, RuleSet};
use haggle_domain::text::{Localized, fold};
use haggle_domain::{MerchantId, Named, PromotionId, RuleId};
use rust_decimal::Decimal;

use crate::Error;
use crate::columns::{
    Exact, Id, Instant, from_bigint, from_json, from_name, from_text, to_bigint, to_json,
};
use crate::schema::{promotion_methods, promotion_rules, promotions};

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
}

#[derive(Queryable, Selectable, Insertable)]
#[diesel(table_name = promotion_methods, treat_none_as_default_value = false)]
pub(super) struct MethodRow {
    merchant_id: String,
    pub promotion_id: Id,
    value_type: Option<String>,
    value: Option<Exact>,
    currency: Option<String>,
    exchange_rate: Option<Exact>,
    target: Option<String>,
    allocation: Option<String>,
    max_quantity: Option<Exact>,
    max_quantity_per_item: Option<Exact>,
    max_amount: Option<Exact>,
    source_quantity: Option<Exact>,
    source_amount: Option<Exact>,
    target_quantity: Option<Exact>,
    max_sets: Option<i32>,
    source_rules_count: i32,
    target_rules_count: i32,
}

#[derive(Queryable, Selectable, Insertable)]
#[diesel(table_name = promotion_rules, treat_none_as_default_value = false)]
pub(super) struct RuleRow {
    merchant_id: String,
    pub promotion_id: Id,
    pub id: Id,
    context: String,
    pub position: i32,
    attribute: String,
    operator: String,
    data_type: String,
    operands: String,
    priority: i32,
}

fn count(rules: &[Rule]) -> i32 {
    rules.len().try_into().unwrap_or(i32::MAX)
}

fn name(value: Option<impl Named>) -> Option<String> {
    value.map(|value| value.name().to_owned())
}

fn named<T: Named>(name: Option<String>) -> Result<Option<T>, Error> {
    name.as_deref().map(from_name).transpose()
}

fn decimal(column: Option<Exact>) -> Option<Decimal> {
    column.map(|exact| exact.0)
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
            },
            minimum: Minimum {
                amount: decimal(self.minimum_amount),
                quantity: decimal(self.minimum_quantity),
                after_discounts: self.minimum_after_discounts,
            },
            eligibility_rules: Vec::new(),
            method: method.map(MethodRow::into_method).transpose()?.unwrap_or_default(),
        };
        for row in rules {
            definition.rules_mut(from_name(&row.context)?).push(row.into_rule()?);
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

impl MethodRow {
    pub(super) fn new(merchant: &MerchantId, promotion: &Promotion) -> Option<Self> {
        let method = Some(&promotion.definition.method).filter(|method| !method.is_empty())?;
        Some(Self {
            merchant_id: merchant.to_string(),
            promotion_id: Id(promotion.id.0),
            value_type: name(method.value_type),
            value: method.value.map(Exact),
            currency: method.currency.map(|currency| currency.to_string()),
            exchange_rate: method.exchange_rate.map(Exact),
            target: name(method.target),
            allocation: name(method.allocation),
            max_quantity: method.max_quantity.map(Exact),
            max_quantity_per_item: method.max_quantity_per_item.map(Exact),
            max_amount: method.max_amount.map(Exact),
            source_quantity: method.source_quantity.map(Exact),
            source_amount: method.source_amount.map(Exact),
            target_quantity: method.target_quantity.map(Exact),
            max_sets: method.max_sets,
            source_rules_count: count(&method.source_rules),
            target_rules_count: count(&method.target_rules),
        })
    }

    fn into_method(self) -> Result<Method, Error> {
        Ok(Method {
            value_type: named(self.value_type)?,
            value: decimal(self.value),
            currency: self.currency.as_deref().map(from_text).transpose()?,
            exchange_rate: decimal(self.exchange_rate),
            target: named(self.target)?,
            allocation: named(self.allocation)?,
            max_quantity: decimal(self.max_quantity),
            max_quantity_per_item: decimal(self.max_quantity_per_item),
            max_amount: decimal(self.max_amount),
            target_rules: Vec::new(),
            source_rules: Vec::new(),
            source_quantity: decimal(self.source_quantity),
            source_amount: decimal(self.source_amount),
            target_quantity: decimal(self.target_quantity),
            max_sets: self.max_sets,
        })
    }
}

impl RuleRow {
    pub(super) fn all(merchant: &MerchantId, promotion: &Promotion) -> Result<Vec<Self>, Error> {
        let mut rows = Vec::new();
        for set in RuleSet::ALL {
            for (position, rule) in (0..).zip(promotion.definition.rules(*set)) {
                let id = rule.id.ok_or_else(|| Error::unexpected("a rule has no id"))?;
                rows.push(Self {
                    merchant_id: merchant.to_string(),
                    promotion_id: Id(promotion.id.0),
                    id: Id(id.0),
                    context: set.to_string(),
                    position,
                    attribute: rule.attribute.clone(),
                    operator: name(rule.operator).unwrap_or_default(),
                    data_type: name(rule.data_type).unwrap_or_default(),
                    operands: to_json(&rule.values)?,
                    priority: rule.priority,
                });
            }
        }
        Ok(rows)
    }

    fn into_rule(self) -> Result<Rule, Error> {
        Ok(Rule {
            id: Some(RuleId(self.id.0)),
            attribute: self.attribute,
            operator: Some(from_name(&self.operator)?),
            data_type: Some(from_name(&self.data_type)?),
            values: from_json(&self.operands)?,
            priority: self.priority,
        })
    }
}
