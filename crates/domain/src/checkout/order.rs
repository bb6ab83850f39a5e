//! Deciding what to record for a `Redeem` or an `Amend`.
//!
//! Nothing is locked while an order is priced. The write checks each limit that the order takes
//! from, and is refused if another order got there first. So the usual order, which is new and gets
//! every limited promotion that it is tried for, is priced like a quote. Any other is decided on
//! facts that were all read at one moment.

use std::collections::BTreeMap;

use jiff::{SignedDuration, Timestamp};
use sha2::{Digest, Sha256};

use super::amendment;
use super::basis::{Assumed, Basis, Customer};
use super::context::{Checkout, Refusal, Unanswered};
use super::facts::{KnownFacts, NeededFacts};
use crate::cart::Cart;
use crate::money::Amount;
use crate::pricing::{Explain, OnConflict, Quote};
use crate::redemption::{
    Allowance, History, Occasion, Redemption, RedemptionRefusal, RedemptionStatus,
};
use crate::time::to_microsecond;
use crate::{AmendmentId, OrderId, PromotionId};

/// A request to record a cart under an order's id.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Order {
    pub id: OrderId,
    pub cart: Cart,
    /// The discount that the shopper was shown.
    pub expected: Amount,
    /// A release that came after this stops the request.
    pub arrived_at: Timestamp,
    pub on_conflict: OnConflict,
    /// Without it the order is committed at once.
    pub hold_for: Option<SignedDuration>,
    /// With it the cart replaces that of a committed order.
    pub amendment_id: Option<AmendmentId>,
    /// Who asks, for the order's history.
    pub actor: String,
    cart_hash: Vec<u8>,
}

#[derive(Debug)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "nearly every decision is the large one")]
pub enum Decision {
    /// The request is a repeat, and this is the order as it is now.
    Unchanged(Redemption),
    Write(OrderToWrite),
    /// The discount is not what the shopper was shown.
    PriceChanged {
        quote: Quote,
        /// Whether it is less, and a hold that has run out could be why.
        holds_may_be_why: bool,
    },
}

#[derive(Debug)]
#[non_exhaustive]
pub struct OrderToWrite {
    pub order: Redemption,
    pub history: History,
    /// What to look up before deciding again, if the write is refused.
    pub if_refused: NeededFacts,
    allowances: BTreeMap<PromotionId, Allowance>,
}

impl OrderToWrite {
    fn new(
        order: Redemption,
        basis: &Basis<'_>,
        occasion: Occasion<'_>,
        if_refused: NeededFacts,
    ) -> Self {
        let allowance = |id| Some((id, Allowance::of(basis.catalog.get(id)?, order.redeemed_at)));
        let allowances = order.uses().iter().filter_map(|u| allowance(u.promotion_id)).collect();
        let KnownFacts { order: before, order_history, .. } = basis.checkout.facts;
        let history = order_history.after(before.as_ref(), &order, occasion);
        Self { order, history, if_refused, allowances }
    }

    /// What the write must hold the order's use of a promotion to.
    pub fn allowance(&self, promotion: PromotionId) -> Allowance {
        self.allowances.get(&promotion).cloned().unwrap_or_default()
    }

    fn checks(&self, assumed: &Assumed) -> bool {
        let periods = assumed.periods.iter().map(|period| &period.promotion);
        (assumed.counters.iter().chain(&assumed.unused).chain(periods))
            .all(|id| self.allowances.contains_key(id))
    }
}

impl Order {
    pub fn new(id: OrderId, cart: Cart, expected: Amount, arrived_at: Timestamp) -> Self {
        let cart_hash = Sha256::digest(cart.fingerprint()).to_vec();
        let (on_conflict, hold_for, amendment_id, actor) = Default::default();
        Self {
            id,
            cart,
            expected,
            arrived_at,
            on_conflict,
            hold_for,
            amendment_id,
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

    /// What has been recorded under its ids.
    fn history(&self) -> NeededFacts {
        let id = || self.id.clone();
        let amendment = self.amendment_id.clone().map(|amendment| (id(), amendment));
        NeededFacts { order: Some(id()), release: Some(id()), amendment, ..NeededFacts::default() }
    }
}

impl Checkout<'_> {
    pub fn decide(&self, order: &Order, now: Timestamp) -> Result<Decision, Unanswered> {
        if self.facts.released_at >= Some(to_microsecond(order.arrived_at)) {
            let (status, wanted) =
                (RedemptionStatus::Released, "changed by a call that arrived before the release");
            return Err(RedemptionRefusal::WrongStatus { status, wanted }.into());
        }
        if order.amendment_id.is_some() { self.amend(order, now) } else { self.redeem(order, now) }
    }

    fn redeem(&self, order: &Order, now: Timestamp) -> Result<Decision, Unanswered> {
        let basis = Basis::of_cart(self, &order.cart, now)?;
        let Some(recorded) = &self.facts.order else { return self.price_order(order, &basis, now) };
        let repeats =
            recorded.cart_hash == order.cart_hash && recorded.quote.discount() == order.expected;
        match (recorded.status_at(now), repeats) {
            (RedemptionStatus::Held, true) if order.hold_for.is_none() => {
                let asked = self.facts.asked.clone();
                Ok(Decision::Write(OrderToWrite::new(
                    recorded.committed(now)?,
                    &basis,
                    order.occasion(now),
                    asked,
                )))
            }
            (RedemptionStatus::Held | RedemptionStatus::Committed, true) => {
                Ok(Decision::Unchanged(recorded.clone()))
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
            // As the order is now, so that a late repeat undoes no later amendment.
            let unchanged = repeats.then(|| Decision::Unchanged(recorded.clone()));
            return Ok(unchanged.ok_or(Refusal::AmendmentDiffers)?);
        }
        recorded.check_amendable(now)?;
        self.price_order(order, &amendment::basis(self, recorded, &order.cart)?, now)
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
                let write = OrderToWrite::new(
                    order.priced(quote, basis.at),
                    basis,
                    order.occasion(now),
                    exact,
                );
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
