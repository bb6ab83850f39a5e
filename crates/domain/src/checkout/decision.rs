//! What becomes of a request to record something of an order.

use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::Timestamp;

use super::basis::{Assumed, Basis};
use super::context::{Checkout, Refusal};
use super::facts::NeededFacts;
use crate::cart::Cart;
use crate::pricing::Quote;
use crate::redemption::{
    Allowance, History, OrderRecord, Redemption, RedemptionRefusal, RedemptionStatus,
    ReturnReceipt, Settlement,
};
use crate::time::to_microsecond;
use crate::{AmendmentId, PromotionId, ReturnId};

#[derive(Debug)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "nearly every decision is the large one")]
pub enum Decision {
    /// The request is a repeat, or only a question.
    Unchanged(Placed),
    Write(OrderToWrite),
    /// The discount is not what the shopper was shown.
    PriceChanged {
        quote: Quote,
        /// Whether it is less, and a hold that has run out could be why.
        holds_may_be_why: bool,
    },
}

/// The answer to a request that was not refused.
#[derive(Debug)]
#[non_exhaustive]
pub struct Placed {
    pub order: OrderRecord,
    /// Of a return.
    pub settlement: Option<Settlement>,
}

/// What is stored of a request, to tell a repeat of it by.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Receipt {
    Amendment(AmendmentId),
    Return(ReturnId, ReturnReceipt),
}

#[derive(Debug)]
#[non_exhaustive]
pub struct OrderToWrite {
    pub order: Redemption,
    pub history: History,
    pub cart: Arc<Cart>,
    pub receipt: Option<Receipt>,
    /// What to look up before deciding again, if the write is refused.
    pub if_refused: NeededFacts,
    pub(super) allowances: BTreeMap<PromotionId, Allowance>,
}

impl OrderToWrite {
    pub(super) fn new(
        order: Redemption,
        mut history: History,
        cart: Arc<Cart>,
        basis: &Basis<'_>,
    ) -> Self {
        let allowance = |id| Some((id, Allowance::of(basis.catalog.get(id)?, order.redeemed_at)));
        let allowances = order.uses().iter().filter_map(|u| allowance(u.promotion_id)).collect();
        history.location_id = cart.location_id().into();
        let if_refused = basis.checkout.facts.asked.clone();
        Self { order, history, cart, receipt: None, if_refused, allowances }
    }

    /// What the write must hold the order's use of a promotion to.
    pub fn allowance(&self, promotion: PromotionId) -> Allowance {
        self.allowances.get(&promotion).cloned().unwrap_or_default()
    }

    pub fn into_placed(self) -> Placed {
        let settlement = match self.receipt {
            Some(Receipt::Return(_, receipt)) => Some(receipt.settlement),
            _ => None,
        };
        Placed { order: OrderRecord::new(self.order, self.history), settlement }
    }

    pub(super) fn checks(&self, assumed: &Assumed) -> bool {
        let periods = assumed.periods.iter().map(|period| &period.promotion);
        (assumed.counters.iter().chain(&assumed.unused).chain(periods))
            .all(|id| self.allowances.contains_key(id))
    }
}

impl Checkout<'_> {
    /// As the order is now, so that a late repeat undoes no later change.
    pub(super) fn unchanged(&self, order: &Redemption, settlement: Option<Settlement>) -> Decision {
        let order = OrderRecord::new(order.clone(), self.facts.order_history.clone());
        Decision::Unchanged(Placed { order, settlement })
    }

    pub(super) fn check_not_released_since(&self, arrived_at: Timestamp) -> Result<(), Refusal> {
        if self.facts.released_at < Some(to_microsecond(arrived_at)) {
            return Ok(());
        }
        let (status, wanted) =
            (RedemptionStatus::Released, "changed by a call that arrived before the release");
        Err(RedemptionRefusal::WrongStatus { status, wanted }.into())
    }
}
