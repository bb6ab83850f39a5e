//! Decimal text, read without rounding.

use std::str::FromStr;

use rust_decimal::Decimal;

use crate::Invalid;

const MAX_TEXT_BYTES: usize = 100;

/// A decimal that parses as [`parse_decimal`] does.
#[derive(Clone, Copy, Debug)]
pub struct Exact(pub Decimal);

impl FromStr for Exact {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        parse_decimal(text).map(Self)
    }
}

/// Reads `12.50`, `-3` or `1e2`. `Decimal`'s own parser takes `1_0` and rounds what is too long.
pub fn parse_decimal(text: &str) -> Result<Decimal, Invalid> {
    read_decimal(text).map_err(|complaint| Invalid::value(text, complaint))
}

#[inline]
pub(crate) fn read_decimal(text: &str) -> Result<Decimal, &'static str> {
    read_plain(text).map_or_else(|| read_any(text), Ok)
}

/// A few digits and at most one point, as every price is.
#[inline]
fn read_plain(text: &str) -> Option<Decimal> {
    let (mut digits, mut point) = (0_u32, None);
    text.as_bytes().first().filter(|first| first.is_ascii_digit() && text.len() <= 9)?;
    for (index, byte) in (1..).zip(text.bytes()) {
        match byte {
            b'0'..=b'9' => digits = digits * 10 + u32::from(byte - b'0'),
            b'.' if point.is_none() => point = Some(index),
            _ => return None,
        }
    }
    let scale = u32::try_from(point.map_or(0, |point| text.len() - point)).ok()?;
    Some(Decimal::from_parts(digits, 0, 0, false, scale))
}

fn read_any(text: &str) -> Result<Decimal, &'static str> {
    const MALFORMED: &str = "is not a decimal number, such as 12.50";
    const OUT_OF_RANGE: &str = "is too large or too precise: a decimal has at most 28 digits";

    if text.len() > MAX_TEXT_BYTES {
        return Err(OUT_OF_RANGE);
    }
    let text = text.trim();
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (mut digits, mut seen_digit, mut decimals, mut exponent) = (0_i128, false, None, 0);
    for (index, byte) in unsigned.bytes().enumerate() {
        match byte {
            b'0'..=b'9' if digits < 10_i128.pow(37) => {
                digits = digits * 10 + i128::from(byte - b'0');
                decimals = decimals.map(|count: i32| count + 1);
                seen_digit = true;
            }
            b'0'..=b'9' => return Err(OUT_OF_RANGE),
            b'.' if decimals.is_none() => decimals = Some(0),
            b'e' | b'E' => {
                exponent = unsigned[index + 1..].parse::<i16>().map_err(|_| MALFORMED)?.into();
                break;
            }
            _ => return Err(MALFORMED),
        }
    }
    if !seen_digit {
        return Err(MALFORMED);
    }
    let scale = decimals.unwrap_or(0) - exponent;
    if scale < 0 {
        let factor = 10_i128.checked_pow(scale.unsigned_abs()).ok_or(OUT_OF_RANGE)?;
        digits = digits.checked_mul(factor).ok_or(OUT_OF_RANGE)?;
    }
    let digits = if text.starts_with('-') { -digits } else { digits };
    Decimal::try_from_i128_with_scale(digits, scale.max(0).unsigned_abs()).map_err(|_| OUT_OF_RANGE)
}

/// The value in units of 10^-`decimals`, where `decimals` is at most 4.
#[inline]
pub(super) fn scaled(value: Decimal, decimals: u32) -> Result<u128, Invalid> {
    match (u128::try_from(value.mantissa()), decimals.checked_sub(value.scale())) {
        (Ok(digits), Some(missing)) => Ok(digits * power_of_ten(missing)),
        _ => scaled_down(value, decimals),
    }
}

/// Up to the fourth.
pub(super) fn power_of_ten(exponent: u32) -> u128 {
    [1_u16, 10, 100, 1_000, 10_000][exponent as usize].into()
}

#[cold]
fn scaled_down(value: Decimal, decimals: u32) -> Result<u128, Invalid> {
    let digits =
        u128::try_from(value.mantissa()).map_err(|_| Invalid::new("must not be negative"))?;
    match 10_u128.pow(value.scale() - decimals) {
        excess if digits.is_multiple_of(excess) => Ok(digits / excess),
        _ if decimals == 0 => Err(Invalid::new("must be a whole number")),
        _ => Err(Invalid::new(format!("must have at most {decimals} decimals"))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_are_read_from_their_digits() {
        let cases =
            [("12.50", "12.50"), (" -3 ", "-3"), ("1e2", "100"), ("25E-3", "0.025"), (".5", "0.5")];
        for (text, want) in cases {
            assert_eq!(parse_decimal(text).unwrap().to_string(), want);
        }
    }

    #[test]
    fn the_short_way_reads_as_the_long_one_does() {
        for text in ["0", "0.00", "007", "5.", "12.50", "999999999", "0.0000001", "1234.5678"] {
            assert_eq!(format!("{:?}", read_plain(text)), format!("{:?}", read_any(text).ok()));
        }
    }

    #[test]
    fn what_cannot_be_read_exactly_is_refused() {
        let long = format!("0.{}", "1".repeat(30));
        for text in [
            "", "-", ".", "NaN", "inf", "1e400", "1e-400", "1_0", "1,5", "1.2.3", "e5", "1e",
            "--1", &long,
        ] {
            assert!(parse_decimal(text).is_err(), "{text}");
        }
    }
}
