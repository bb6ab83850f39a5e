//! The daily expiry of offers. Agents never wait for it, since they are shown by date.

use std::time::Duration;

use jiff::{SignedDuration, Timestamp};
use tokio::time::sleep;

use crate::{App, Result};

const DAY: i64 = 24 * 60 * 60;
/// 00:10 UTC.
const RUNS_AT: i64 = 10 * 60;

impl App {
    /// Expires every merchant's active offers whose last day has passed, and counts them.
    pub async fn expire_offers(&self) -> Result<usize> {
        let now = self.now();
        self.0.background.clone().write(move |session| Ok(session.expire_offers(now)?)).await
    }

    /// Runs now and at 00:10 UTC each day. It looks at the clock instead of sleeping through the
    /// day, so that it stays right when the clock is set or the machine is suspended.
    pub(crate) async fn expire_offers_daily(self) {
        loop {
            let now = self.now();
            let next = match self.expire_offers().await.inspect_err(|error| error.log()) {
                Ok(_) => next_run(now),
                Err(_) => now + SignedDuration::from_mins(1),
            };
            while self.now() < next {
                sleep(Duration::from_millis(250)).await;
            }
        }
    }
}

fn next_run(now: Timestamp) -> Timestamp {
    let days = (now.as_second() - RUNS_AT).div_euclid(DAY) + 1;
    Timestamp::from_second(days * DAY + RUNS_AT).unwrap_or(Timestamp::MAX)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_next_run_is_the_first_ten_past_midnight_to_come() {
        for (now, next) in
            [("01T00:09:59", "01T00:10"), ("01T00:10:00", "02T00:10"), ("01T23:59:59", "02T00:10")]
        {
            let time = |text| format!("2026-03-{text}Z").parse::<Timestamp>().unwrap();
            assert_eq!(next_run(time(now)), time(next));
        }
    }
}
