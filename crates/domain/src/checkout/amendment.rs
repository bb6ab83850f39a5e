//! What a committed order's new cart is priced on.
//!
//! It is priced at the order's own time, on today's terms or on its own. What the order got still
//! applies, whatever has stopped it since. What was not live then does not, nor does a new code that
//! has been stopped.

use std::collections::{BTreeMap, BTreeSet};

use jiff::Timestamp;

use super::basis::{Basis, Customer, plausible};
use super::context::{Checkout, Refusal, Unanswered};
use super::facts::NeededFacts;
use crate::cart::Cart;
use crate::money::Amount;
use crate::pricing::{Entered, Entry, Explain, Listing, Reason, TermsOf};
use crate::redemption::Redemption;
use crate::{Code, OrderId, PromotionId};

/// A cart that is to take a committed order's place.
#[derive(Clone, Copy)]
pub(super) struct Amending<'a> {
    pub order: &'a Redemption,
    pub cart: &'a Cart,
    pub terms: TermsOf,
    pub explain: Explain,
    pub now: Timestamp,
}

/// The order's promotions and campaigns.
type Got = BTreeMap<PromotionId, Listing>;

/// The order, with what its new cart is likely to need.
pub(super) fn order_and_codes(id: &OrderId, cart: &Cart) -> NeededFacts {
    NeededFacts {
        order: Some(id.clone()),
        codes: plausible(cart.codes()),
        ..Customer::of(cart).uses()
    }
}

/// The order that was looked up.
pub(super) fn existing_order<'a>(checkout: &Checkout<'a>) -> Result<&'a Redemption, Refusal> {
    checkout.facts.order.as_ref().ok_or(Refusal::NoSuchOrder)
}

fn loose(code: &str) -> Option<Code> {
    Code::entered(code)?.loose()
}

impl<'a> Amending<'a> {
    pub(super) fn check_allowed(self, checkout: &Checkout<'_>) -> Result<Self, Refusal> {
        checkout.facts.order_history.check_has_no_return(self.order)?;
        self.order.check_amendable(self.now)?;
        Ok(self)
    }

    pub(super) fn basis(self, checkout: &'a Checkout<'a>) -> Result<Basis<'a>, Unanswered> {
        let (Self { order, cart, .. }, history) = (self, &checkout.facts.order_history);
        let placed_in =
            history.placed_in.map_or_else(|| checkout.revision_at(order.redeemed_at), Ok)?;
        let basis = Basis::new(checkout, Customer::of(cart), cart.codes(), order.redeemed_at)?;
        let mut basis = basis.replacing(order);
        let ids: Vec<_> = history.granted(order).iter().map(|used| used.promotion_id).collect();
        if self.terms == TermsOf::Then {
            let revision = history.amended_in.unwrap_or(placed_in);
            basis.go_back_to(revision, cart, self.explain, ids.iter().copied())?;
        }
        basis.cutoff.live_in = Some(placed_in);

        let mut got = self.still_running(&basis, &ids)?;
        self.keep_campaigns(&mut got);
        let new_owners = self.give_back_codes(&mut got, &basis);
        if self.terms == TermsOf::Then {
            self.lift_limits(&mut got, &basis)?;
        }
        basis.change(got.into_values().collect(), new_owners)?;
        let stopped = self.behind_stopped_codes(&basis, &ids);
        basis.change(stopped, Vec::new())?;
        Ok(basis)
    }

    /// From memory where that will do.
    fn still_running(self, basis: &Basis<'_>, ids: &[PromotionId]) -> Result<Got, Unanswered> {
        let (checkout, facts) = (basis.checkout, basis.checkout.facts);
        basis.check_can_take(ids.len())?;
        let in_memory = |id| {
            basis.catalog.get(id).filter(|it| it.terms.is_some() && !basis.cutoff.is_too_new(it))
        };
        let missing = ids.iter().copied().filter(|id| in_memory(*id).is_none()).collect();
        checkout.require(match self.terms {
            TermsOf::Today => NeededFacts { promotions: missing, ..NeededFacts::default() },
            TermsOf::Then => NeededFacts { even_deleted: missing, ..NeededFacts::default() },
        })?;
        let stored = |id| {
            let today = || facts.promotions.iter().find(|promotion| promotion.id == id);
            let found = facts.versions.get(&id).or(facts.even_deleted.get(&id)).or_else(today)?;
            checkout.past_listing(&found.clone().still_running(), self.cart.currency())
        };
        let running = |id: &PromotionId| {
            let mut listing = in_memory(*id).cloned().or_else(|| stored(*id))?;
            let terms = listing.terms.as_mut()?;
            (terms.starts_at, terms.ends_at, listing.revision) = (None, None, 0);
            Some((*id, listing))
        };
        Ok(ids.iter().filter_map(running).collect())
    }

    /// Joining or leaving a campaign changes nothing for the orders from before.
    fn keep_campaigns(self, got: &mut Got) {
        for applied in &self.order.quote.applied {
            let campaign = applied.campaign_id.filter(|id| got.contains_key(id));
            got.entry(applied.promotion_id).and_modify(|listing| listing.campaign_id = campaign);
        }
    }

    /// A code is changed when it has leaked, taken over, or deleted, which must not cost an order its
    /// discount. So each promotion gets back the entered code that unlocked it, unless on today's
    /// terms it has another and that code has a new owner. Gives the promotions that took a code over.
    fn give_back_codes(self, got: &mut Got, basis: &Basis<'_>) -> Vec<PromotionId> {
        let entered: BTreeSet<_> = self.cart.codes().iter().filter_map(Code::loose).collect();
        let mut new_owners = Vec::new();
        for applied in &self.order.quote.applied {
            let Some(code) = applied.code.as_deref().and_then(Code::entered) else { continue };
            let needs_a_code = |id: &PromotionId| got.get(id).is_some_and(|it| !it.automatic);
            let owner =
                [applied.promotion_id].into_iter().chain(applied.campaign_id).find(needs_a_code);
            let Some(owner) = owner.and_then(|id| got.get_mut(&id)) else { continue };
            let stored =
                basis.checkout.facts.codes.iter().find(|it| it.code.loose() == code.loose());
            let present = basis.catalog.codes.get(&code).or(stored.map(|it| &it.promotion_id));
            let is_new = |id: &PromotionId| {
                *id != owner.id()
                    && basis.catalog.get(*id).is_none_or(|it| !basis.cutoff.is_too_new(it))
            };
            let is_taken = (applied.single_use || applied.campaign_single_use)
                && stored.is_some_and(|it| it.promotion_id == owner.id());
            let new_owner = present.copied().filter(is_new);
            if code.loose().is_some_and(|loose| entered.contains(&loose))
                && !is_taken
                && (new_owner.is_none() || owner.code.is_none() || self.terms == TermsOf::Then)
            {
                owner.code.clone_from(&applied.code);
                new_owners.extend(new_owner);
            }
        }
        new_owners.retain(|id| !got.contains_key(id));
        new_owners
    }

    /// No limit takes from the order what it has. Where a budget is short, its discount only stops
    /// growing.
    fn lift_limits(self, got: &mut Got, basis: &Basis<'_>) -> Result<(), Unanswered> {
        let (Self { order, cart, .. }, facts) = (self, basis.checkout.facts);
        let counters = got.values().filter(|it| it.has_budget()).map(Listing::id).collect();
        basis.checkout.require(NeededFacts { counters, ..NeededFacts::default() })?;
        let is_same_customer = cart.customer_id() == order.customer_id.as_ref()
            && cart.customer_aliases() == facts.order_aliases;
        let mut unspent = BTreeMap::new();
        for (id, terms) in got.iter_mut().filter_map(|(id, it)| Some((*id, it.terms.as_mut()?))) {
            terms.total_limit = None;
            terms.per_customer_limit.take_if(|_| is_same_customer);
            if let (Some(budget), Some(usage)) = (&mut terms.budget, facts.counters.get(&id)) {
                unspent.insert(id, budget.saturating_sub(usage.spent));
                *budget = usage.spent.max(*budget);
            }
        }
        let most = cart.subtotal().saturating_add(cart.shipping_subtotal());
        for (id, listing) in got {
            let room =
                [*id].into_iter().chain(listing.campaign_id).filter_map(|id| unspent.get(&id));
            let own = basis.replaced_use(*id).map_or(Amount::ZERO, |(_, used)| used.amount);
            let cap = room.min().map(|room| own.saturating_add(*room)).filter(|cap| *cap < most);
            if let (Some(cap), Some(deal)) =
                (cap, listing.terms.as_mut().and_then(|it| it.deal.as_mut()))
            {
                deal.max_amount = Some(deal.max_amount.map_or(cap, |max| max.min(cap)));
            }
        }
        Ok(())
    }

    /// The promotions of the entered codes that are new to the order and do not work today, changed
    /// so that those codes do not work here either.
    fn behind_stopped_codes(self, basis: &Basis<'_>, got: &[PromotionId]) -> Vec<Listing> {
        let (entered, mut stopped) =
            (Entered::look_up(self.cart.codes(), &basis.catalog, basis), Vec::new());
        let had = self.codes_had(basis);
        for (listing, entry) in entered.owners() {
            let code = match entry {
                Entry::SingleUse(pool) => pool.code.loose(),
                Entry::OwnCode | Entry::Automatic => listing.code.as_deref().and_then(loose),
            };
            if code.is_some_and(|code| had.contains(&code))
                || self.works_today(basis, listing, entry)
            {
                continue;
            }
            let mut listing = listing.clone();
            match &mut listing.terms {
                Some(terms) if !got.contains(&listing.rank.id()) => terms.ends_at = Some(basis.at),
                None => continue,
                _ => drop(listing.code.take_if(|_| entry == Entry::OwnCode)),
            }
            stopped.push(listing);
        }
        stopped
    }

    /// Those that gave a discount, or gave none only because of what was in the cart.
    fn codes_had(self, basis: &Basis<'_>) -> BTreeSet<Code> {
        use Reason::{NoMatchingItems, NotCombinable, NotEligible, NothingToDiscount};
        let (quote, uses) =
            (&self.order.quote, basis.checkout.facts.order_history.granted(self.order));
        let unused = quote.rejected.iter().filter(|it| {
            it.reason.is_near_miss()
                || matches!(
                    it.reason,
                    NoMatchingItems | NotCombinable | NotEligible | NothingToDiscount
                )
        });
        let codes = quote.applied.iter().map(|it| &it.code).chain(unused.map(|it| &it.code));
        codes
            .chain(uses.iter().map(|it| &it.code))
            .flatten()
            .filter_map(|code| loose(code))
            .collect()
    }

    fn works_today(self, basis: &Basis<'_>, listing: &Listing, entry: Entry<'_>) -> bool {
        let Checkout { catalog, facts, .. } = basis.checkout;
        let runs = |listing: &Listing| {
            listing.terms.as_ref().is_some_and(|it| it.ends_at.is_none_or(|end| self.now < end))
        };
        let Some(today) = catalog.get(listing.id()).filter(|today| runs(today)) else {
            return false;
        };
        let is_its_code = match entry {
            Entry::SingleUse(pool) => {
                let terms = facts
                    .codes
                    .iter()
                    .find(|it| it.code == pool.code)
                    .and_then(|it| it.terms.as_ref());
                terms.is_some_and(|it| it.expires_at.is_none_or(|end| self.now < end))
            }
            Entry::OwnCode | Entry::Automatic => today.folded_code() == listing.folded_code(),
        };
        is_its_code && today.campaign_id().is_none_or(|id| catalog.get(id).is_some_and(runs))
    }
}
