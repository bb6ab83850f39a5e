//! The API's names and numbers, in a marketer's words.

use haggle_domain::money::{Amount, Currency};
use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::TimeZone;

pub(crate) fn capitalize(text: &str) -> String {
    let mut chars = text.chars();
    chars.next().into_iter().flat_map(char::to_uppercase).chain(chars).collect()
}

/// `FREE_TRIAL` reads "Free trial", and `method.max_amount` reads "Max amount".
pub(crate) fn label(name: &str) -> String {
    let name = name
        .trim_start_matches("method.")
        .trim_start_matches("schedule.")
        .trim_start_matches("cart.");
    capitalize(&name.replace(['_', '.'], " ").to_lowercase())
}

/// `1,629`.
pub(crate) fn count(number: impl ToString) -> String {
    let digits = number.to_string();
    let (whole, rest) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    let grouped = whole.char_indices().flat_map(|(at, digit)| {
        (at > 0 && (whole.len() - at).is_multiple_of(3)).then_some(',').into_iter().chain([digit])
    });
    grouped.chain(rest.chars()).collect()
}

/// `1 order`, `1,629 orders`.
pub(crate) fn counted(number: impl ToString, thing: &str) -> String {
    let number = count(number);
    format!("{number} {thing}{}", if number == "1" { "" } else { "s" })
}

/// `1,250.00 EUR`, which a line does not break.
pub(crate) fn money(currency: Currency, amount: Amount) -> String {
    format!("{}\u{a0}{currency}", count(currency.format(amount)))
}

/// `5 Jun 2026`.
pub(crate) fn day(date: Date) -> String {
    date.strftime("%-d %b %Y").to_string()
}

/// `5 Jun 2026, 17:30`.
pub(crate) fn moment(at: Timestamp, zone: &TimeZone) -> String {
    zone.to_datetime(at).strftime("%-d %b %Y, %H:%M").to_string()
}

/// `5 Jun 2026, 17:30 CEST`, or `UTC+07` for a zone that has no letters.
pub(crate) fn zoned(at: Timestamp, zone: &TimeZone) -> String {
    let info = zone.to_offset_info(at);
    let base = if info.abbreviation().starts_with(['+', '-']) { "UTC" } else { "" };
    format!("{} {base}{}", moment(at, zone), info.abbreviation())
}

pub(crate) fn zone_name(zone: &TimeZone) -> &str {
    zone.iana_name().unwrap_or("UTC")
}
