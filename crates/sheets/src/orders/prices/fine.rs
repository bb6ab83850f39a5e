//! Money in ten-thousandths. A price has at most 23 digits of them and a quantity 10, so a line
//! has 29, and all the lines that a file can hold stay within 128 bits.

use haggle_domain::money::{Currency, Price, Quantity};
use rust_decimal::Decimal;

pub(crate) const ONE: i128 = 10_000;

pub(crate) fn fine(price: Price) -> i128 {
    let price = price.to_decimal();
    match 4_u32.checked_sub(price.scale()) {
        Some(missing) => price.mantissa() * 10_i128.pow(missing),
        None => price.mantissa() / 10_i128.pow(price.scale() - 4),
    }
}

pub(crate) fn price(fine: i128) -> Option<Price> {
    Price::new(Decimal::try_from_i128_with_scale(fine, 4).ok()?.normalize()).ok()
}

pub(crate) fn units(quantity: Quantity) -> i128 {
    quantity.ten_thousandths().into()
}

pub(crate) fn times(amount: i128, quantity: Quantity) -> i128 {
    (amount * units(quantity) + ONE / 2) / ONE
}

pub(crate) fn minor_unit(currency: Currency) -> i128 {
    ONE / 10_i128.pow(currency.decimals())
}

/// For a message, with the currency's decimals.
pub(crate) fn shown(amount: i128, currency: Currency) -> String {
    let Ok(amount) = Decimal::try_from_i128_with_scale(amount, 4) else { return "more".into() };
    let mut amount = amount.normalize();
    amount.rescale(amount.scale().max(currency.decimals()));
    amount.to_string()
}
