//! What quotes have read about the shoppers who are at the checkout now. A cart is quoted at every
//! change, and only the first of those quotes needs the database.
//!
//! Only good news is relied on: a code is free, or a customer is under a limit. It holds until an
//! order takes that, which its own server knows at once and the others from their next poll. An
//! edit starts everything afresh.

use std::hash::Hash;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use foldhash::HashMap;
use haggle_domain::{Code, CustomerId, PromotionId};
use haggle_store::StoredCode;
use parking_lot::RwLock;

use super::{CURRENT_FOR, Moment};

const KEPT_FOR: Duration = Duration::from_secs(600);
/// An order that was priced before an edit added a limit may land after it, and no poll tells of
/// that. It waits for no lock as long as this.
const EDIT_SETTLES_IN: Duration = Duration::from_secs(30);
/// Of each kind, for one merchant. Quotes for any more read the database.
const MAX_KEPT: usize = 10_000;

pub(crate) struct Shoppers {
    pub free_codes: Remembered<Code, StoredCode>,
    /// The promotions that a customer may have used up. They have room under all others.
    pub used_up: Remembered<CustomerId, Arc<[PromotionId]>>,
}

impl Default for Shoppers {
    fn default() -> Self {
        let used_up = Remembered::new(EDIT_SETTLES_IN);
        Self { free_codes: Remembered::new(Duration::ZERO), used_up }
    }
}

impl Shoppers {
    pub(crate) fn forget_all(&self) {
        self.free_codes.answers.write().clear();
        self.used_up.answers.write().clear();
    }

    pub(super) fn trim(&self) {
        self.free_codes.trim();
        self.used_up.trim();
    }
}

pub(crate) struct Remembered<K, V> {
    answers: RwLock<HashMap<K, Arc<Answer<V>>>>,
    begun: Moment,
    /// For this long at first, an answer is kept only as long as any quote may lag.
    settles_in: Duration,
}

struct Answer<V> {
    asked: Moment,
    value: OnceLock<V>,
}

impl<K: Hash + Eq + Clone, V: Clone> Remembered<K, V> {
    fn new(settles_in: Duration) -> Self {
        Self { answers: RwLock::default(), begun: Moment::now(), settles_in }
    }

    pub(crate) fn get(&self, key: &K) -> Option<V> {
        let (now, answers) = (Moment::now(), self.answers.read());
        answers.get(key).filter(|answer| self.holds(answer, now))?.value.get().cloned()
    }

    fn holds(&self, answer: &Answer<V>, now: Moment) -> bool {
        let had_settled = answer.asked.since(self.begun) >= self.settles_in;
        now.since(answer.asked) < if had_settled { KEPT_FOR } else { CURRENT_FOR }
    }

    /// Call it before reading, so that an order which lands during the read is not missed.
    pub(crate) fn make_place(&self, key: &K) -> Place<'_, K, V> {
        let answer = Arc::new(Answer { asked: Moment::now(), value: OnceLock::new() });
        let mut answers = self.answers.write();
        if answers.len() < MAX_KEPT {
            answers.insert(key.clone(), answer.clone());
        }
        Place { owner: self, key: key.clone(), answer }
    }

    pub(crate) fn forget(&self, key: &K) {
        self.answers.write().remove(key);
    }

    fn trim(&self) {
        let (now, mut answers) = (Moment::now(), self.answers.write());
        answers.retain(|_, answer| self.holds(answer, now));
        let room = 2 * answers.len();
        answers.shrink_to(room);
    }
}

/// Where an answer will be kept. If its key is forgotten first, nobody ever sees it.
pub(crate) struct Place<'a, K: Hash + Eq, V> {
    owner: &'a Remembered<K, V>,
    pub key: K,
    answer: Arc<Answer<V>>,
}

impl<K: Hash + Eq, V> Place<'_, K, V> {
    pub(crate) fn keep(self, value: V) {
        self.answer.value.get_or_init(|| value);
    }
}

/// So that mistyped codes take no room.
impl<K: Hash + Eq, V> Drop for Place<'_, K, V> {
    fn drop(&mut self) {
        if self.answer.value.get().is_none() {
            self.owner.answers.write().remove(&self.key);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_answer_that_an_order_overtook_is_not_kept() {
        let known = Remembered::new(Duration::ZERO);
        let [overtaken, other] = ["a", "b"].map(|key| known.make_place(&key));
        known.forget(&"a");
        overtaken.keep(1);
        other.keep(2);
        assert_eq!([known.get(&"a"), known.get(&"b")], [None, Some(2)]);
    }

    #[test]
    fn only_answers_count_against_the_limit() {
        let known = Remembered::new(Duration::ZERO);
        (0..MAX_KEPT).for_each(|guess| drop(known.make_place(&guess)));
        (MAX_KEPT..=2 * MAX_KEPT).for_each(|key| known.make_place(&key).keep(()));
        assert_eq!([known.get(&(2 * MAX_KEPT - 1)), known.get(&(2 * MAX_KEPT))], [Some(()), None]);
    }
}
