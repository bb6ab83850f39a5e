//! Deciding what to record for a `Redeem` or an `Amend`.
//!
//! Nothing is locked while an order is priced. The write checks each limit that the order takes
//! from, and is refused if another order got there first. So the usual order, which is new and gets
//! every limited promotion that it is tried for, is priced like a quote. Any other is decided on
//! facts that were all read at one moment.

use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use super::amendment::{self, Amending};
use super::basis::{Basis, Customer};
use super::context::{Checkout, Refusal, Unanswered};
use super::decision::{Decision, OrderToWrite, Receipt};
use super::facts::NeededFacts;
use crate::cart::Cart;
use crate::money::Amount;
use crate::pricing::{Explain, OnConflict, Quote, TermsOf};
use crate::redemption::{History, Occasion, Redemption, RedemptionStatus};
use crate::{AmendmentId, OrderId};

/// A request to record a cart under an order's id.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Order {
    pub id: OrderId,
    pub cart: Arc<Cart>,
    /// The discount that the shopper was shown.
    pub expected: Amount,
    /// A release that came after this stops the request.
    pub arrived_at: Timestamp,
    pub on_conflict: OnConflict,
    /// Without it the order is committed at once.
    pub hold_for: Option<SignedDuration>,
    /// With it the cart replaces that of a committed order.
    pub amendment_id: Option<AmendmentId>,
    /// Of an amendment.
    pub terms: TermsOf,
    /// Who asks, for the order's history.
    pub actor: String,
    cart_hash: Vec<u8>,
}

impl Order {
    pub fn new(id: OrderId, cart: Cart, expected: Amount, arrived_at: Timestamp) -> Self {
        let (cart_hash, cart) = (cart.hash(), Arc::new(cart));
        let (on_conflict, hold_for, amendment_id, terms, actor) = Default::default();
        Self {
            id,
            cart,
            expected,
            arrived_at,
            on_conflict,
            hold_for,
            amendment_id,
            terms,
            actor,
            cart_hash,
        }
    }

    fn occasion(&self, now: Timestamp) -> Occasion<'_> {
        Occasion::new(self.amendment_id.as_ref().map_or("", AmendmentId::as_str), &self.actor, now)
    }

    fn priced(&self, quote: Quote, at: Timestamp) -> Redemption {
        Redemption {
            order_id: self.id.clone(),
            customer_id: self.cart.customer_id().cloned(),
            status: self.hold_for.map_or(RedemptionStatus::Committed, |_| RedemptionStatus::Held),
            quote,
            cart_hash: self.cart_hash.clone(),
            redeemed_at: at,
            expires_at: self.hold_for.map(|hold| at.checked_add(hold).unwrap_or(Timestamp::MAX)),
            returned: Vec::new(),
        }
    }

    fn write(
        &self,
        after: Redemption,
        history: &History,
        basis: &Basis<'_>,
        now: Timestamp,
    ) -> OrderToWrite {
        let before = &basis.checkout.facts.order;
        let history = history.after(before.as_ref(), &after, self.occasion(now));
        let receipt = self.amendment_id.clone().map(Receipt::Amendment);
        OrderToWrite { receipt, ..OrderToWrite::new(after, history, self.cart.clone(), basis) }
    }

    /// What has been recorded under its ids.
    fn history(&self) -> NeededFacts {
        let id = || self.id.clone();
        let amendment = self.amendment_id.clone().map(|amendment| (id(), amendment));
        NeededFacts { order: Some(id()), release: Some(id()), amendment, ..NeededFacts::default() }
    }
}

impl Checkout<'_> {
    pub fn decide(&self, order: &Order, now: Timestamp) -> Result<Decision, Unanswered> {
        self.check_not_released_since(order.arrived_at)?;
        if order.amendment_id.is_some() { self.amend(order, now) } else { self.redeem(order, now) }
    }

    fn redeem(&self, order: &Order, now: Timestamp) -> Result<Decision, Unanswered> {
        let basis = Basis::of_cart(self, &order.cart, now)?;
        let Some(recorded) = &self.facts.order else { return self.price_order(order, &basis, now) };
        let repeats =
            recorded.cart_hash == order.cart_hash && recorded.quote.discount() == order.expected;
        match (recorded.status_at(now), repeats) {
            (RedemptionStatus::Held, true) if order.hold_for.is_none() => {
                let (sold, history) = (recorded.committed(now)?, &self.facts.order_history);
                Ok(Decision::Write(order.write(sold, history, &basis, now)))
            }
            (RedemptionStatus::Held | RedemptionStatus::Committed, true) => {
                Ok(self.unchanged(recorded, None))
            }
            (RedemptionStatus::Committed, false) => Err(Refusal::OrderDiffers.into()),
            _ => self.price_order(order, &basis, now),
        }
    }

    fn amend(&self, order: &Order, now: Timestamp) -> Result<Decision, Unanswered> {
        self.require(order.history().and(amendment::order_and_codes(&order.id, &order.cart)))?;
        let recorded = amendment::existing_order(self)?;
        if let Some(earlier) = &self.facts.amendment {
            let repeats = (earlier.priced_at, &earlier.cart_hash, earlier.discount)
                == (recorded.redeemed_at, &order.cart_hash, order.expected);
            let unchanged = repeats.then(|| self.unchanged(recorded, None));
            return Ok(unchanged.ok_or(Refusal::AmendmentDiffers)?);
        }
        let (cart, terms, explain) = (&*order.cart, order.terms, Explain::Nothing);
        let amending = Amending { order: recorded, cart, terms, explain, now };
        self.price_order(order, &amending.check_allowed(self)?.basis(self)?, now)
    }

    /// With the revision that prices the order.
    fn history_for(&self, order: &Order) -> History {
        let (history, revision) = (&self.facts.order_history, Some(self.revision));
        match (&order.amendment_id, order.terms) {
            (None, _) => History { placed_in: revision, ..history.anew() },
            (Some(_), TermsOf::Today) => History { amended_in: revision, ..history.clone() },
            (Some(_), TermsOf::Then) => history.clone(),
        }
    }

    fn price_order(
        &self,
        order: &Order,
        basis: &Basis<'_>,
        now: Timestamp,
    ) -> Result<Decision, Unanswered> {
        let (quote, assumed) = basis.quote(&order.cart, Explain::Nothing, order.on_conflict)?;
        let (asked, counters) = (&self.facts.asked, assumed.counters.clone());
        let exact = NeededFacts { counters, ..assumed.of_customer(Customer::of(&order.cart)) };
        let exact = asked.clone().and(order.history()).and(exact);
        let is_exact = exact == *asked;
        let needed = match quote {
            Ok(quote) if quote.discount() == order.expected => {
                let (after, history) = (order.priced(quote, basis.at), self.history_for(order));
                let write =
                    OrderToWrite { if_refused: exact, ..order.write(after, &history, basis, now) };
                if is_exact || (asked.order.is_none() && write.checks(&assumed)) {
                    return Ok(Decision::Write(write));
                }
                write.if_refused
            }
            quote if is_exact => {
                let quote = quote?;
                let has_a_limit = !self.facts.counters.is_empty()
                    || !asked.customers.is_empty()
                    || self.facts.codes.iter().any(|code| code.terms.is_some());
                let holds_may_be_why = has_a_limit && quote.discount() < order.expected;
                return Ok(Decision::PriceChanged { quote, holds_may_be_why });
            }
            _ => exact,
        };
        Err(Unanswered::Needs(Box::new(needed)))
    }
}
