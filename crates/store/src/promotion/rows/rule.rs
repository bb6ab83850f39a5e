//! A top-level rule as a row. The rules inside it are in its `additions`.

use diesel::prelude::*;
use haggle_domain::promotion::Promotion;
use haggle_domain::rule::{Rule, RuleSet};
use haggle_domain::{MerchantId, Named, RuleId};
use serde_json::Value;

use super::values::{name, named};
use crate::Error;
use crate::columns::{Id, Instant, from_json, from_name, to_json};
use crate::schema::promotion_rules;

/// The parts of a rule that have a column of their own.
const IN_COLUMNS: [&str; 6] = ["id", "attribute", "operator", "data_type", "values", "priority"];

#[derive(Queryable, Selectable, Insertable)]
#[diesel(table_name = promotion_rules, treat_none_as_default_value = false)]
pub(crate) struct RuleRow {
    merchant_id: String,
    pub promotion_id: Id,
    pub id: Id,
    context: String,
    pub position: i32,
    attribute: Option<String>,
    operator: Option<String>,
    data_type: Option<String>,
    operands: String,
    priority: i32,
    pub deleted_at: Option<Instant>,
    additions: Option<String>,
}

impl RuleRow {
    pub(crate) fn all(merchant: &MerchantId, promotion: &Promotion) -> Result<Vec<Self>, Error> {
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
                    deleted_at: None,
                    attribute: Some(rule.attribute.clone()).filter(|name| !name.is_empty()),
                    operator: name(rule.operator),
                    data_type: name(rule.data_type),
                    operands: to_json(&rule.values)?,
                    priority: rule.priority,
                    additions: additions(rule)?,
                });
            }
        }
        Ok(rows)
    }

    pub(super) fn into_rule(self) -> Result<(RuleSet, Rule), Error> {
        let mut rule = match &self.additions {
            Some(json) => Rule::from_json(&from_json(json)?).map_err(Error::unexpected)?,
            None => Rule::default(),
        };
        rule.id = Some(RuleId(self.id.0));
        rule.attribute = self.attribute.unwrap_or_default();
        (rule.operator, rule.data_type) = (named(self.operator)?, named(self.data_type)?);
        (rule.values, rule.priority) = (from_json(&self.operands)?, self.priority);
        Ok((from_name(&self.context)?, rule))
    }
}

fn additions(rule: &Rule) -> Result<Option<String>, Error> {
    let Value::Object(mut parts) = rule.to_json() else { return Ok(None) };
    parts.retain(|name, _| !IN_COLUMNS.contains(&name.as_str()));
    (!parts.is_empty()).then(|| to_json(&parts)).transpose()
}
