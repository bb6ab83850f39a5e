//! The discount itself, as its merchant wrote it.

use rust_decimal::Decimal;

use super::Kind;
use crate::json::json_as_object;
use crate::money::Currency;
use crate::named_enum;
use crate::rule::Rule;

named_enum! {
    /// What is taken off. [`MethodType`] has prices too.
    pub enum ValueType {
        Percentage = "PERCENTAGE",
        Fixed = "FIXED",
    }
}

named_enum! {
    /// How to read a method's value, in order of application.
    #[non_exhaustive]
    pub enum MethodType {
        /// What is paid.
        Price = "PRICE",
        Percentage = "PERCENTAGE",
        Fixed = "FIXED",
    }
}

named_enum! {
    /// Which units are discounted when a cap leaves a choice.
    #[non_exhaustive]
    pub enum PickOrder {
        Cheapest = "CHEAPEST",
        Dearest = "DEAREST",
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
    /// With `is_price`, what [`Self::method_type`] gives.
    pub value_type: Option<ValueType>,
    /// Counts only without a `value_type`, an enum that released programs match in full.
    pub is_price: bool,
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
    pub pick: Option<PickOrder>,
    pub skip_discounted: bool,
    pub adds_up: bool,
    pub repeats: bool,
    pub spread_over_set: bool,
    /// In place of `value`.
    pub tiers: Vec<Tier>,
    pub same_product: bool,
    /// What one set of a bundle is made of.
    pub parts: Vec<Part>,
}

/// The value from an amount, or from a quantity, upwards.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tier {
    pub from_amount: Option<Decimal>,
    pub from_quantity: Option<Decimal>,
    pub value: Option<Decimal>,
}

/// Some units of a bundle's set.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Part {
    pub rules: Vec<Rule>,
    pub quantity: i32,
    /// Needed for the set, and not discounted.
    pub paid: bool,
}

json_as_object!(Tier { from_amount, from_quantity, value });
json_as_object!(Part { rules, quantity, paid });

impl Method {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub fn method_type(&self) -> Option<MethodType> {
        match self.value_type {
            Some(ValueType::Percentage) => Some(MethodType::Percentage),
            Some(ValueType::Fixed) => Some(MethodType::Fixed),
            None => self.is_price.then_some(MethodType::Price),
        }
    }

    pub fn set_method_type(&mut self, method_type: Option<MethodType>) {
        self.is_price = method_type == Some(MethodType::Price);
        self.value_type = match method_type {
            Some(MethodType::Percentage) => Some(ValueType::Percentage),
            Some(MethodType::Fixed) => Some(ValueType::Fixed),
            Some(MethodType::Price) | None => None,
        };
    }

    /// The value, or that of the highest tier.
    pub fn top_value(&self) -> Option<Decimal> {
        self.value.or_else(|| self.tiers.last()?.value)
    }

    /// A currency alone, which a draft's budget needs, is not yet a method.
    pub(super) fn is_begun(&self) -> bool {
        self.method_type().is_some() || self.value.is_some() || self.target.is_some()
    }

    /// The allocation with its default, which is known once the target is.
    pub(super) fn allocation(&self, kind: Kind) -> Option<Allocation> {
        self.allocation.or_else(|| match (kind, self.target?) {
            (Kind::Bundle | Kind::Campaign, _) => None,
            (Kind::BuyGet, Target::Items) => Some(Allocation::Each),
            (_, Target::Items) if self.method_type() == Some(MethodType::Price) => {
                Some(Allocation::Each)
            }
            _ => Some(Allocation::Across),
        })
    }

    /// Whether an amount or a price is for each unit, rather than once for all of them.
    pub(super) fn is_per_unit(&self, kind: Kind) -> bool {
        self.target != Some(Target::Order)
            && matches!(self.allocation(kind), Some(Allocation::Each | Allocation::Once))
    }
}
