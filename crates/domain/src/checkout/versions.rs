//! Pricing on the promotions as they once were.
//!
//! The catalog is today's, and is not rebuilt. The past versions that could touch the cart are put
//! into it, and whatever else has been written since is passed over when pricing comes upon it.

use jiff::Timestamp;

use super::basis::Basis;
use super::context::{Checkout, Unanswered};
use super::facts::{NeededFacts, VersionsAt};
use crate::PromotionId;
use crate::cart::Cart;
use crate::money::Currency;
use crate::pricing::{Explain, Listing, TermsOf};
use crate::promotion::{Promotion, version_keys_of};

/// The keys of more would only use up a brief effort.
const FEW_LINES: usize = 200;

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
