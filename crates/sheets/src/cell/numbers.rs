//! Numbers as spreadsheets write them: `1,234.50`, `1.234,50`, `£2.55`, `12 EUR`, `(3)`.

use haggle_domain::money::{Currency, parse_decimal};
use haggle_domain::text::Excerpt;
use haggle_domain::{Faults, named_enum};
use rust_decimal::Decimal;

use super::currency_marks::is_mark;
use super::spelling::{Reading, narrowed};

named_enum! {
    pub enum DecimalSeparator {
        Point = "POINT",
        Comma = "COMMA",
    }
}

/// `currency` is given for money. It settles `1.235` in dinars, and `1,200` in yen.
pub(crate) fn read(
    cell: &str,
    currency: Option<Currency>,
) -> Option<Reading<Decimal, DecimalSeparator>> {
    use DecimalSeparator::{Comma, Point};
    if let Some(plain) = read_plain(cell) {
        return Some(plain);
    }
    if let Some(narrow) = narrowed(cell) {
        return read(&narrow, currency);
    }
    let ((negative, digits), decimals) = (strip(cell)?, currency.map(Currency::decimals));
    let [point, comma] = [('.', ','), (',', '.')].map(|(decimal, thousands)| {
        read_as(digits, decimal, thousands).map(|number| if negative { -number } else { number })
    });
    Some(match (point, comma) {
        (Some(point), Some(comma)) if point == comma => Reading::Plain(point),
        (Some(point), Some(_)) if decimals >= Some(3) && digits.contains('.') => {
            Reading::Shows(Point, point)
        }
        (Some(point), Some(comma)) if decimals == Some(0) => {
            Reading::Plain(if point.scale() == 0 { point } else { comma })
        }
        (Some(point), Some(comma)) => Reading::either((Point, point), (Comma, comma)),
        (Some(point), None) => Reading::Shows(Point, point),
        (None, comma) => Reading::Shows(Comma, comma?),
    })
}

/// For a file whose numbers do not settle it, and the first line that needs it.
pub(crate) fn ask_for_separator(line: usize, cell: &str) -> Faults {
    let cause = format_args!(
        "must be given as POINT or COMMA: line {line} has {}, and the file does not settle whether that marks decimals or thousands",
        Excerpt(cell)
    );
    Faults::one("decimal_separator", cause)
}

/// `6` and `2.55`, which is what nearly every cell is.
#[inline(always)]
pub(crate) fn read_plain(cell: &str) -> Option<Reading<Decimal, DecimalSeparator>> {
    let (mut digits, mut decimals) = (0_i64, None);
    let mut rest = Some(cell.as_bytes()).filter(|cell| (1..=18).contains(&cell.len()))?;
    while let [byte, later @ ..] = rest {
        match byte {
            // Eighteen digits fit.
            b'0'..=b'9' => digits = digits.wrapping_mul(10).wrapping_add((byte & 0xf).into()),
            b'.' if decimals.is_none() => decimals = u32::try_from(later.len()).ok(),
            _ => return None,
        }
        rest = later;
    }
    match decimals {
        None => Some(Reading::Plain(digits.into())),
        Some(scale @ (1 | 2 | 4)) => {
            Some(Reading::Shows(DecimalSeparator::Point, Decimal::new(digits, scale)))
        }
        Some(_) => None,
    }
}

/// Parts the digits from a sign and a currency on either side, and from Excel's `="…"`.
fn strip(cell: &str) -> Option<(bool, &str)> {
    let (first, last) =
        (cell.find(|c: char| c.is_ascii_digit())?, cell.rfind(|c: char| c.is_ascii_digit())?);
    // The dot of ".5" is the number's, and the dot of "kr.5" or "S/.5" is not.
    let before_dot = cell[..first]
        .strip_suffix(['.', ','])
        .filter(|before| !before.ends_with(|c: char| c.is_alphabetic() || c == '/'));
    let first = before_dot.map_or(first, str::len);
    let (before, after) = (&cell[..first], &cell[last + 1..]);
    // A dash in place of the cents is no minus.
    let no_cents = [",-", ".-", ",–", ".–", "/-"].iter().find_map(|dash| after.strip_prefix(dash));
    let after = no_cents.unwrap_or(after);
    let negative = before.contains(['-', '−'])
        || after.contains(['-', '−'])
        || (before.contains('(') && after.contains(')'));
    (is_mark(before) && is_mark(after)).then(|| (negative, &cell[first..=last]))
}

fn read_as(digits: &str, decimal: char, thousands: char) -> Option<Decimal> {
    let (whole, fraction) = digits.split_once(decimal).unwrap_or((digits, ""));
    let groups: Vec<_> =
        whole.split([thousands, ' ', '\'', '’', '\u{a0}', '\u{202f}']).take(12).collect();
    // Groups of two are how lakhs are written: 1,23,456.
    let is_grouped = match groups.as_slice() {
        [first, middle @ .., last] => {
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && middle.iter().all(|group| matches!(group.len(), 2 | 3))
                && last.len() == 3
        }
        _ => true,
    };
    let point = if fraction.is_empty() { "" } else { "." };
    let number = parse_decimal(&[&groups.concat(), point, fraction].concat())
        .ok()
        .filter(|_| is_grouped && groups.len() < 12)?;
    // A spreadsheet's 2.5499999999999998 was 2.55 when it was typed.
    Some(if number.scale() > 10 { number.round_dp(8).normalize() } else { number })
}

#[cfg(test)]
mod tests {
    use haggle_domain::text::list;

    use super::*;

    fn shown(cell: &str) -> String {
        match read(cell, None) {
            None => "none".into(),
            Some(Reading::Plain(number)) => number.to_string(),
            Some(Reading::Shows(separator, number)) => format!("{number} {separator}"),
            Some(Reading::Several(readings)) => {
                list(readings.iter().flatten().map(|(_, number)| number), "or")
            }
        }
    }

    #[test]
    fn a_number_is_read_or_doubted_and_never_guessed() {
        let cases = [
            ("6", "6"),
            ("2.55", "2.55 POINT"),
            ("2,55", "2.55 COMMA"),
            ("£1,234.50", "1234.50 POINT"),
            ("1.234,5 €", "1234.5 COMMA"),
            ("1\u{a0}234", "1234"),
            ("1,234,567", "1234567 POINT"),
            ("0.125", "0.125 POINT"),
            ("1234,567", "1234.567 COMMA"),
            ("1,234", "1234 or 1.234"),
            ("(3)", "-3"),
            ("-$.50", "-0.50 POINT"),
            ("3-", "-3"),
            ("kr. 5,-", "5"),
            ("12 usd", "12"),
            ("R$ 1.234,50", "1234.50 COMMA"),
            ("US $12.00", "12.00 POINT"),
            ("-AU $3", "-3"),
            ("$12.00 CAD", "12.00 POINT"),
            ("USD $ 5", "5"),
            ("S/.5", "5"),
            ("1 200 руб.", "1200"),
            ("\u{200f}12.50 ر.س.\u{200f}", "12.50 POINT"),
            ("CHF 1'200.–", "1200"),
            ("₴7", "7"),
            ("Rs. 99/-", "99"),
            ("12 pcs", "none"),
            ("$5 off", "none"),
            ("$2k", "none"),
            ("50¢", "none"),
            ("１２．５０", "12.50 POINT"),
            ("=\"7\"", "7"),
            ("2.5499999999999998", "2.55 POINT"),
            ("1.5E+2", "150 POINT"),
            ("", "none"),
            ("n/a", "none"),
            ("5%", "none"),
            ("2k", "none"),
            ("1.2.3", "none"),
            ("12 34", "none"),
            ("3-4", "none"),
        ];
        for (cell, want) in cases {
            assert_eq!(shown(cell), want, "{cell}");
        }
    }
}
