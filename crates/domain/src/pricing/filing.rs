//! The keys under which the index files a promotion.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use smallvec::SmallVec;

use crate::rule::Value;

/// A fact and one of its values.
pub(super) type Key = u64;
pub(super) type Keys = SmallVec<[Key; 1]>;

pub(super) const ANY: Key = 0;

pub(super) fn key(fact: &str, value: &Value<'_>) -> Key {
    FixedState::default().hash_one((fact, value)) | 1
}

/// Where one promotion is filed. Empty if it is not.
#[derive(Clone, Debug, Default)]
pub(super) struct Filing {
    pub cart_keys: Keys,
    pub line_keys: Keys,
    /// Whether only the lines with one of `line_keys` can be its targets.
    pub keys_name_targets: bool,
}

impl Filing {
    pub(super) fn shelves(&self) -> impl Iterator<Item = (Key, Key)> {
        self.cart_keys.iter().flat_map(|cart| self.line_keys.iter().map(|line| (*cart, *line)))
    }
}
