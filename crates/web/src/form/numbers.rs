//! Numbers as people type them: `15%`, `€20`, `1,000` and `12,50`.

use haggle_domain::Invalid;
use haggle_domain::money::{Currency, parse_decimal};
use rust_decimal::Decimal;

/// What a number counts, which says which signs it may carry and what `1,250` means.
#[derive(Clone, Copy, Debug)]
pub(super) enum Unit {
    /// Has no more decimals than its currency.
    Amount(Option<Currency>),
    /// May be finer than its currency, as the price of a litre is.
    Price(Option<Currency>),
    Percent,
    Quantity,
    Whole,
}

const GROUP_MARKS: [char; 7] = [',', '.', ' ', '\u{a0}', '\u{202f}', '\'', '’'];

const SYMBOLS: [(&str, &str); 12] = [
    ("€", "EUR"),
    ("£", "GBP EGP FKP GIP SHP"),
    ("$", "USD CAD AUD NZD SGD HKD TWD MXN ARS CLP COP UYU DOP JMD TTD BBD BSD FJD NAD XCD"),
    ("¥", "JPY CNY"),
    ("₹", "INR"),
    ("₩", "KRW"),
    ("₫", "VND"),
    ("₺", "TRY"),
    ("R$", "BRL"),
    ("zł", "PLN"),
    ("Kč", "CZK"),
    ("kr", "SEK NOK DKK ISK"),
];

pub(super) fn read(text: &str, unit: Unit) -> Result<Decimal, Invalid> {
    let not_a_number = || Invalid::value(text, "is not a number");
    let start = text.find(|c: char| c.is_ascii_digit() || matches!(c, '.' | ',' | '-'));
    let end = text.rfind(|c: char| c.is_ascii_digit());
    let (start, end) = start.zip(end).ok_or_else(not_a_number)?;
    for sign in [&text[..start], &text[end + 1..]].map(str::trim) {
        check_sign(sign, unit).map_err(|cause| Invalid::value(text, cause))?;
    }
    let digits = &text[start..=end];
    let (whole, fraction) = match digits.rfind([',', '.']) {
        Some(_) if looks_like_thousands(digits) && means_thousands(digits, unit)? => (digits, "0"),
        // A mark that comes twice parts thousands.
        Some(at) if !digits[..at].contains(&digits[at..=at]) => (&digits[..at], &digits[at + 1..]),
        _ => (digits, "0"),
    };
    let groups: Vec<_> = whole.split(GROUP_MARKS).collect();
    if let [first, middle @ .., last] = &groups[..] {
        // India groups by two above the thousands.
        let is_even = middle.iter().all(|group| (2..=3).contains(&group.len()));
        if !((1..=3).contains(&first.len()) && is_even && last.len() == 3) {
            return Err(not_a_number());
        }
    }
    let plain = match (groups.concat(), whole == digits) {
        (whole, true) => whole,
        (whole, false) if whole.is_empty() => format!("0.{fraction}"),
        (whole, false) => format!("{whole}.{fraction}"),
    };
    parse_decimal(&plain)
}

fn check_sign(sign: &str, unit: Unit) -> Result<(), String> {
    let symbol = SYMBOLS.iter().find(|(symbol, _)| symbol.eq_ignore_ascii_case(sign));
    let named = sign.to_ascii_uppercase().parse::<Currency>().ok();
    let currencies = symbol.map(|(_, codes)| *codes).or(named.map(Currency::code));
    match (unit, currencies) {
        _ if sign.is_empty() => Ok(()),
        (Unit::Percent, None) if sign == "%" => Ok(()),
        (Unit::Percent, Some(_)) => Err("is an amount, and a percentage is chosen".into()),
        (Unit::Amount(currency) | Unit::Price(currency), Some(codes)) => match currency {
            Some(currency) if !codes.contains(currency.code()) => {
                Err(format!("is not in {currency}"))
            }
            _ => Ok(()),
        },
        (Unit::Amount(_) | Unit::Price(_), None) if sign == "%" => {
            Err("is a percentage, and an amount is asked for".into())
        }
        _ => Err("is not a number".into()),
    }
}

/// One mark with three digits after it, which is a thousand to half the world.
pub(crate) fn looks_like_thousands(number: &str) -> bool {
    number.split_once([',', '.']).is_some_and(|(whole, rest)| {
        (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && rest.len() == 3
            && rest.bytes().all(|byte| byte.is_ascii_digit())
    })
}

/// These pages write a thousand as `1,000`, so they read it so wherever no one would mean otherwise.
fn means_thousands(digits: &str, unit: Unit) -> Result<bool, Invalid> {
    let has_comma = digits.contains(',');
    let meaning = match unit {
        Unit::Whole => Some(true),
        Unit::Percent => Some(false),
        Unit::Amount(Some(currency)) | Unit::Price(Some(currency)) if currency.decimals() == 3 => {
            (!has_comma).then_some(false)
        }
        Unit::Amount(_) => has_comma.then_some(true),
        Unit::Price(_) => (has_comma && digits.ends_with('0')).then_some(true),
        Unit::Quantity => digits.ends_with(",000").then_some(true),
    };
    meaning.ok_or_else(|| {
        let (thousands, decimals) = (digits.replace([',', '.'], ""), digits.replace(',', "."));
        // With any number of decimals but three, it can be read in only one.
        let decimals =
            decimals.strip_suffix('0').map_or_else(|| format!("{decimals}0"), String::from);
        let advice = format!("can be read in two ways; write {thousands} or {decimals}");
        Invalid::value(digits, advice)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_read_as_it_was_meant_or_refused() {
        let [eur, kwd] = ["EUR", "KWD"].map(|code| code.parse().ok());
        let cases = [
            ("15%", Unit::Percent, "15"),
            ("12,5 %", Unit::Percent, "12.5"),
            ("€20", Unit::Price(eur), "20"),
            ("20,50 eur", Unit::Amount(eur), "20.50"),
            ("€ 1.234,56", Unit::Amount(eur), "1234.56"),
            ("1,234,567.8", Unit::Amount(eur), "1234567.8"),
            ("12,34,567", Unit::Amount(None), "1234567"),
            ("1,999", Unit::Amount(eur), "1999"),
            ("1,000", Unit::Price(eur), "1000"),
            ("1.250", Unit::Amount(kwd), "1.250"),
            ("1,000", Unit::Quantity, "1000"),
            ("1.000", Unit::Whole, "1000"),
            ("1\u{202f}000", Unit::Whole, "1000"),
            (",5", Unit::Quantity, "0.5"),
            ("1,899", Unit::Price(eur), "write 1899 or 1.8990"),
            ("1,250", Unit::Amount(kwd), "two ways"),
            ("1,500", Unit::Quantity, "two ways"),
            ("5.000", Unit::Amount(eur), "write 5000 or 5.00"),
            ("$20", Unit::Amount(eur), "is not in EUR"),
            ("15%", Unit::Price(eur), "is a percentage"),
            ("€20", Unit::Percent, "is an amount"),
            ("1 5", Unit::Whole, "is not a number"),
            ("1.2.3", Unit::Quantity, "is not a number"),
            ("5k", Unit::Whole, "is not a number"),
            ("é-", Unit::Whole, "is not a number"),
        ];
        for (text, unit, want) in cases {
            match read(text, unit) {
                Ok(number) => assert_eq!(Ok(number), parse_decimal(want), "{text}"),
                Err(cause) => {
                    assert!(want.contains(' ') && cause.to_string().contains(want), "{cause}");
                }
            }
        }
    }
}
