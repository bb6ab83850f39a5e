use haggle_domain::promotion::{Hours, Schedule};
use haggle_domain::{Faults, Named};
use haggle_proto as pb;

use crate::convert::{non_empty, read_enum, read_time, write_enum, write_time};

pub(super) fn read(f: &mut Faults, schedule: pb::Schedule) -> Schedule {
    let mut days = Vec::new();
    for (index, day) in schedule.days.into_iter().enumerate() {
        let field = format_args!("schedule.days[{index}]");
        match read_enum::<pb::schedule::Day, _>(f, field, day) {
            Some(day) => days.push(day),
            None => f.add(field, "must be a day from MONDAY to SUNDAY"),
        }
    }
    let hours = schedule.hours.iter().enumerate().map(|(index, hours)| {
        let from = f.required(format_args!("schedule.hours[{index}].from"), &hours.from);
        let until = f.required(format_args!("schedule.hours[{index}].until"), &hours.until);
        from.zip(until).map_or(Hours::ALL_DAY, |(from, until)| Hours { from, until })
    });
    Schedule {
        hours: hours.collect(),
        starts_at: read_time(f, "schedule.starts_at", schedule.starts_at),
        ends_at: read_time(f, "schedule.ends_at", schedule.ends_at),
        time_zone: non_empty(schedule.time_zone),
        days,
    }
}

pub(super) fn write(schedule: &Schedule) -> pb::Schedule {
    let hours = |hours: &Hours| pb::schedule::Hours {
        from: hours.from.to_string(),
        until: hours.until.to_string(),
    };
    pb::Schedule {
        starts_at: schedule.starts_at.map(write_time),
        ends_at: schedule.ends_at.map(write_time),
        time_zone: schedule.time_zone.clone().unwrap_or_default(),
        days: schedule.days.iter().map(|day| write_enum::<pb::schedule::Day>(day.name())).collect(),
        hours: schedule.hours.iter().map(hours).collect(),
    }
}
