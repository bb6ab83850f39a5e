//! The discount itself, as its merchant wrote it.

use rust_decimal::Decimal;

use super::Kind;
use crate::money::Currency;
use crate::named_enum;
use crate::rule::Rule;

named_enum! {
    /// Percentages are applied first.
    pub enum ValueType {
        Percentage = "PERCENTAGE",
        Fixed = "FIXED",
    }
}

named_enum! {
    /// In order of application.
    pub enum Target {
        Items = "ITEMS",
        Order = "ORDER",
        Shipping = "SHIPPING",
    }
}

named_enum! {
    pub enum Allocation {
        Each = "EACH",
        Across = "ACROSS",
        Once = "ONCE",
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Method {
    pub value_type: Option<ValueType>,
    pub value: Option<Decimal>,
    pub currency: Option<Currency>,
    pub exchange_rate: Option<Decimal>,
    pub target: Option<Target>,
    pub allocation: Option<Allocation>,
    pub max_quantity: Option<Decimal>,
    pub max_quantity_per_item: Option<Decimal>,
    pub max_amount: Option<Decimal>,
    pub target_rules: Vec<Rule>,
    pub source_rules: Vec<Rule>,
    pub source_quantity: Option<Decimal>,
    pub source_amount: Option<Decimal>,
    pub target_quantity: Option<Decimal>,
    pub max_sets: Option<i32>,
}

impl Method {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// A currency alone, which a draft's budget needs, is not yet a method.
    pub(super) fn is_begun(&self) -> bool {
        self.value_type.is_some() || self.value.is_some() || self.target.is_some()
    }

    /// The allocation with its default, which is known once the target is.
    pub(super) fn allocation(&self, kind: Kind) -> Option<Allocation> {
        self.allocation.or(self.target.map(|target| match (kind, target) {
            (Kind::BuyGet, Target::Items) => Allocation::Each,
            _ => Allocation::Across,
        }))
    }
}
