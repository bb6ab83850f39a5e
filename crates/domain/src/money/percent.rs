//! Percentages and tax rates, with four decimals.

use std::str::FromStr;

use rust_decimal::Decimal;

use super::decimal::scaled;
use super::{Amount, Quantity, UNIT, parse_decimal, round_div};
use crate::Invalid;

/// A hundred percent, in the millionths that a percentage with four decimals counts.
const WHOLE: u128 = 100 * UNIT;

fn millionths(percent: Decimal, max_percent: u128) -> Result<u32, Invalid> {
    let millionths = Some(scaled(percent, 4)?).filter(|scaled| *scaled <= max_percent * UNIT);
    millionths
        .and_then(|scaled| scaled.try_into().ok())
        .ok_or_else(|| Invalid::new(format!("must be at most {max_percent} percent")))
}

/// A part of a price: over 0 and up to 100 percent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Percent(u32);

impl Percent {
    pub(crate) fn new(percent: Decimal) -> Result<Self, Invalid> {
        millionths(percent, 100).map(Self)
    }

    pub(crate) fn is_whole(self) -> bool {
        u128::from(self.0) == WHOLE
    }

    /// Of `part` of the `whole` units that cost `amount`, rounded once.
    pub(crate) fn of_part(self, amount: Amount, part: Quantity, whole: Quantity) -> Amount {
        let exact = amount.wide() * part.wide() * u128::from(self.0);
        Amount::saturating(round_div(exact, whole.wide() * WHOLE))
    }

    /// 12.5 percent of 0.99 is 0.12.
    pub(crate) fn of(self, amount: Amount) -> Amount {
        Amount::saturating(round_div(amount.wide() * u128::from(self.0), WHOLE))
    }
}

/// 0 to 1000 percent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TaxRate(u32);

impl TaxRate {
    /// The scale of [`Self::gross_factor`].
    pub(crate) const ONE: u128 = WHOLE;

    /// 10.00 at 21 percent is 12.10.
    pub(crate) fn added_to(self, net: Amount) -> Amount {
        Amount::saturating(round_div(net.wide() * self.gross_factor(), WHOLE))
    }

    /// In percent, with no trailing zeros.
    pub fn to_decimal(self) -> Decimal {
        Decimal::new(self.0.into(), 4).normalize()
    }

    /// 1 + rate, in millionths.
    pub(crate) fn gross_factor(self) -> u128 {
        WHOLE + u128::from(self.0)
    }
}

impl FromStr for TaxRate {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        millionths(parse_decimal(text)?, 1000).map(Self)
    }
}
