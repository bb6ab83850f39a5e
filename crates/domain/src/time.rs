//! Reading instants, days and zones.

use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::TimeZone;

use crate::excerpt::Excerpt;
use crate::{Cause, Invalid};

/// `YYYY-MM-DD`, and no other of the spellings that ISO 8601 allows.
pub fn parse_date(text: &str) -> Result<Date, Invalid> {
    let text = text.trim();
    if text.len() != 10 || text.matches('-').count() != 2 {
        return Err(Invalid::value(text, "is not a date like 2026-11-30"));
    }
    let date = text.parse().ok().filter(|date: &Date| date.year() > 0);
    date.ok_or_else(|| Invalid::value(text, "is not a date that exists"))
}

/// An IANA zone, from the database that is compiled in, so that every server agrees.
pub fn parse_time_zone(name: &str) -> Result<TimeZone, Invalid> {
    let zone = TimeZone::get(name.trim()).ok().filter(|zone| !zone.is_unknown());
    zone.ok_or_else(|| Invalid::of(Cause::NotATimeZone(Excerpt(name).to_string())))
}

/// The instant as precisely as the databases keep it.
pub fn to_microsecond(instant: Timestamp) -> Timestamp {
    Timestamp::from_microsecond(instant.as_microsecond()).unwrap_or(instant)
}

/// RFC 3339, or a date alone for its first instant in UTC.
pub(crate) fn read_instant(text: &str) -> Option<Timestamp> {
    match text.trim() {
        date if date.len() == 10 => TimeZone::UTC.to_timestamp(parse_date(date).ok()?.into()).ok(),
        instant if instant.len() <= 64 => instant.parse().ok(),
        _ => None,
    }
}

/// The start of a period: an instant, or a day's first in `zone`.
pub fn parse_start(text: &str, zone: &TimeZone) -> Result<Timestamp, Invalid> {
    parse_bound(text, |day| zone.to_timestamp(day.into()).ok())
}

/// The first instant after a period: itself, or that after a day which is included.
pub fn parse_end(text: &str, zone: &TimeZone) -> Result<Timestamp, Invalid> {
    parse_bound(text, |day| zone.to_timestamp(day.tomorrow().ok()?.into()).ok())
}

fn parse_bound(
    text: &str,
    of_day: impl Fn(Date) -> Option<Timestamp>,
) -> Result<Timestamp, Invalid> {
    if text.trim().len() == 10 {
        return Ok(of_day(parse_date(text)?).unwrap_or(Timestamp::MAX));
    }
    read_instant(text).ok_or_else(|| {
        Invalid::value(
            text,
            "is not a date like 2026-11-30, or an instant like 2026-11-30T09:00:00Z",
        )
    })
}
