//! Pricing on the promotions as they once were.
//!
//! The catalog is today's, and is not rebuilt. The past versions that could touch the cart are put
//! into it, and whatever else has been written since is passed over when pricing comes upon it.

use std::cell::RefCell;
use std::collections::BTreeSet;

use jiff::Timestamp;

use super::basis::Basis;
use super::context::{Checkout, Unanswered};
use super::facts::{KnownFacts, NeededFacts, VersionsAt};
use crate::PromotionId;
use crate::cart::Cart;
use crate::money::Currency;
use crate::pricing::{Explain, Listing, TermsOf};
use crate::promotion::{Promotion, version_keys_of};

/// The keys of more would only use up a brief effort.
const FEW_LINES: usize = 200;

/// Which promotions of the catalog are too new for a cart.
#[derive(Default)]
pub(super) struct Cutoff {
    /// Those written after this revision.
    newest: Option<u64>,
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

impl Checkout<'_> {
    pub(super) fn revision_at(&self, at: Timestamp) -> Result<u64, Unanswered> {
        self.require(NeededFacts { revision_at: Some(at), ..NeededFacts::default() })?;
        Ok(self.facts.revision_at)
    }

    /// A version that has been looked up, under today's limits unless they make no sense of it.
    pub(super) fn past_listing(&self, then: &Promotion, currency: Currency) -> Option<Listing> {
        let today = self.facts.even_deleted.get(&then.id);
        let limited = today.and_then(|it| Listing::new(&then.with_limits_of(it, currency)).ok());
        limited.or_else(|| Listing::new(then).ok())
    }
}

impl Basis<'_> {
    /// For a cart that is not an order's.
    pub(super) fn on_terms(
        mut self,
        terms: TermsOf,
        cart: &Cart,
        explain: Explain,
    ) -> Result<Self, Unanswered> {
        if terms == TermsOf::Then {
            self.go_back_to(self.checkout.revision_at(self.at)?, cart, explain, [])?;
        }
        Ok(self)
    }

    /// `also` are wanted whether or not they could touch the cart.
    pub(super) fn go_back_to(
        &mut self,
        revision: u64,
        cart: &Cart,
        explain: Explain,
        also: impl IntoIterator<Item = PromotionId>,
    ) -> Result<(), Unanswered> {
        let checkout = self.checkout;
        if revision >= checkout.revision {
            return Ok(());
        }
        checkout.require_full_effort_if(cart.lines().len() > FEW_LINES)?;
        let keys = (explain == Explain::Nothing).then(|| version_keys_of(cart));
        let ids = checkout.facts.codes.iter().map(|code| code.promotion_id).chain(also).collect();
        let versions = Some(VersionsAt { revision, keys, ids });
        checkout.require(NeededFacts { versions, ..NeededFacts::default() })?;
        self.check_can_take(checkout.facts.versions.len())?;

        self.cutoff.newest = Some(revision);
        let listing = |then: &Promotion| {
            let listing = checkout.past_listing(then, cart.currency())?;
            Some(Listing { revision: then.revision.min(revision), ..listing })
        };
        self.change(checkout.facts.versions.values().filter_map(listing).collect(), Vec::new())
    }
}
