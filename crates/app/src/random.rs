//! Ids, secrets and codes, all from a cryptographically secure source.

use haggle_domain::{PromotionId, RuleId};
use rand::RngExt;
use rand::distr::{Alphanumeric, SampleString};
use uuid::Uuid;

/// A–Z and 0–9 without 0, O, 1, I and L, which people mistake for each other.
pub(crate) const CODE_ALPHABET: &[u8] = b"23456789ABCDEFGHJKMNPQRSTUVWXYZ";
pub(crate) const CODE_LENGTH: u32 = 8;

/// Ascending, so that of two equal promotions the older is applied first.
pub(crate) fn promotion_id() -> PromotionId {
    PromotionId(Uuid::now_v7())
}

pub(crate) fn rule_id() -> RuleId {
    RuleId(Uuid::now_v7())
}

pub(crate) fn token(length: usize) -> String {
    Alphanumeric.sample_string(&mut rand::rng(), length)
}

pub(crate) fn code(length: u32) -> String {
    let mut rng = rand::rng();
    (0..length)
        .map(|_| char::from(CODE_ALPHABET[rng.random_range(..CODE_ALPHABET.len())]))
        .collect()
}
