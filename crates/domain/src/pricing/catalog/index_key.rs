//! The keys under which the index holds a promotion.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use smallvec::SmallVec;

use crate::rule::Value;

/// A fact and one of its values.
pub(crate) type Key = u64;
pub(crate) type Keys = SmallVec<[Key; 1]>;

pub(crate) const ANY: Key = 0;

/// A fact's name, hashed once for all its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FactKey(u64);

impl FactKey {
    pub(crate) fn of(name: &str) -> Self {
        Self(FixedState::default().hash_one(name))
    }
}

#[inline]
pub(crate) fn key(fact: FactKey, value: &Value<'_>) -> Key {
    let hasher = FixedState::with_seed(fact.0);
    1 | match value {
        Value::Text(text) => hasher.hash_one(&**text),
        other => hasher.hash_one(other),
    }
}

/// The cart's half of the key for index_keys by role, which only shelf prices look under.
pub(crate) fn role_key(cart_key: Key) -> Key {
    if cart_key == ANY { 2 } else { cart_key ^ 1 }
}

/// Where one promotion is indexed. Empty if it is not.
#[derive(Clone, Debug, Default)]
pub(crate) struct IndexKeys {
    pub cart_keys: Keys,
    pub line_keys: Keys,
    /// Whether only the lines with one of `line_keys` can be its targets.
    pub keys_name_targets: bool,
    /// For a deal on items that a line can take part in otherwise, such as by being bought.
    pub by_role: Option<Box<IndexKeys>>,
}

impl IndexKeys {
    pub(crate) fn buckets(&self) -> impl Iterator<Item = (Key, Key)> {
        [self].into_iter().chain(self.by_role.as_deref()).flat_map(
            |Self { cart_keys, line_keys, .. }| {
                cart_keys
                    .iter()
                    .flat_map(move |cart| line_keys.iter().map(move |line| (*cart, *line)))
            },
        )
    }
}
