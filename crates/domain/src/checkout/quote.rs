//! The answers that are only shown: a quote, shelf prices, and what is on offer.

use jiff::Timestamp;

use super::amendment::{self, Amending};
use super::basis::{Assumed, Basis, Customer};
use super::context::{Checkout, Unanswered};
use super::facts::NeededFacts;
use crate::cart::Cart;
use crate::pricing::{Explain, Quote, Request, ShelfPrices, TermsOf, Visit};
use crate::{OrderId, PromotionId};

/// More of either would only use up a brief effort, and start again.
const FEW_PRODUCTS: usize = 500;
const FEW_PROMOTIONS: usize = 10_000;

/// Keeps a quote while its customer is looked up, so that it is seldom priced twice.
#[derive(Debug, Default)]
pub struct ProvisionalQuote(Option<(Quote, Vec<(PromotionId, u32)>)>);

impl Checkout<'_> {
    /// A hold of `order` is not counted against the cart.
    pub fn quote(
        &self,
        request: &Request<'_>,
        order: Option<&OrderId>,
        terms: TermsOf,
        provisional: &mut ProvisionalQuote,
    ) -> Result<Quote, Unanswered> {
        let Request { cart, at, explain, on_conflict } = *request;
        if let Some((quote, limits)) = provisional.0.take() {
            let has_room = |&(promotion, limit): &(_, u32)| {
                cart.customer_ids().all(|id| self.facts.uses_ever(id, promotion) < limit.into())
            };
            if limits.iter().all(has_room) {
                return Ok(quote);
            }
        }

        let basis = Basis::of_cart(self, cart, at)?.on_terms(terms, cart, explain)?;
        let (quote, assumed) = basis.quote(cart, explain, on_conflict)?;
        let needed = || assumed.of_customer(Customer::of(cart));
        if let Some(order) = order.filter(|id| self.hold_may_matter(id, &basis, cart, &assumed)) {
            let (order, counters) = (Some(order.clone()), assumed.counters.clone());
            self.require(NeededFacts { order, counters, ..needed() })?;
        } else if assumed.is_nothing() {
            return Ok(quote?);
        } else if self.facts.asked.order.is_none()
            && !assumed.unused.is_empty()
            && let Err(needs) = self.require(needed())
        {
            let limit = |id| Some((id, basis.catalog.get(id)?.per_customer_limit()?));
            let limits = assumed.unused.into_iter().filter_map(limit).collect();
            provisional.0 = quote.ok().map(|quote| (quote, limits));
            return Err(needs);
        }
        basis.fit_to_show((quote, assumed))
    }

    /// Leaving a hold out only ever makes room, so it is of no account until a limit is near.
    fn hold_may_matter(
        &self,
        order: &OrderId,
        basis: &Basis<'_>,
        cart: &Cart,
        assumed: &Assumed,
    ) -> bool {
        let has_room = |id: &PromotionId| {
            basis.catalog.get(*id).is_some_and(|p| p.has_room_for(cart, (self.recent_usage)(*id)))
        };
        // Counters that were read without the order are those of promotions that memory forgot.
        self.facts.asked.order.is_none()
            && (assumed.has_reached_a_limit
                || !self.facts.counters.is_empty()
                || !assumed.counters.iter().all(has_room)
                || self.facts.codes.iter().any(|code| code.order_id.as_ref() == Some(order)))
    }

    /// What an amendment would make of a committed order. `request.at` is now.
    pub fn quote_amendment(
        &self,
        request: &Request<'_>,
        order: &OrderId,
        terms: TermsOf,
    ) -> Result<Quote, Unanswered> {
        let Request { cart, at: now, explain, on_conflict } = *request;
        self.require(amendment::order_and_codes(order, cart))?;
        let order = amendment::existing_order(self)?;
        let basis =
            Amending { order, cart, terms, explain, now }.check_allowed(self)?.basis(self)?;
        basis.fit_to_show(basis.quote(cart, explain, on_conflict)?)
    }

    /// Prices each line of `products` as if it were the only one.
    pub fn shelf_prices(
        &self,
        products: &Cart,
        at: Timestamp,
        terms: TermsOf,
    ) -> Result<ShelfPrices, Unanswered> {
        let basis =
            Basis::of_cart(self, products, at)?.on_terms(terms, products, Explain::Nothing)?;
        self.require_full_effort_if(products.lines().len() > FEW_PRODUCTS)?;
        basis.fit_to_show(
            basis.price(|catalog, ledger| {
                catalog.price_products(products, at, ledger, self.effort)
            })?,
        )
    }

    /// The promotions that some cart could earn on this visit, by ascending id.
    pub fn available(
        &self,
        visit: &Visit,
        include_coded: bool,
    ) -> Result<Vec<PromotionId>, Unanswered> {
        let customer = Customer(visit.shopper().customer_id.as_ref(), &[]);
        self.require(customer.uses())?;
        let basis = Basis::new(self, customer, &[], visit.at())?;
        self.require_full_effort_if(basis.catalog.len() > FEW_PROMOTIONS)?;
        basis.fit_to_show(
            basis.price(|catalog, ledger| catalog.available(visit, include_coded, ledger))?,
        )
    }
}
