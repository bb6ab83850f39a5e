//! What is on offer before there is a cart.

use jiff::Timestamp;

use super::candidates::admission::Admission;
use super::candidates::entered::Entry;
use super::catalog::listing::Listing;
use super::{Catalog, Effort, Ledger, PricingError};
use crate::cart::Shopper;
use crate::money::Currency;
use crate::rule::Facts;
use crate::{Faults, PromotionId, Unchecked};

/// Someone looking at a storefront or a kiosk.
#[derive(Clone, Debug)]
pub struct Visit {
    shopper: Shopper,
    currency: Option<Currency>,
    at: Timestamp,
}

impl Visit {
    pub fn new(
        shopper: Unchecked<Shopper>,
        currency: Option<Currency>,
        at: Timestamp,
    ) -> Result<Self, Faults> {
        let Unchecked { value, mut faults } = shopper;
        let shopper = value.checked(&mut faults);
        faults.or(Self { shopper, currency, at })
    }

    pub fn at(&self) -> Timestamp {
        self.at
    }

    pub fn shopper(&self) -> &Shopper {
        &self.shopper
    }

    pub(super) fn admission<'a>(
        &'a self,
        ledger: &'a dyn Ledger,
        effort: &'a Effort,
    ) -> Admission<'a> {
        let facts =
            Facts { shopper: &self.shopper, cart: None, line: None, may_grow: true, effort };
        Admission { facts, at: self.at, currency: self.currency, ledger }
    }
}

impl Catalog {
    /// The promotions that some cart could earn on this visit, by ascending id. One with a
    /// per-customer limit is shown to an unknown visitor, who may yet sign in. A campaign is not
    /// listed, and its members are only while it is open too.
    pub fn available(
        &self,
        visit: &Visit,
        include_coded: bool,
        ledger: &dyn Ledger,
    ) -> Result<Vec<PromotionId>, PricingError> {
        let effort = Effort::full();
        let admission = visit.admission(ledger, &effort);
        let is_shown = |listing: &Listing| {
            (include_coded || listing.automatic) && admission.is_open(listing, Entry::Automatic)
        };
        let is_on_offer = |listing: &Listing| {
            !listing.is_campaign
                && is_shown(listing)
                && (listing.campaign_id().is_none()
                    || self.campaign_of(listing).is_some_and(is_shown))
        };
        let mut ids: Vec<_> =
            self.listings.values().filter(|l| is_on_offer(l)).map(|l| l.id()).collect();
        ids.sort_unstable();
        if effort.ran_out() { Err(PricingError::TooMuchWork) } else { Ok(ids) }
    }
}
