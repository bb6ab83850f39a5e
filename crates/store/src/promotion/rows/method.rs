//! A promotion's method as a row.

use diesel::prelude::*;
use haggle_domain::MerchantId;
use haggle_domain::promotion::{Method, Promotion};

use super::values::{count, decimal, name, named};
use crate::Error;
use crate::columns::{Exact, Id, from_text};
use crate::schema::promotion_methods;

#[derive(Queryable, Selectable, Insertable)]
#[diesel(table_name = promotion_methods, treat_none_as_default_value = false)]
pub(crate) struct MethodRow {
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

impl MethodRow {
    pub(crate) fn new(merchant: &MerchantId, promotion: &Promotion) -> Option<Self> {
        let method = Some(&promotion.definition.method).filter(|method| !method.is_empty())?;
        Some(Self {
            merchant_id: merchant.to_string(),
            promotion_id: Id(promotion.id.0),
            value_type: name(method.method_type()),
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

    pub(super) fn into_method(self) -> Result<Method, Error> {
        let mut method = Method {
            value: decimal(self.value),
            currency: self.currency.as_deref().map(from_text).transpose()?,
            exchange_rate: decimal(self.exchange_rate),
            target: named(self.target)?,
            allocation: named(self.allocation)?,
            max_quantity: decimal(self.max_quantity),
            max_quantity_per_item: decimal(self.max_quantity_per_item),
            max_amount: decimal(self.max_amount),
            source_quantity: decimal(self.source_quantity),
            source_amount: decimal(self.source_amount),
            target_quantity: decimal(self.target_quantity),
            max_sets: self.max_sets,
            ..Method::default()
        };
        method.set_method_type(named(self.value_type)?);
        Ok(method)
    }
}
