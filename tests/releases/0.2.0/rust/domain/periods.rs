//! Limits that start afresh.

use haggle_domain::promotion::Period;
use haggle_domain::simulation::{Assumptions, Replay};
use jiff::Timestamp;
use jiff::tz::TimeZone;
use serde_json::json;

use crate::written::*;

fn instant(text: &str) -> Timestamp {
    format!("{text}Z").parse().unwrap()
}

#[test]
fn a_period_follows_the_wall_clock() {
    let cases = [
        (
            Period::Day,
            "Europe/Amsterdam",
            "2026-10-25T12:00",
            "2026-10-24T22:00",
            "2026-10-25T23:00",
        ),
        (
            Period::Day,
            "Europe/Amsterdam",
            "2026-06-04T22:00",
            "2026-06-04T22:00",
            "2026-06-05T22:00",
        ),
        // This day has no midnight.
        (
            Period::Day,
            "America/Santiago",
            "2026-09-06T12:00",
            "2026-09-06T04:00",
            "2026-09-07T03:00",
        ),
        // The clocks went back from 00:01 to 23:01.
        (
            Period::Day,
            "America/St_Johns",
            "2006-10-29T03:00",
            "2006-10-29T02:30",
            "2006-10-30T03:30",
        ),
        (Period::Week, "UTC", "2027-01-03T23:59", "2026-12-28T00:00", "2027-01-04T00:00"),
        (Period::Month, "Asia/Tokyo", "2028-01-31T15:00", "2028-01-31T15:00", "2028-02-29T15:00"),
        (Period::Year, "America/Lima", "2027-01-01T04:59", "2026-01-01T05:00", "2027-01-01T05:00"),
    ];
    for (period, zone, at, start, end) in cases {
        let around = period.around(instant(at), &TimeZone::get(zone).unwrap());
        assert_eq!(around, instant(start)..instant(end), "{period} at {at} in {zone}");
    }
    assert_eq!(Period::Year.around(Timestamp::MAX, &TimeZone::UTC).end, Timestamp::MAX);
    assert_eq!(Period::Week.around(Timestamp::MIN, &TimeZone::UTC).start, Timestamp::MIN);
}

#[test]
fn a_replay_gives_a_customer_one_use_a_day() {
    let limits = json!({"per_customer": 1, "per_customer_period": "DAY"});
    let daily = ten_off(json!({"limits": limits, "schedule": {"time_zone": "Asia/Tokyo"}}));
    let (daily, euro) = (promotions(&json!([daily])), "EUR".parse().unwrap());
    let mut replay = Replay::new(&daily, Assumptions::default(), euro, TimeZone::UTC).unwrap();
    let cart = hundred(json!({"customer_id": "ann"}));
    let got = ["01T10:00", "01T14:59", "01T15:00", "02T10:00"]
        .map(|at| replay.order(&cart, instant(&format!("2026-06-{at}"))).unwrap().len());
    assert_eq!(got, [1, 0, 1, 0]);
}

#[test]
fn a_period_needs_a_limit() {
    let alone = ten_off(json!({"limits": {"per_customer_period": "DAY"}}));
    assert!(try_promotion(1, &alone).unwrap_err().has("limits.per_customer_period"));
}
