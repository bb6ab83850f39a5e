use std::fmt::{self, Display};
use std::str::FromStr;

use rust_decimal::Decimal;

use super::decimal::scaled;
use super::{Digits, UNIT, additive, parse_decimal};
use crate::Invalid;

/// A number of units, in ten-thousandths so that goods can be sold by weight.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Quantity(u64);

additive!(Quantity);

impl Quantity {
    pub const ONE: Self = Self(10_000);
    pub(crate) const UNLIMITED: Self = Self(u64::MAX);

    /// A line's quantity: over 0 and at most a million.
    #[inline]
    pub fn of_line(units: Decimal) -> Result<Self, Invalid> {
        Self::positive(units, 1_000_000)
    }

    /// A quantity in a promotion, which may span many lines.
    pub(crate) fn of_promotion(units: Decimal) -> Result<Self, Invalid> {
        Self::positive(units, 10_000_000_000)
    }

    #[inline]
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

    #[inline]
    pub fn digits(self) -> Digits {
        if self.0.is_multiple_of(Self::ONE.0) {
            return Digits::of(self.0 / Self::ONE.0, 0);
        }
        let (mut digits, mut decimals) = (self.0, 4);
        while decimals > 0 && digits.is_multiple_of(10) {
            (digits, decimals) = (digits / 10, decimals - 1);
        }
        Digits::of(digits, decimals)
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
