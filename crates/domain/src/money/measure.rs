//! The numbers that have four decimals.

use std::fmt::{self, Display};
use std::str::FromStr;

use rust_decimal::Decimal;

use super::decimal::{scaled, write_scaled};
use super::{Amount, Currency, Digits, UNIT, additive, parse_decimal, round_div};
use crate::Invalid;

/// A number of units, in ten-thousandths so that goods can be sold by weight.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Quantity(u64);

additive!(Quantity);

impl Quantity {
    pub const ONE: Self = Self(10_000);
    pub(crate) const UNLIMITED: Self = Self(u64::MAX);

    /// A line's quantity: over 0 and at most a million.
    pub fn of_line(units: Decimal) -> Result<Self, Invalid> {
        Self::positive(units, 1_000_000)
    }

    /// A quantity in a promotion, which may span many lines.
    pub(crate) fn of_promotion(units: Decimal) -> Result<Self, Invalid> {
        Self::positive(units, 10_000_000_000)
    }

    fn positive(units: Decimal, max_units: u128) -> Result<Self, Invalid> {
        if units.is_zero() || units.is_sign_negative() {
            return Err(Invalid::new("must be over 0"));
        }
        match scaled(units, 4)? {
            scaled if scaled <= max_units * UNIT => Ok(Self::saturating(scaled)),
            _ => Err(Invalid::new(format!("is over the limit of {max_units}"))),
        }
    }

    pub const fn from_ten_thousandths(count: u64) -> Self {
        Self(count)
    }

    pub const fn ten_thousandths(self) -> u64 {
        self.0
    }

    pub fn to_decimal(self) -> Decimal {
        Decimal::from_i128_with_scale(self.0.into(), 4)
    }

    /// With no trailing zeros: `2`, `0.75`.
    pub fn format(self) -> String {
        self.digits().into()
    }

    pub fn digits(self) -> Digits {
        if self.0.is_multiple_of(Self::ONE.0) {
            return write_scaled(self.0 / Self::ONE.0, 0);
        }
        let (mut digits, mut decimals) = (self.0, 4);
        while decimals > 0 && digits.is_multiple_of(10) {
            (digits, decimals) = (digits / 10, decimals - 1);
        }
        write_scaled(digits, decimals)
    }
}

impl FromStr for Quantity {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        Self::of_line(parse_decimal(text)?)
    }
}

impl Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.format())
    }
}

/// Money per unit, in major units. It may be finer than its currency, like a litre of fuel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Price(Decimal);

impl Price {
    /// Even a ten-thousandth of a unit at a higher price would pass the limit on a subtotal.
    const MAX_SCALED: u128 = 10_u128.pow(23);

    pub fn new(major: Decimal) -> Result<Self, Invalid> {
        if scaled(major, 4)? > Self::MAX_SCALED {
            return Err(Invalid::new("is over the limit of 10^15 minor units a cart"));
        }
        Ok(Self(major))
    }

    pub fn to_decimal(self) -> Decimal {
        self.0
    }

    /// In ten-thousandths of a minor unit.
    pub(crate) fn fine_minor(self, currency: Currency) -> u128 {
        scaled(self.0, 4).unwrap_or_default() * currency.minor_per_major()
    }

    /// 0.75 kg at 10.94 is 8.21.
    pub fn times(self, quantity: Quantity, currency: Currency) -> Amount {
        let exact = self.fine_minor(currency).saturating_mul(quantity.wide());
        Amount::saturating(round_div(exact, UNIT * UNIT))
    }
}

impl FromStr for Price {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        Self::new(parse_decimal(text)?)
    }
}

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
