//! What one cart is priced on: the promotions, an instant, and the calculator's ledger.
//!
//! The ledger answers from the facts where it can, and notes what it had to assume. Whether that
//! will do is for a quote or an order to decide.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use jiff::Timestamp;

use super::context::{Checkout, Unanswered};
use super::cutoff::Cutoff;
use super::facts::{KnownCode, NeededFacts, UsesInPeriod};
use crate::cart::Cart;
use crate::money::Amount;
use crate::pricing::{
    Catalog, CodeBar, Explain, Ledger, Listing, OnConflict, PricingError, Quote, Request,
    SingleUseCode,
};
use crate::promotion::Usage;
use crate::redemption::{Redemption, RedemptionStatus, Use};
use crate::{Code, CustomerId, PromotionId};

/// So many can be added to a catalog on a thread that serves other requests.
const FEW_PROMOTIONS: usize = 200;

pub(super) struct Basis<'a> {
    pub checkout: &'a Checkout<'a>,
    pub catalog: Cow<'a, Catalog>,
    pub at: Timestamp,
    customer: Customer<'a>,
    /// The order whose place the cart takes, and what it counts for. None of that is counted.
    replaced: Option<(&'a Redemption, BTreeMap<PromotionId, Use>)>,
    pub cutoff: Cutoff,
    /// Prices as if nothing had ever been used.
    pub ignores_usage: bool,
    assumed: RefCell<Assumed>,
}

/// A shopper's id and aliases.
#[derive(Clone, Copy)]
pub(super) struct Customer<'a>(pub Option<&'a CustomerId>, pub &'a [CustomerId]);

#[derive(Default)]
pub(super) struct Assumed {
    /// The promotions whose usage was taken from memory.
    pub counters: BTreeSet<PromotionId>,
    /// Those that the customer was taken never to have used.
    pub unused: BTreeSet<PromotionId>,
    pub periods: BTreeSet<UsesInPeriod>,
    /// No assumption, but it may be for the sake of the cart's own hold.
    pub has_reached_a_limit: bool,
}

impl<'a> Customer<'a> {
    pub(super) fn of(cart: &'a Cart) -> Self {
        Self(cart.customer_id(), cart.customer_aliases())
    }

    fn ids(self) -> impl Iterator<Item = &'a CustomerId> {
        self.0.into_iter().chain(self.1)
    }

    pub(super) fn uses(self) -> NeededFacts {
        NeededFacts { customers: self.ids().cloned().collect(), ..NeededFacts::default() }
    }
}

impl Assumed {
    pub(super) fn is_nothing(&self) -> bool {
        self.counters.is_empty() && self.unused.is_empty() && self.periods.is_empty()
    }

    /// What would show whether the customer has room under their limits.
    pub(super) fn of_customer(&self, customer: Customer<'_>) -> NeededFacts {
        let uses = if self.unused.is_empty() { NeededFacts::default() } else { customer.uses() };
        NeededFacts { periods: self.periods.clone(), ..uses }
    }
}

/// The codes that are worth looking up. A tab or a line break spoils one, but not its loose form.
pub(super) fn plausible<'c>(codes: impl IntoIterator<Item = &'c Code>) -> BTreeSet<Code> {
    let could_be_meant = |code: &&Code| {
        code.is_well_formed() || code.loose().is_some_and(|loose| loose.is_well_formed())
    };
    codes.into_iter().filter(could_be_meant).cloned().collect()
}

impl<'a> Basis<'a> {
    /// The cart takes the place of its order if that has been looked up, and is held.
    pub(super) fn of_cart(
        checkout: &'a Checkout<'a>,
        cart: &'a Cart,
        at: Timestamp,
    ) -> Result<Self, Unanswered> {
        let basis = Self::new(checkout, Customer::of(cart), cart.codes(), at)?;
        let held = checkout.facts.order.as_ref().filter(|o| o.status == RedemptionStatus::Held);
        Ok(held.into_iter().fold(basis, Self::replacing))
    }

    /// Needs the codes that the catalog does not hold, and the promotions that it has forgotten:
    /// the owners of those codes and, for an instant in the past, what ran then.
    pub(super) fn new(
        checkout: &'a Checkout<'a>,
        customer: Customer<'a>,
        codes: &[Code],
        at: Timestamp,
    ) -> Result<Self, Unanswered> {
        let Checkout { catalog, facts, forgotten_until, .. } = *checkout;
        let is_forgotten = |id| forgotten_until.is_some() && catalog.get(id).is_none();
        let ended_promotions = forgotten_until.filter(|until| at < *until).map(|until| (at, until));
        let codes = plausible(codes.iter().filter(|code| !catalog.holds_code(code)));
        if !codes.is_empty() || !facts.codes.is_empty() || ended_promotions.is_some() {
            let owners = facts.codes.iter().map(|code| code.promotion_id);
            let promotions = owners.filter(|id| is_forgotten(*id)).collect();
            // A code's promotion often has a per-customer limit, and this spares it a second trip.
            checkout.require(NeededFacts {
                codes,
                promotions,
                ended_promotions,
                ..customer.uses()
            })?;
        }

        let (catalog, assumed) = (Cow::Borrowed(catalog), RefCell::default());
        let (replaced, cutoff, ignores_usage) = Default::default();
        let mut basis =
            Self { checkout, catalog, at, customer, replaced, cutoff, ignores_usage, assumed };
        basis.check_can_take(facts.promotions.len())?;
        let forgotten = facts.promotions.iter().filter(|promotion| is_forgotten(promotion.id));
        basis.change(forgotten.filter_map(|p| Listing::new(p).ok()).collect(), Vec::new())?;
        Ok(basis)
    }

    pub(super) fn replacing(self, order: &'a Redemption) -> Self {
        let uses = self
            .checkout
            .facts
            .order_history
            .uses(order)
            .into_iter()
            .map(|used| (used.promotion_id, used));
        Self { replaced: Some((order, uses.collect())), ..self }
    }

    pub(super) fn check_can_take(&self, promotions: usize) -> Result<(), Unanswered> {
        self.checkout.require_full_effort_if(promotions > FEW_PROMOTIONS)
    }

    /// Adds or replaces some promotions and leaves others out, for this cart alone.
    pub(super) fn change(
        &mut self,
        changed: Vec<Listing>,
        left_out: Vec<PromotionId>,
    ) -> Result<(), Unanswered> {
        let count = changed.len() + left_out.len();
        self.check_can_take(count)?;
        if count > 0 {
            self.catalog = Cow::Owned(self.catalog.with(changed, left_out));
        }
        Ok(())
    }

    /// Even a refusal may rest on an assumption, so it comes with them.
    pub(super) fn price<T>(
        &self,
        price: impl FnOnce(&Catalog, &dyn Ledger) -> Result<T, PricingError>,
    ) -> Result<(Result<T, PricingError>, Assumed), Unanswered> {
        let priced = self.checkout.in_time(price(&self.catalog, self))?;
        self.checkout.require(self.cutoff.questions())?;
        Ok((priced, self.assumed.take()))
    }

    pub(super) fn quote(
        &self,
        cart: &Cart,
        explain: Explain,
        on_conflict: OnConflict,
    ) -> Result<(Result<Quote, PricingError>, Assumed), Unanswered> {
        let request = Request { cart, at: self.at, explain, on_conflict };
        self.price(|catalog, ledger| catalog.quote(&request, ledger, self.checkout.effort))
    }

    /// An answer that is only shown may rest on recent usage, but not on a guess at the customer's.
    pub(super) fn fit_to_show<T>(
        &self,
        (priced, assumed): (Result<T, PricingError>, Assumed),
    ) -> Result<T, Unanswered> {
        // Memory may or may not count the replaced order yet.
        let counters = assumed.counters.iter().filter(|id| self.replaced_use(**id).is_some());
        let counters = counters.copied().collect();
        self.checkout.require(NeededFacts { counters, ..assumed.of_customer(self.customer) })?;
        Ok(priced?)
    }

    /// One that is recorded rests on no assumption.
    pub(super) fn exactly<T>(&self, (priced, assumed): (T, Assumed)) -> Result<T, Unanswered> {
        let counters = assumed.counters.clone();
        self.checkout.require(NeededFacts { counters, ..assumed.of_customer(self.customer) })?;
        Ok(priced)
    }

    pub(super) fn replaced_use(&self, promotion: PromotionId) -> Option<(&Redemption, &Use)> {
        let (order, uses) = self.replaced.as_ref()?;
        Some((order, uses.get(&promotion)?))
    }

    fn uses_of(&self, customer: &CustomerId, listing: &Listing) -> u64 {
        let (facts, promotion) = (self.checkout.facts, listing.id());
        let is_theirs = |order: &&Redemption| {
            order.customer_id.as_ref() == Some(customer) || facts.order_aliases.contains(customer)
        };
        let replaced = self.replaced_use(promotion).map(|(order, _)| order).filter(is_theirs);
        let ever = facts.uses_ever(customer, promotion).saturating_sub(replaced.is_some().into());
        // Under the limit in all, they are under it in any period.
        let period = listing.period_around(self.at).filter(|_| reaches_limit(ever, listing));
        let Some(period) = period else { return ever };
        let question = UsesInPeriod {
            customer: customer.clone(),
            promotion,
            from: period.start,
            until: period.end,
            except: replaced.map(|order| order.order_id.clone()),
        };
        facts.period_uses.get(&question).copied().unwrap_or_else(|| {
            self.assumed.borrow_mut().periods.insert(question);
            0
        })
    }

    fn known_code(&self, code: &Code) -> Option<&KnownCode> {
        self.checkout.facts.codes.iter().find(|known| known.code == *code && known.terms.is_some())
    }

    /// The replaced order, if it has this code.
    fn holder_of(&self, known: &KnownCode) -> Option<&Redemption> {
        let (order, used) = self.replaced_use(known.promotion_id)?;
        (used.code.as_deref() == Some(known.code.as_str())).then_some(order)
    }
}

pub(super) fn reaches_limit(uses: u64, listing: &Listing) -> bool {
    listing.per_customer_limit().is_some_and(|limit| uses >= limit.into())
}

impl Ledger for Basis<'_> {
    fn usage(&self, promotion: PromotionId) -> Usage {
        if self.ignores_usage {
            return Usage::default();
        }
        let Some(mut usage) = self.checkout.facts.counters.get(&promotion).copied() else {
            self.assumed.borrow_mut().counters.insert(promotion);
            return (self.checkout.recent_usage)(promotion);
        };
        if let Some((order, used)) = self.replaced_use(promotion) {
            let currency = self.catalog.get(promotion).and_then(Listing::currency);
            let is_counted = currency == Some(order.quote.currency);
            usage.count = usage.count.saturating_sub(1);
            usage.spent =
                usage.spent.saturating_sub(if is_counted { used.amount } else { Amount::ZERO });
        }
        usage
    }

    fn customer_uses(&self, promotion: PromotionId) -> u64 {
        if self.ignores_usage {
            return 0;
        }
        let listing = self.catalog.get(promotion);
        let Some(listing) = listing.filter(|_| !self.checkout.facts.asked.customers.is_empty())
        else {
            self.assumed.borrow_mut().unused.insert(promotion);
            return 0;
        };
        let most = self.customer.ids().map(|id| self.uses_of(id, listing)).max().unwrap_or(0);
        self.assumed.borrow_mut().has_reached_a_limit |= reaches_limit(most, listing);
        most
    }

    fn single_use_code(&self, code: &Code) -> Option<SingleUseCode> {
        let known = self.known_code(code)?;
        let used =
            known.order_id.is_some() && self.holder_of(known).is_none() && !self.ignores_usage;
        Some(SingleUseCode { promotion_id: known.promotion_id, used })
    }

    fn bar(&self, code: &Code) -> Option<CodeBar> {
        let known = self.known_code(code)?;
        let (terms, shopper) = (known.terms.as_ref()?, self.customer.ids());
        // A hold that has run out has no claim to it, though it has not been swept yet.
        match self.holder_of(known).map(|order| order.status_at(self.at)) {
            _ if self.ignores_usage => None,
            None | Some(RedemptionStatus::Expired) => terms.bar(shopper, self.at),
            Some(_) => terms.bar_to_keeping(shopper),
        }
    }

    fn loose_matches(&self, loose: &Code) -> Vec<Code> {
        let codes = self.checkout.facts.codes.iter().map(|known| &known.code);
        codes.filter(|code| code.loose().as_ref() == Some(loose)).cloned().collect()
    }

    fn leaves_out(&self, promotion: &Listing) -> bool {
        self.cutoff.leaves_out(promotion, self.at, self.checkout.facts)
    }
}
