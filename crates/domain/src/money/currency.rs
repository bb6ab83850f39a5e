use std::fmt::{self, Display};
use std::str::FromStr;

use rust_decimal::Decimal;

use super::currency_codes::{CODES, NO_MINOR_UNIT};
use super::decimal::{power_of_ten, scaled};
use super::{Amount, Digits};
use crate::excerpt::Excerpt;
use crate::text::fold;
use crate::{Cause, Invalid};

/// An ISO 4217 currency.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Currency {
    /// Its place in [`CODES`].
    place: u16,
    decimals: u16,
}

impl Currency {
    pub fn code(self) -> &'static str {
        CODES[usize::from(self.place)].0
    }

    /// 2 for EUR, 0 for JPY, 3 for KWD; never more than 4.
    pub fn decimals(self) -> u32 {
        self.decimals.into()
    }

    pub(crate) fn minor_per_major(self) -> u128 {
        power_of_ten(self.decimals())
    }

    /// Refuses what does not fit the currency, such as 0.005 euros.
    pub fn amount(self, major: Decimal) -> Result<Amount, Invalid> {
        match self.sum(major)? {
            amount if amount <= Amount::MAX => Ok(amount),
            _ => Err(self.past_limit()),
        }
    }

    /// Like [`Self::amount`] without the limit, for a figure that is only compared or shown.
    pub fn sum(self, major: Decimal) -> Result<Amount, Invalid> {
        let minor = scaled(major, self.decimals());
        minor.map(Amount::saturating).map_err(|cause| Invalid::new(format!("{cause} in {self}")))
    }

    pub(crate) fn past_limit(self) -> Invalid {
        Invalid::new(format!("is over the limit of {}", self.label(Amount::MAX)))
    }

    pub fn to_decimal(self, amount: Amount) -> Decimal {
        Decimal::from_i128_with_scale(amount.minor().into(), self.decimals())
    }

    /// With exactly the currency's decimals: `5.00`, `500`, `1.235`.
    pub fn format(self, amount: Amount) -> String {
        self.digits(amount).into()
    }

    #[inline]
    pub fn digits(self, amount: Amount) -> Digits {
        Digits::of(amount.minor(), self.decimals())
    }

    /// For a sentence: `5.00 EUR`.
    pub fn label(self, amount: Amount) -> String {
        format!("{} {self}", self.format(amount))
    }
}

impl FromStr for Currency {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let code = fold(&text[..text.floor_char_boundary(32)]);
        let found = CODES.binary_search_by_key(&code.as_str(), |(code, _)| code).ok();
        match found.and_then(|place| u16::try_from(place).ok()) {
            Some(place) => Ok(Self { place, decimals: CODES[usize::from(place)].1 }),
            None if NO_MINOR_UNIT.split(' ').any(|other| other == code) => {
                Err(Invalid::value(text, "has no minor unit to price in"))
            }
            None => Err(Invalid::of(Cause::NotACurrency(Excerpt(text).to_string()))),
        }
    }
}

impl fmt::Debug for Currency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.code())
    }
}

impl Display for Currency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.code())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn money_is_written_with_the_currencys_decimals() {
        for (code, want) in [("EUR", "0.05"), ("jpy", "5"), ("KWD", "0.005"), ("CLF", "0.0005")] {
            assert_eq!(code.parse::<Currency>().unwrap().format(Amount::from_minor(5)), want);
        }
    }

    #[test]
    fn an_amount_must_fit_its_currency() {
        let euro: Currency = "EUR".parse().unwrap();
        let amount = |text: &str| euro.amount(text.parse().unwrap()).map_err(|e| e.to_string());
        assert_eq!(amount("1.500"), Ok(Amount::from_minor(150)));
        assert_eq!(amount("10000000000000"), Ok(Amount::MAX));
        assert_eq!(amount("1.505").unwrap_err(), "must have at most 2 decimals in EUR");
        assert!(amount("10000000000000.01").unwrap_err().contains("over the limit"));
        assert!("XAU".parse::<Currency>().is_err() && "EURO".parse::<Currency>().is_err());
    }
}
