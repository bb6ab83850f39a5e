//! Passing over what has been written since the terms that a cart is priced on.

use std::cell::RefCell;
use std::collections::BTreeSet;

use jiff::Timestamp;

use super::facts::{KnownFacts, NeededFacts};
use crate::PromotionId;
use crate::pricing::Listing;

/// Which promotions of the catalog are too new for a cart.
#[derive(Default)]
pub(super) struct Cutoff {
    /// Those written after this revision.
    pub newest: Option<u64>,
    /// Those that were not live at this one.
    pub live_in: Option<u64>,
    /// Of which that is not known yet.
    unknown: RefCell<BTreeSet<PromotionId>>,
}

impl Cutoff {
    pub(super) fn is_too_new(&self, listing: &Listing) -> bool {
        self.newest.is_some_and(|newest| listing.revision > newest)
    }

    pub(super) fn leaves_out(&self, listing: &Listing, at: Timestamp, facts: &KnownFacts) -> bool {
        if self.is_too_new(listing) {
            return true;
        }
        // One that cannot apply anyway stays, and so its code is told why.
        let could_apply =
            || listing.terms.as_ref().is_some_and(|terms| terms.starts_at <= Some(at));
        if self.live_in.is_none_or(|revision| listing.revision <= revision) || !could_apply() {
            return false;
        }
        if listing.created_at <= at.as_microsecond() {
            self.unknown.borrow_mut().insert(listing.id());
        }
        !facts.were_live.contains(&listing.id())
    }

    pub(super) fn questions(&self) -> NeededFacts {
        let unknown = self.unknown.take();
        let were_live = self.live_in.filter(|_| !unknown.is_empty()).map(|at| (at, unknown));
        NeededFacts { were_live, ..NeededFacts::default() }
    }
}
