use std::str::FromStr;

use rust_decimal::Decimal;

use super::decimal::scaled;
use super::{Amount, Currency, Quantity, UNIT, parse_decimal, round_div};
use crate::Invalid;

/// Money per unit, in major units. It may be finer than its currency, like a litre of fuel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Price(Decimal);

impl Price {
    /// Even a ten-thousandth of a unit at a higher price would pass the limit on a subtotal.
    const MAX_SCALED: u128 = 10_u128.pow(23);

    #[inline]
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
    #[inline]
    pub(crate) fn fine_minor(self, currency: Currency) -> u128 {
        scaled(self.0, 4).unwrap_or_default() * currency.minor_per_major()
    }

    /// 0.75 kg at 10.94 is 8.21.
    #[inline]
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
