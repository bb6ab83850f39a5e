//! Whether a promotion is open to this shopper, here and now. The first failing check is the reason.

use jiff::Timestamp;

use super::entered::{Entry, PoolCode};
use crate::lift;
use crate::money::{Amount, Currency};
use crate::pricing::Ledger;
use crate::pricing::catalog::listing::Listing;
use crate::pricing::rejection::Miss;
use crate::promotion::Terms;
use crate::rule::Facts;

pub(crate) struct Admission<'a> {
    pub facts: Facts<'a>,
    pub at: Timestamp,
    pub currency: Option<Currency>,
    pub ledger: &'a dyn Ledger,
}

impl Admission<'_> {
    /// Whether it is running at all.
    pub(crate) fn running<'l>(
        &self,
        listing: &'l Listing,
        entry: Entry<'_>,
    ) -> Result<&'l Terms, Miss<'l>> {
        let terms = listing.terms.as_ref().ok_or(Miss::NotActive)?;
        let is_used_up = |limit: u32| self.ledger.usage(listing.id()).count >= limit.into();
        if terms.starts_at.is_some_and(|start| self.at < start) {
            Err(Miss::NotStarted)
        } else if matches!(entry, Entry::SingleUse(PoolCode { used: true, .. })) {
            Err(Miss::CodeUsed)
        } else if terms.total_limit.is_some_and(is_used_up) {
            Err(Miss::UsedUp)
        } else if terms.ends_at.is_some_and(|end| self.at >= end) {
            Err(Miss::Expired)
        } else if let Entry::SingleUse(&PoolCode { bar: Some(bar), .. }) = entry {
            Err(Miss::CodeBarred(bar))
        } else {
            Ok(terms)
        }
    }

    /// The checks that depend on neither the cart nor the place. A shopper who is not known may yet
    /// sign in.
    pub(crate) fn before_any_cart<'l>(
        &self,
        listing: &'l Listing,
        entry: Entry<'_>,
    ) -> Result<&'l Terms, Miss<'l>> {
        let terms = self.running(listing, entry)?;
        if self.customer_has_used_it_up(listing) {
            return Err(Miss::CustomerLimitReached(listing.per_customer_period()));
        }
        self.is_in_hours(terms)?;
        match self.budget_left(listing) {
            Some(Amount::ZERO) => Err(Miss::BudgetExhausted),
            _ => Ok(terms),
        }
    }

    /// Whether some cart of this shopper's could earn it.
    pub(crate) fn is_open(&self, listing: &Listing, entry: Entry<'_>) -> bool {
        // Those for other places go first, since they must not cost a read of the customer.
        listing.terms.as_ref().is_some_and(|terms| self.fits(listing, terms).is_ok())
            && self.before_any_cart(listing, entry).is_ok()
    }

    /// None without a budget.
    pub(crate) fn budget_left(&self, listing: &Listing) -> Option<Amount> {
        let budget = listing.terms.as_ref()?.budget?;
        Some(budget.saturating_sub(self.ledger.usage(listing.id()).spent))
    }

    #[inline]
    fn is_in_hours<'t>(&self, terms: &'t Terms) -> Result<(), Miss<'t>> {
        match terms.calendar.as_deref() {
            Some(calendar) if !calendar.is_open(self.at) => Err(Miss::OutsideSchedule(calendar)),
            _ => Ok(()),
        }
    }

    /// Asks the ledger, which may cost a read of the database.
    pub(crate) fn customer_has_used_it_up(&self, listing: &Listing) -> bool {
        let is_reached = |limit: u32| self.ledger.customer_uses(listing.id()) >= limit.into();
        self.facts.shopper.customer_id.is_some()
            && listing.per_customer_limit().is_some_and(is_reached)
    }

    /// Whether it is for this place, hour, currency and kind of shopper.
    pub(crate) fn fits<'t>(&self, listing: &Listing, terms: &'t Terms) -> Result<(), Miss<'t>> {
        let shopper = self.facts.shopper;
        if terms.location_id.as_ref().is_some_and(|location| *location != shopper.location_id) {
            return Err(Miss::WrongLocation);
        }
        if !terms.channels.is_empty() && !terms.channels.contains(&shopper.channel) {
            return Err(Miss::WrongChannel);
        }
        self.is_in_hours(terms)?;
        if let Some(currency) =
            terms.currency.filter(|wanted| self.currency.is_some_and(|c| c != *wanted))
        {
            return Err(Miss::WrongCurrency(currency));
        }
        // Without a cart, a rule on its contents may yet hold.
        match terms.eligibility.iter().find(|rule| rule.verdict(&self.facts) == Some(false)) {
            Some(rule) => Err(Miss::NotEligible(rule)),
            None if self.is_held_out(listing, terms) => Err(Miss::HeldOut),
            None => Ok(()),
        }
    }

    #[inline]
    pub(crate) fn is_held_out(&self, listing: &Listing, terms: &Terms) -> bool {
        let customer =
            self.facts.shopper.customer_id.as_ref().filter(|_| terms.holdout_percent > 0);
        customer.is_some_and(|id| lift::is_held_out(listing.id(), terms.holdout_percent.into(), id))
    }
}
