//! A complete, checked promotion in the form that the calculator reads.

use compact_str::CompactString;
use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::{Calendar, Period, Target};
use crate::money::{Amount, Currency, Percent, Quantity};
use crate::rule::Condition;

#[derive(Clone, Debug)]
pub(crate) struct Terms {
    pub starts_at: Option<Timestamp>,
    pub ends_at: Option<Timestamp>,
    pub calendar: Option<Box<Calendar>>,
    pub total_limit: Option<u32>,
    pub per_customer_limit: Option<u32>,
    pub period: Option<Box<(Period, TimeZone)>>,
    pub budget: Option<Amount>,
    pub location_id: Option<CompactString>,
    /// Folded.
    pub channels: Box<[CompactString]>,
    pub currency: Option<Currency>,
    pub eligibility: Box<[Condition]>,
    pub stackable: bool,

    pub target: Target,
    pub targets: Box<[Condition]>,
    pub minimum_amount: Amount,
    pub minimum_quantity: Quantity,
    pub minimum_after_discounts: bool,
    pub mechanic: Mechanic,
    pub discount: Discount,
    pub max_amount: Option<Amount>,
}

/// How a promotion picks its units.
#[derive(Clone, Debug)]
pub(crate) enum Mechanic {
    /// The targets, cheapest first.
    Standard(UnitCaps),
    /// The same, once the source is in the cart: a buy-get on the order or on shipping.
    Unlocked(Source, UnitCaps),
    /// A buy-get on items, where no unit is both bought and got.
    BuyGet(Source, Sets),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct UnitCaps {
    pub in_cart: Option<Quantity>,
    pub per_item: Option<Quantity>,
}

/// What must be bought for one set.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub conditions: Box<[Condition]>,
    /// As in most "buy one, get one", which spares testing the lines twice.
    pub same_as_targets: bool,
    pub requirement: Requirement,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Requirement {
    Quantity(Quantity),
    Amount(Amount),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sets {
    pub units_per_set: Quantity,
    pub max_sets: u64,
    pub max_units: Quantity,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Discount {
    Percentage(Percent),
    Fixed {
        /// In ten-thousandths of a minor unit.
        value: u64,
        /// Off every unit, or else once for all of them.
        per_unit: bool,
        tax_inclusive: bool,
    },
}

impl Terms {
    pub(crate) fn source(&self) -> Option<&Source> {
        match &self.mechanic {
            Mechanic::Standard(_) => None,
            Mechanic::Unlocked(source, _) | Mechanic::BuyGet(source, _) => Some(source),
        }
    }
}
