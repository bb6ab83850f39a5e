//! When a promotion is valid.

use std::fmt::{self, Display};
use std::str::FromStr;

use jiff::Timestamp;
use jiff::civil::Weekday;
use jiff::tz::TimeZone;

use crate::json::{json_as_object, json_as_text};
use crate::time::parse_time_zone;
use crate::{Cause, Faults, Invalid, named_enum};

/// The earliest instant that the API can write.
const YEAR_ONE: i64 = -62_135_596_800;
const MAX_WINDOWS: usize = 48;

named_enum! {
    pub enum Day {
        Monday = "MONDAY",
        Tuesday = "TUESDAY",
        Wednesday = "WEDNESDAY",
        Thursday = "THURSDAY",
        Friday = "FRIDAY",
        Saturday = "SATURDAY",
        Sunday = "SUNDAY",
    }
}

impl Day {
    /// `Monday`.
    pub fn label(self) -> String {
        format!("{self:?}")
    }

    pub(super) fn is(self, weekday: Weekday) -> bool {
        self as i8 == weekday.to_monday_zero_offset()
    }
}

/// Minutes since midnight, up to `24:00`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClockTime(pub(super) u16);

const END_OF_DAY: ClockTime = ClockTime(24 * 60);

impl FromStr for ClockTime {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let number = |digits: &str, lengths: &[usize]| {
            let fits =
                lengths.contains(&digits.len()) && digits.bytes().all(|b| b.is_ascii_digit());
            digits.parse::<u16>().ok().filter(|_| fits)
        };
        let read = |(hour, minute)| {
            let minute = number(minute, &[2]).filter(|minute| *minute < 60)?;
            Some(Self(number(hour, &[1, 2])? * 60 + minute)).filter(|time| *time <= END_OF_DAY)
        };
        let time = text.trim().split_once(':').and_then(read);
        time.ok_or_else(|| Invalid::value(text, "is not a time like 17:30"))
    }
}

impl Display for ClockTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:02}:{:02}", self.0 / 60, self.0 % 60)
    }
}

/// Part of a day. `from` is inside it and `until` is not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Hours {
    pub from: ClockTime,
    pub until: ClockTime,
}

json_as_text!(ClockTime => str::parse);
json_as_object!(Hours { from, until });

impl Hours {
    pub const ALL_DAY: Self = Self { from: ClockTime(0), until: END_OF_DAY };
}

impl Display for Hours {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} to {}", self.from, self.until)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Schedule {
    pub starts_at: Option<Timestamp>,
    pub ends_at: Option<Timestamp>,
    pub time_zone: Option<String>,
    pub days: Vec<Day>,
    pub hours: Vec<Hours>,
}

impl Schedule {
    /// The zone of a checked schedule.
    pub fn zone(&self) -> TimeZone {
        let zone = self.time_zone.as_deref().and_then(|name| parse_time_zone(name).ok());
        zone.unwrap_or(TimeZone::UTC)
    }

    pub fn has_ended(&self, at: Timestamp) -> bool {
        self.ends_at.is_some_and(|end| at >= end)
    }

    pub(super) fn check(&self, faults: &mut Faults) {
        if self.starts_at.is_some_and(|start| self.has_ended(start)) {
            faults.note("schedule.ends_at", Cause::EndsBeforeStart);
        }
        for (field, instant) in
            [("schedule.starts_at", self.starts_at), ("schedule.ends_at", self.ends_at)]
        {
            if instant.is_some_and(|instant| instant.as_second() < YEAR_ONE) {
                faults.add(field, "must not be before the year 1");
            }
        }
        if let Some(name) = &self.time_zone {
            faults.check("schedule.time_zone", parse_time_zone(name));
        }
        for (field, size) in
            [("schedule.days", self.days.len()), ("schedule.hours", self.hours.len())]
        {
            if size > MAX_WINDOWS {
                faults.add(field, format_args!("is over the limit of {MAX_WINDOWS} entries"));
            }
        }
        for (index, hours) in self.hours.iter().enumerate() {
            let field = format_args!("schedule.hours[{index}]");
            if hours.from == END_OF_DAY {
                faults.add(format_args!("{field}.from"), "must be before 24:00");
            } else if hours.from == hours.until {
                faults.note(format_args!("{field}.until"), Cause::EmptyWindow);
            }
        }
    }
}
