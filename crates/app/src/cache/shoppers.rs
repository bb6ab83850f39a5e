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

use super::Moment;

const KEPT_FOR: Duration = Duration::from_secs(600);
/// Of each kind, for one merchant. Quotes for any more read the database.
const MAX_KEPT: usize = 10_000;

#[derive(Default)]
pub(crate) struct Shoppers {
    pub free_codes: Remembered<Code, StoredCode>,
    /// The promotions that a customer may have used up. They have room under all others.
    pub used_up: Remembered<CustomerId, Arc<[PromotionId]>>,
}

impl Shoppers {
    pub(crate) fn forget_all(&self) {
        self.free_codes.0.write().clear();
        self.used_up.0.write().clear();
    }

    pub(super) fn trim(&self) {
        self.free_codes.trim();
        self.used_up.trim();
    }
}

/// Where an answer will be kept. If its key is forgotten first, nobody ever sees it.
pub(crate) type Place<V> = Arc<OnceLock<V>>;

pub(crate) struct Remembered<K, V>(RwLock<HashMap<K, (Moment, Place<V>)>>);

impl<K, V> Default for Remembered<K, V> {
    fn default() -> Self {
        Self(RwLock::default())
    }
}

impl<K: Hash + Eq + Clone, V: Clone> Remembered<K, V> {
    pub(crate) fn get(&self, key: &K) -> Option<V> {
        self.0.read().get(key)?.1.get().cloned()
    }

    /// Call it before reading, so that an order which lands during the read is not missed.
    pub(crate) fn make_place(&self, key: &K) -> Place<V> {
        let (place, mut places) = (Place::default(), self.0.write());
        if places.len() < MAX_KEPT {
            places.insert(key.clone(), (Moment::now(), place.clone()));
        }
        place
    }

    pub(crate) fn forget(&self, key: &K) {
        self.0.write().remove(key);
    }

    fn trim(&self) {
        let (now, mut places) = (Moment::now(), self.0.write());
        places.retain(|_, (made, place)| place.get().is_some() && now.since(*made) < KEPT_FOR);
        let room = 2 * places.len();
        places.shrink_to(room);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_answer_that_an_order_overtook_is_not_kept() {
        let known = Remembered::default();
        let [overtaken, other] = ["a", "b"].map(|key| known.make_place(&key));
        known.forget(&"a");
        overtaken.set(1).unwrap();
        other.set(2).unwrap();
        assert_eq!([known.get(&"a"), known.get(&"b")], [None, Some(2)]);
    }

    #[test]
    fn keys_without_an_answer_do_not_keep_it_full() {
        let known = Remembered::default();
        (0..MAX_KEPT).for_each(|guess| drop(known.make_place(&guess)));
        known.make_place(&MAX_KEPT).set(()).unwrap();
        assert_eq!(known.get(&MAX_KEPT), None);
        known.trim();
        known.make_place(&MAX_KEPT).set(()).unwrap();
        assert_eq!(known.get(&MAX_KEPT), Some(()));
    }
}
