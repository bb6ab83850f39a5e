//! A complete, checked promotion in the form that the calculator reads.

use compact_str::CompactString;
use jiff::Timestamp;
use jiff::tz::TimeZone;
use rust_decimal::Decimal;

use super::{Calendar, Combining, Period, Target};
use crate::money::{Amount, Currency, Percent, Quantity, UNIT};
use crate::rule::Condition;

/// For whom, where and when it runs.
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
    /// Zero for none.
    pub holdout_percent: u8,
    /// None for a campaign.
    pub deal: Option<Deal>,
}

/// What a promotion gives, and on what.
#[derive(Clone, Debug)]
pub(crate) struct Deal {
    pub target: Target,
    /// For a bundle whose parts all have the same rules, those.
    pub targets: Box<[Condition]>,
    pub minimum: Threshold,
    pub mechanic: Mechanic,
    /// With tiers, the highest one's.
    pub discount: Discount,
    pub tiers: Option<Box<Tiers>>,
    pub max_amount: Option<Amount>,
    pub skip_discounted: bool,
    pub spread_over_set: bool,
    pub combining: Combining,
}

/// A minimum, with how amounts are measured for it and for tiers. Zero asks for nothing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Threshold {
    pub amount: Amount,
    pub quantity: Quantity,
    pub after_discounts: bool,
    pub with_tax: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Tiers {
    /// At least one, rising, and all by amount or all by quantity.
    pub steps: Vec<TierStep>,
    pub same_product: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct TierStep {
    pub from: Requirement,
    pub discount: Discount,
    /// As its merchant wrote it.
    pub value: Decimal,
}

/// How a promotion picks its units.
#[derive(Clone, Debug)]
pub(crate) enum Mechanic {
    /// The targets, within the caps.
    Standard(UnitCaps),
    /// The same, once the source is in the cart: a buy-get on the order or on shipping. Its value
    /// is given once for each set, up to this many.
    Unlocked(Source, UnitCaps, u64),
    /// A buy-get on items, where no unit is both bought and got.
    BuyGet(Source, Sets),
    /// Whole sets only.
    Bundle(Box<Bundle>),
}

#[derive(Clone, Debug)]
pub(crate) struct Bundle {
    /// One to eight, of which at least one is not paid.
    pub parts: Vec<BundlePart>,
    pub max_sets: Option<u32>,
    pub same_product: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct BundlePart {
    pub conditions: Box<[Condition]>,
    /// 1 to 100.
    pub quantity: u16,
    pub paid: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct UnitCaps {
    pub in_cart: Option<Quantity>,
    pub per_item: Option<Quantity>,
    pub dearest_first: bool,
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

/// Amounts are in ten-thousandths of a minor unit, for every unit or else once for all of a set's.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Discount {
    Percentage(Percent, Base),
    Fixed { value: u64, per_unit: bool, tax_inclusive: bool },
    Price { value: u64, per_unit: bool },
}

/// What a percentage is taken of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Base {
    /// All that is left on the picked units, so that it is rounded once.
    Sum,
    EachPortion,
    /// What each portion had left when its target's turn began, so that percentages add up.
    StartOfTurn,
}

impl Terms {
    /// The next instant at which its dates, days or hours open or close it.
    pub(crate) fn next_change(&self, at: Timestamp) -> Option<Timestamp> {
        match self.starts_at {
            _ if self.ends_at.is_some_and(|end| end <= at) => None,
            Some(start) if at < start => Some(start),
            _ => self
                .calendar
                .as_ref()
                .and_then(|open| open.next_change(at))
                .into_iter()
                .chain(self.ends_at)
                .min(),
        }
    }
}

impl UnitCaps {
    pub(crate) fn is_none(self) -> bool {
        self.in_cart.is_none() && self.per_item.is_none()
    }
}

impl Deal {
    pub(crate) fn source(&self) -> Option<&Source> {
        match &self.mechanic {
            Mechanic::Standard(_) | Mechanic::Bundle(_) => None,
            Mechanic::Unlocked(source, ..) | Mechanic::BuyGet(source, _) => Some(source),
        }
    }

    /// A bundle's, or none.
    pub(crate) fn parts(&self) -> &[BundlePart] {
        if let Mechanic::Bundle(bundle) = &self.mechanic { &bundle.parts } else { &[] }
    }

    /// The rules of each way in which a line can take part: as a target, as bought, or in a part.
    pub(crate) fn roles(&self) -> impl Iterator<Item = &[Condition]> {
        // Parts that all have the same rules keep them as the targets.
        let parts = if self.targets.is_empty() { self.parts() } else { &[] };
        let targets = parts.is_empty().then_some(&*self.targets);
        let source = self
            .source()
            .filter(|source| !source.same_as_targets)
            .map(|source| &*source.conditions);
        targets.into_iter().chain(source).chain(parts.iter().map(|part| &*part.conditions))
    }

    /// Whether its minimum and tiers count its targets only, rather than every discountable item.
    pub(crate) fn measures_targets(&self) -> bool {
        matches!(self.mechanic, Mechanic::Standard(_)) && self.target != Target::Shipping
    }

    /// The least that it takes off a cart which costs enough, and has no other discount.
    pub(crate) fn least_whole_discount(&self) -> Amount {
        let lowest_tier = self.tiers.as_ref().and_then(|tiers| tiers.steps.first());
        let least = match (lowest_tier.map_or(self.discount, |tier| tier.discount), &self.mechanic)
        {
            (Discount::Fixed { value, .. }, _) => Amount::saturating(u128::from(value) / UNIT),
            (Discount::Percentage(percent, _), Mechanic::Standard(caps))
                if caps.is_none() && self.measures_targets() =>
            {
                percent.of(self.minimum.amount)
            }
            _ => Amount::ZERO,
        };
        self.max_amount.map_or(least, |most| least.min(most))
    }

    /// Whether each allows the other's target, and they share no `one_per_order` name.
    pub(crate) fn combines_with(&self, other: &Self) -> bool {
        let (ours, theirs) = (&self.combining, &other.combining);
        ours.allows.has(other.target)
            && theirs.allows.has(self.target)
            && ours.one_per_order().iter().all(|name| !theirs.one_per_order().contains(name))
    }
}
