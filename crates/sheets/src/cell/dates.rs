//! Dates and times as people write them.

use haggle_domain::text::Excerpt;
use haggle_domain::{Cause, Faults, named_enum};
use jiff::civil::{self, Date, DateTime, Time};
use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Timestamp};

use super::spelling::{Reading, narrowed};

named_enum! {
    pub enum DateOrder {
        DayFirst = "DMY",
        MonthFirst = "MDY",
        YearFirst = "YMD",
    }
}

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// A time without an offset is on the wall clock of `zone`.
pub(crate) fn read(
    cell: &str,
    zone: &TimeZone,
    given: Option<DateOrder>,
) -> Option<Reading<Timestamp, DateOrder>> {
    use DateOrder::{DayFirst, MonthFirst, YearFirst};
    if cell.len() > 80 {
        return None;
    }
    // ISO 8601 without an offset is the usual spelling, and jiff reads it fastest.
    if let (10 | 16 | 19, Some(b'-'), Ok(wall)) =
        (cell.len(), cell.as_bytes().get(4), cell.parse::<DateTime>())
        && !cell[10..].contains(['+', '-'])
    {
        return zone.to_timestamp(wall).ok().map(Reading::Plain);
    }
    if let Some(narrow) = narrowed(cell) {
        return read(&narrow, zone, given);
    }
    if let Some(instant) = read_count(cell, zone) {
        return Some(Reading::Plain(instant));
    }
    let cell = cell.to_ascii_lowercase();
    let (date, time, offset) = split_time(&cell)?;
    let at = |year, month: i16, day: i16| {
        let wall =
            Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()?.to_datetime(time);
        offset.map_or_else(|| zone.to_timestamp(wall), |offset| offset.to_timestamp(wall)).ok()
    };

    let (numbers, month) = words(date)?;
    let number = |digits: &str| digits.parse::<i16>().ok();
    let instant = match (numbers.as_slice(), month) {
        ([compact], None) if compact.len() == 8 => {
            at(year(&compact[..4])?, number(&compact[4..6])?, number(&compact[6..])?)
        }
        ([y, d], Some(month)) if y.len() == 4 => at(year(y)?, month, number(d)?),
        ([d, y], Some(month)) => at(year(y)?, month, number(d)?),
        ([y, m, d], None) if y.len() == 4 || given == Some(YearFirst) => {
            at(year(y)?, number(m)?, number(d)?)
        }
        // Nobody who writes dots puts the month first.
        ([d, m, y], None) if given.is_none() && date.matches('.').count() >= 2 => {
            at(year(y)?, number(m)?, number(d)?)
        }
        ([a, b, y], None) => {
            // 26-03-14 is as likely to start with its year as to end with it.
            let may_lead_with_year = given.is_none() && y.len() == 2 && date.contains('-');
            let year_first =
                may_lead_with_year.then(|| at(year(a)?, number(b)?, number(y)?)).flatten();
            let (y, a, b) = (year(y)?, number(a)?, number(b)?);
            return Some(match (year_first, at(y, b, a), at(y, a, b)) {
                (None, Some(same), _) if a == b => Reading::Plain(same),
                (None, Some(dmy), None) => Reading::Shows(DayFirst, dmy),
                (None, None, mdy) => Reading::Shows(MonthFirst, mdy?),
                (Some(ymd), None, None) => Reading::Shows(YearFirst, ymd),
                (ymd, dmy, mdy) => Reading::Several(
                    [(DayFirst, dmy), (MonthFirst, mdy), (YearFirst, ymd)]
                        .map(|(order, at)| Some((order, at?))),
                ),
            });
        }
        _ => None,
    };
    instant.map(Reading::Plain)
}

/// Whether a cell that [`read`] takes names a day, and no time in it.
pub(crate) fn is_day_alone(cell: &str) -> bool {
    let whole = cell.bytes().take_while(u8::is_ascii_digit).count();
    let has_part_of_a_day = whole == 5 && cell[whole..].contains(|c| matches!(c, '1'..='9'));
    !(cell.contains([':', '：']) || whole >= 10 || has_part_of_a_day)
}

/// For a file whose dates do not settle it, and the first line that needs it.
pub(crate) fn ask_for_order(line: usize, cell: &str) -> Faults {
    let place = format!(
        "line {line} has {}, and the file does not settle the order of day, month and year",
        Excerpt(cell)
    );
    Faults::noting("date_order", Cause::NeedsDateOrder(place))
}

fn year(digits: &str) -> Option<i16> {
    match (digits.len(), digits.parse().ok()?) {
        (2, year @ ..70) => Some(2000 + year),
        (2, year) => Some(1900 + year),
        (4, year @ 1900..) => Some(year),
        _ => None,
    }
}

/// A spreadsheet's days since 1899, or Unix seconds or milliseconds.
fn read_count(cell: &str, zone: &TimeZone) -> Option<Timestamp> {
    let (whole, fraction) = cell.split_once(['.', ',']).unwrap_or((cell, ""));
    if !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let count: i64 = whole.parse().ok()?;
    match whole.len() {
        5 => {
            let billionths: i64 = format!("{fraction:0<9.9}").parse().ok()?;
            let seconds = count * 86_400 + (billionths * 86_400 + 500_000_000) / 1_000_000_000;
            let wall = civil::datetime(1899, 12, 30, 0, 0, 0, 0)
                .checked_add(SignedDuration::from_secs(seconds));
            zone.to_timestamp(wall.ok()?).ok()
        }
        10 => Timestamp::from_second(count).ok(),
        13 => Timestamp::from_millisecond(count).ok(),
        _ => None,
    }
}

/// The date's numbers, and its month if that is named. A weekday and the `st` of `1st` say nothing.
fn words(date: &str) -> Option<(Vec<&str>, Option<i16>)> {
    let numbers =
        date.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty()).collect();
    let mut month = None;
    for word in date.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()) {
        let starts = |name: &&str| word.len() >= 3 && name.starts_with(word);
        match (1..).zip(MONTHS).find(|(_, name)| starts(name)) {
            Some((number, _)) if month.is_none() => month = Some(number),
            _ if WEEKDAYS.iter().any(starts)
                || ["st", "nd", "rd", "th", "t", "at", "of", "年", "月", "日"].contains(&word) =>
                {}
            _ => return None,
        }
    }
    Some((numbers, month))
}

/// Parts `1 dec 2010 8:26 pm +01:00` into the date's text, the time and the offset.
fn split_time(cell: &str) -> Option<(&str, Time, Option<Offset>)> {
    let Some(colon) = cell.find(':') else { return Some((cell, Time::midnight(), None)) };
    let date = cell[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let rest = &cell[date.len()..];
    let (clock, rest) = rest.split_at(
        rest.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(rest.len()),
    );
    let mut parts = clock.split(['.', ',']).next()?.split(':').map(|part| part.parse::<i8>().ok());
    let (hour, minute, second) = (parts.next()??, parts.next()??, parts.next().unwrap_or(Some(0))?);

    let rest: String = rest.chars().filter(|c| !c.is_whitespace() && !".:".contains(*c)).collect();
    let (hour, rest) = match (rest.strip_prefix("am"), rest.strip_prefix("pm")) {
        (Some(rest), _) if (1..=12).contains(&hour) => (hour % 12, rest),
        (_, Some(rest)) if (1..=12).contains(&hour) => (hour % 12 + 12, rest),
        _ => (hour, rest.as_str()),
    };
    let offset = if ["", "h", "uhr"].contains(&rest) { None } else { Some(read_offset(rest)?) };
    Some((date, Time::new(hour, minute, second, 0).ok()?, offset))
}

/// Not `cst` or `ist`, which mean different things in different places.
const ZONE_NAMES: [(&str, i32); 14] = [
    ("pst", -8),
    ("pdt", -7),
    ("mst", -7),
    ("mdt", -6),
    ("est", -5),
    ("edt", -4),
    ("bst", 1),
    ("cet", 1),
    ("cest", 2),
    ("eet", 2),
    ("eest", 3),
    ("jst", 9),
    ("aest", 10),
    ("aedt", 11),
];

/// `z`, `utc`, `+01`, `-0400`, `gmt+1`, `pdt`.
fn read_offset(text: &str) -> Option<Offset> {
    if let Some((_, hours)) = ZONE_NAMES.iter().find(|(name, _)| *name == text) {
        return Offset::from_seconds(hours * 3600).ok();
    }
    let signed =
        ["z", "utc", "gmt"].iter().find_map(|name| text.strip_prefix(name)).unwrap_or(text);
    let number: i16 = match signed.len() {
        0 => 0,
        _ if !signed.starts_with(['+', '-']) => return None,
        2 | 3 => signed.parse::<i16>().ok()? * 100,
        _ => signed.parse().ok()?,
    };
    Offset::from_seconds(i32::from(number / 100) * 3600 + i32::from(number % 100) * 60).ok()
}

#[cfg(test)]
mod tests {
    use haggle_domain::text::list;

    use super::*;

    fn shown(cell: &str) -> String {
        let minute = |at: Timestamp| at.strftime("%F %R").to_string();
        match read(cell, &TimeZone::get("Europe/Amsterdam").unwrap(), None) {
            None => "none".into(),
            Some(Reading::Plain(at)) => minute(at),
            Some(Reading::Shows(order, at)) => format!("{} {order}", minute(at)),
            Some(Reading::Several(readings)) => {
                list(readings.iter().flatten().map(|(_, at)| minute(*at)), "or")
            }
        }
    }

    #[test]
    fn one_instant_has_many_spellings() {
        let spellings = [
            "2010-12-01 20:26:00",
            "2010-12-01T20:26",
            "2010-12-01T19:26:00.000Z",
            "2010-12-01 15:26:00 -0400",
            "2010-12-01T21:26+02",
            "2010/12/1 20:26",
            "２０１０／１２／１ ２０：２６",
            "01.12.2010 20:26",
            "1-Dec-10 8:26 PM",
            "20101201 20:26",
            "Wednesday, December 1st, 2010 at 8:26:00\u{202f}p.m.",
            "Wed, 01 Dec 2010 19:26:00 GMT",
            "Dec 1, 2010 11:26:00 AM PST",
            "40513.851388889",
            "1291231560",
        ];
        for cell in spellings {
            assert_eq!(shown(cell), "2010-12-01 19:26", "{cell}");
        }
    }

    #[test]
    fn the_order_of_day_and_month_is_never_guessed() {
        assert_eq!(shown("13/04/2026 12:00 am"), "2026-04-12 22:00 DMY");
        assert_eq!(shown("4/13/26 12:00 pm"), "2026-04-13 10:00 MDY");
        assert_eq!(shown("03/04/2026 12:00"), "2026-04-03 10:00 or 2026-03-04 11:00");
        assert_eq!(
            shown("03-04-26 12:00"),
            "2026-04-03 10:00, 2026-03-04 11:00 or 2003-04-26 10:00"
        );
        for cell in [
            "2026-02-30",
            "13/13/2026",
            "soon",
            "12:00",
            "2026-01-01 25:00",
            "2026-01-01 10:00 CST",
            "7",
        ] {
            assert_eq!(shown(cell), "none", "{cell}");
        }
    }
}
