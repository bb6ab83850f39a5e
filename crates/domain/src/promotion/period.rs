//! The stretch of the calendar after which a customer's limit starts afresh.

use std::ops::Range;

use jiff::civil::Date;
use jiff::tz::TimeZone;
use jiff::{Timestamp, ToSpan};

use crate::named_enum;

named_enum! {
    #[non_exhaustive]
    pub enum Period {
        Day = "DAY",
        /// From Monday.
        Week = "WEEK",
        Month = "MONTH",
        Year = "YEAR",
    }
}

impl Period {
    /// The one that holds `at`, by the wall clock of `zone`. A day may have 23 or 25 hours.
    pub fn around(self, at: Timestamp, zone: &TimeZone) -> Range<Timestamp> {
        let day = zone.to_datetime(at).date();
        let (first, length) = match self {
            Self::Day => (day, 1.day()),
            Self::Week => {
                (day.saturating_sub(day.weekday().to_monday_zero_offset().days()), 1.week())
            }
            Self::Month => (day.first_of_month(), 1.month()),
            Self::Year => (day.first_of_year(), 1.year()),
        };
        let start_of = |day: Date| zone.to_timestamp(day.into()).ok();
        let end_after = |count: i64| {
            first.checked_add(length * count).ok().and_then(start_of).unwrap_or(Timestamp::MAX)
        };
        match end_after(1) {
            // Where clocks go back across midnight, the old day shows again after the new began.
            end if end <= at && end < Timestamp::MAX => end..end_after(2),
            end => start_of(first).unwrap_or(Timestamp::MIN)..end,
        }
    }
}
