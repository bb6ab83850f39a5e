//! The days and hours at which a promotion is open.

use std::fmt::{self, Display};

use jiff::civil::Date;
use jiff::tz::{AmbiguousTimestamp, TimeZone};
use jiff::{SignedDuration, Timestamp, ToSpan};

use super::{ClockTime, Day, Hours, Schedule, Terms};
use crate::Named;
use crate::text::list;

impl Schedule {
    /// The days and hours, unless it runs around the clock.
    pub(crate) fn calendar(&self) -> Option<Calendar> {
        let days = Day::ALL.iter().copied().filter(|day| self.days.contains(day));
        (!self.days.is_empty() || !self.hours.is_empty()).then(|| Calendar {
            zone: self.zone(),
            days: days.collect(),
            hours: self.hours.clone(),
        })
    }

    /// A schedule cannot say two calendars at once, so a member that has its own keeps that.
    pub(crate) fn narrow_to(&mut self, campaign: &Terms) {
        self.starts_at = self.starts_at.max(campaign.starts_at);
        self.ends_at = self.ends_at.into_iter().chain(campaign.ends_at).min();
        if let (None, Some(open)) = (self.calendar(), campaign.calendar.as_deref()) {
            self.time_zone = open.zone.iana_name().map(Into::into);
            (self.days, self.hours) = (open.days.clone(), open.hours.clone());
        }
    }
}

/// Days and hours on the wall clock of one zone.
#[derive(Clone, Debug)]
pub(crate) struct Calendar {
    zone: TimeZone,
    days: Vec<Day>,
    hours: Vec<Hours>,
}

impl Calendar {
    /// Friday 22:00 to 02:00 is open on Saturday at 01:00, and closed on Friday at 01:00.
    pub(crate) fn is_open(&self, at: Timestamp) -> bool {
        let wall = self.zone.to_datetime(at);
        let minutes = i16::from(wall.hour()) * 60 + i16::from(wall.minute());
        let (time, today) = (ClockTime(minutes.unsigned_abs()), wall.weekday());
        let runs_on = |weekday| self.days.is_empty() || self.days.iter().any(|day| day.is(weekday));
        if self.hours.is_empty() {
            return runs_on(today);
        }
        self.hours.iter().any(|&Hours { from, until }| {
            if from < until {
                from <= time && time < until && runs_on(today)
            } else {
                (from <= time && runs_on(today)) || (time < until && runs_on(today.previous()))
            }
        })
    }

    /// When it next opens or closes, if it ever does.
    pub(crate) fn next_change(&self, at: Timestamp) -> Option<Timestamp> {
        /// A window that the clocks skip one week is there the next.
        const DAYS: i64 = 16;
        let is_open = self.is_open(at);
        let is_a_change = |then: &Timestamp| *then > at && self.is_open(*then) != is_open;
        let days = self.zone.to_datetime(at).date().series(1.day()).zip(0..DAYS);
        let by_the_clock =
            days.filter_map(|(day, _)| self.edges(day).filter(is_a_change).min()).next();
        let horizon =
            at.saturating_add(SignedDuration::from_hours(24 * DAYS)).unwrap_or(Timestamp::MAX);
        let jumps =
            self.zone.following(at).map(|jump| jump.timestamp()).take_while(|jump| *jump < horizon);
        jumps.filter(is_a_change).chain(by_the_clock).min()
    }

    /// The instants of a day's midnight and of its windows' ends. A time may come twice in a day.
    fn edges(&self, day: Date) -> impl Iterator<Item = Timestamp> {
        let times = self.hours.iter().flat_map(|hours| [hours.from.0, hours.until.0]).chain([0]);
        let walls = times.filter_map(move |minutes| {
            day.at(0, 0, 0, 0).checked_add(i64::from(minutes).minutes()).ok()
        });
        let readings = [AmbiguousTimestamp::earlier, AmbiguousTimestamp::later];
        walls
            .flat_map(move |wall| readings.map(|read| read(self.zone.to_ambiguous_timestamp(wall))))
            .flatten()
    }
}

/// `on Saturday and Sunday from 17:00 to 19:00 (Europe/Amsterdam)`.
impl Display for Calendar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.days.is_empty() {
            write!(f, "on {} ", list(self.days.iter().map(|day| day.label()), "and"))?;
        }
        if !self.hours.is_empty() {
            write!(f, "from {} ", list(&self.hours, "and"))?;
        }
        write!(f, "({})", self.zone.iana_name().unwrap_or("UTC"))
    }
}
