//! What follows from a receiver's answers.
//!
//! A delivery backs off by itself, from 2 seconds to an hour, so one event that a receiver chokes on
//! holds up no other. A receiver that takes nothing is paused as a whole, from 1 second to a minute,
//! and then tried with a single event. So its backlog costs it nothing, and flows soon after it is back.

use haggle_store::{Delivery, DeliveryStatus, Health};
use jiff::{SignedDuration, Timestamp};
use reqwest::StatusCode;

use super::sender::Answer;

pub(super) const GIVE_UP_AFTER: SignedDuration = SignedDuration::from_hours(72);
const LONGEST_WAIT: SignedDuration = SignedDuration::from_hours(1);
const LONGEST_PAUSE: SignedDuration = SignedDuration::from_mins(1);

/// Two to this power in seconds, less up to a tenth so that retries spread out.
fn doubled(times: u64, most: SignedDuration) -> SignedDuration {
    let wait = SignedDuration::from_secs(1 << times.min(20)).min(most);
    wait - wait * rand::random_range(0..100) / 1000
}

pub(super) fn note_attempt(delivery: &mut Delivery, answer: &Answer, now: Timestamp) {
    delivery.attempts += 1;
    delivery.last_attempt_at = Some(now);
    delivery.response_status = answer.status.map(|status| status.as_u16());
    delivery.error = answer.error.clone().unwrap_or_default();
    (delivery.status, delivery.next_attempt_at) = match answer.error {
        None => (DeliveryStatus::Delivered, None),
        Some(_) if now.duration_since(delivery.queued_at) >= GIVE_UP_AFTER => {
            (DeliveryStatus::Failed, None)
        }
        Some(_) => (DeliveryStatus::Pending, Some(now + doubled(delivery.attempts, LONGEST_WAIT))),
    };
}

pub(super) fn note_round(health: &mut Health, answers: &[Answer], now: Timestamp) {
    let has_taken_any = answers.iter().any(|answer| answer.error.is_none());
    if has_taken_any {
        *health = Health::default();
    }
    let counts =
        |answer: &&Answer| answer.error.is_some() && (!has_taken_any || answer.asks_for_less());
    let Some(worst) =
        answers.iter().filter(counts).max_by_key(|answer| (answer.is_gone(), answer.retry_after))
    else {
        return;
    };
    let asked = worst.retry_after.unwrap_or_default().min(LONGEST_WAIT);
    health.paused_until = Some(now + doubled(health.failures, LONGEST_PAUSE).max(asked));
    health.failures += 1;
    health.failing_since.get_or_insert(now);
    health.last_error = worst.error.clone().unwrap_or_default();
    health.is_disabled = worst.is_gone();
}

impl Answer {
    fn is_gone(&self) -> bool {
        self.status == Some(StatusCode::GONE)
    }

    fn asks_for_less(&self) -> bool {
        let is_overloaded =
            matches!(self.status.map(|status| status.as_u16()), Some(429 | 502..=504));
        is_overloaded || self.is_gone() || self.retry_after.is_some()
    }
}
