//! The days that a report covers, and the controls that choose them.

use std::ops::Range;

use haggle_domain::Faults;
use jiff::civil::{Date, date};
use jiff::tz::TimeZone;
use jiff::{Timestamp, ToSpan};
use maud::{Markup, html};

use crate::form::{Form, Reader};
use crate::layout::url;
use crate::visitor::Visitor;
use crate::words::{day, zone_name};

const PRESETS: [(&str, i16); 5] =
    [("Today", 1), ("7 days", 7), ("30 days", 30), ("90 days", 90), ("12 months", 365)];
const USUAL_DAYS: i16 = 30;
/// No order is older.
const EARLIEST: Date = date(1970, 1, 1);

/// Both days are included.
#[derive(Clone)]
pub(crate) struct Days {
    pub first: Date,
    pub last: Date,
    pub zone: TimeZone,
    /// How many days up to today, if it was asked for in that way.
    preset: Option<i16>,
    /// With dates that cannot be read, the usual days are shown below these.
    faults: Faults,
}

impl Days {
    /// From `from` and `until`, or else `days`.
    pub(crate) fn asked(visitor: &Visitor, zone: TimeZone) -> Self {
        let (query, today) = (&visitor.query, zone.to_datetime(visitor.app.now()).date());
        let mut reader = Reader::new(query);
        let (from, until) = read_dates(&mut reader, ["from", "until"]);
        let mut presets = PRESETS.iter().map(|(_, days)| *days);
        let days = presets.find(|days| days.to_string() == query.get("days")).unwrap_or(USUAL_DAYS);
        let last = until.unwrap_or(today.max(from.unwrap_or(today)));
        let first = from.unwrap_or(last.saturating_sub((days - 1).days())).max(EARLIEST);
        let preset = from.or(until).is_none().then_some(days);
        Self { first, last: last.max(first), zone, preset, faults: reader.faults }
    }

    /// As many days, just before these.
    pub(crate) fn previous(&self) -> Option<(Date, Date)> {
        let last = self.first.yesterday().ok()?;
        let first = last.checked_sub(self.last - self.first).ok()?;
        (first >= EARLIEST).then_some((first, last))
    }

    pub(crate) fn link(&self, path: &str) -> String {
        url(path, [("from", &*self.first.to_string()), ("until", &*self.last.to_string())])
    }

    /// `1 Jun 2026 to 30 Jun 2026, Europe/Amsterdam`.
    pub(crate) fn in_words(&self) -> String {
        let until =
            if self.last > self.first { format!(" to {}", day(self.last)) } else { String::new() };
        format!("{}{until}, {}", day(self.first), zone_name(&self.zone))
    }

    pub(crate) fn picker(&self, path: &str) -> Markup {
        let mut form = Form::default();
        form.set("from", self.first);
        form.set("until", self.last);
        form.faults = self.faults.clone();
        html! {
            div.range {
                nav.tabs aria-label="Period" {
                    @for (text, days) in PRESETS {
                        a href=(url(path, [("days", &*days.to_string())])) aria-current=[(self.preset == Some(days)).then_some("page")] { (text) }
                    }
                }
                details.menu open[!self.faults.is_empty()] {
                    summary.chosen[self.preset.is_none()] { "Other dates" }
                    form.stack action=(path) {
                        (form.field("from", "From").of_type("date"))
                        (form.field("until", "Through").of_type("date"))
                        button.primary { "Show" }
                    }
                }
            }
        }
    }
}

/// Neither counts if they are the wrong way round.
fn read_dates(reader: &mut Reader<'_>, [first, last]: [&str; 2]) -> (Option<Date>, Option<Date>) {
    match (reader.date(first), reader.date(last)) {
        (Some(from), Some(until)) if until < from => {
            reader.faults.add(last, "must not be before the first day");
            (None, None)
        }
        dates => dates,
    }
}

/// The instants of the days `from` and `until`. One that is not given leaves its end open.
pub(crate) fn read_period(reader: &mut Reader<'_>, zone: &TimeZone) -> Range<Timestamp> {
    read_days(reader, ["from", "until"], zone)
}

/// The same for two fields with other names.
pub(crate) fn read_days(
    reader: &mut Reader<'_>,
    names: [&str; 2],
    zone: &TimeZone,
) -> Range<Timestamp> {
    let (from, until) = read_dates(reader, names);
    let start = from.and_then(|day| zone.to_timestamp(day.max(EARLIEST).into()).ok());
    let end = until.and_then(|day| end_of(day.max(EARLIEST), zone));
    start.unwrap_or(Timestamp::UNIX_EPOCH)..end.unwrap_or(Timestamp::MAX)
}

/// The first instant after a day.
pub(crate) fn end_of(day: Date, zone: &TimeZone) -> Option<Timestamp> {
    zone.to_timestamp(day.tomorrow().ok()?.into()).ok()
}

/// The day that an end includes, if it falls where a day starts.
pub(crate) fn last_day(end: Timestamp, zone: &TimeZone) -> Option<Date> {
    let next = zone.to_datetime(end).date();
    next.yesterday().ok().filter(|_| zone.to_timestamp(next.into()).ok() == Some(end))
}
