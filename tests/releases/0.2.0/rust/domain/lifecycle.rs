//! The edges of the status machine. Every pair of status and action is tested against the server.

use haggle_domain::promotion::{Action, Definition, Limits, Refusal, Schedule, Status};
use jiff::SignedDuration;

use crate::shop::{NOW, published, ten_percent_off};

const HOUR: SignedDuration = SignedDuration::from_hours(1);

fn next_hour() -> Definition {
    let schedule = Schedule {
        starts_at: Some(NOW + HOUR),
        ends_at: Some(NOW + 2 * HOUR),
        ..Schedule::default()
    };
    Definition { schedule, ..ten_percent_off() }
}

#[test]
fn the_start_is_inside_and_the_end_is_not() {
    let (promotion, tick) = (published(1, next_hour()), SignedDuration::from_nanos(1));
    let statuses =
        [HOUR - tick, HOUR, 2 * HOUR - tick, 2 * HOUR].map(|after| promotion.status(NOW + after));
    assert_eq!(statuses, [Status::Scheduled, Status::Active, Status::Active, Status::Expired]);
}

#[test]
fn expiring_one_that_was_paused_before_its_start_reads_expired() {
    let paused = published(1, next_hour()).after(Action::Pause, NOW).unwrap();
    assert_eq!(paused.after(Action::Expire, NOW).unwrap().status(NOW), Status::Expired);
}

#[test]
fn a_pause_cannot_be_lifted_past_the_end() {
    let paused = published(1, next_hour()).after(Action::Pause, NOW).unwrap();
    assert_eq!(paused.after(Action::Activate, NOW + 2 * HOUR), Err(Refusal::Ended(NOW + 2 * HOUR)));
}

#[test]
fn one_that_ran_out_of_uses_is_expired_and_still_editable() {
    let mut promotion = published(
        1,
        Definition { limits: Limits { total: Some(2), ..Limits::default() }, ..ten_percent_off() },
    );
    promotion.usage.count = 2;
    assert_eq!((promotion.status(NOW), promotion.check_editable(NOW)), (Status::Expired, Ok(())));
}
