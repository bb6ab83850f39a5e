//! Pricing an order and recording it, as one step.

use std::sync::Arc;

use haggle_domain::cart::Cart;
use haggle_domain::pricing::OnConflict;
use haggle_domain::redemption::{Redemption, RedemptionStatus};
use haggle_domain::{Faults, Invalid, OrderId};
use haggle_store::Recorded;
use jiff::SignedDuration;
use rust_decimal::Decimal;

use super::order::{Attempts, Order};
use crate::cache::Moment;
use crate::known_usage::{KnownUsage, unknown_codes};
use crate::stored_usage::StoredUsage;
use crate::{App, Caller, Duplicate, Error, Permission, Result};

const MAX_HOLD_SECONDS: i32 = 30 * 24 * 60 * 60;

#[derive(Clone, Debug)]
pub struct RedeemRequest {
    pub order_id: OrderId,
    pub cart: Cart,
    /// What the shopper was shown, in major units.
    pub expected_discount: Decimal,
    /// Zero commits at once.
    pub hold_seconds: i32,
    pub on_conflict: OnConflict,
}

impl RedeemRequest {
    /// How long `hold_seconds` holds an order, if at all.
    pub fn hold(seconds: i32) -> Result<Option<SignedDuration>, Invalid> {
        match seconds {
            0 => Ok(None),
            1..=MAX_HOLD_SECONDS => Ok(Some(SignedDuration::from_secs(seconds.into()))),
            _ => {
                Err(Invalid::new(format!("must be from 0 to {MAX_HOLD_SECONDS}, which is 30 days")))
            }
        }
    }
}

fn held_for(hold: Option<SignedDuration>, order: Redemption) -> Redemption {
    let Some(hold) = hold else { return order };
    Redemption {
        status: RedemptionStatus::Held,
        expires_at: Some(order.redeemed_at + hold),
        ..order
    }
}

impl App {
    pub async fn redeem(
        &self,
        caller: &Caller,
        request: Result<RedeemRequest, Faults>,
    ) -> Result<Redemption> {
        caller.require(Permission::RedemptionWrite)?;
        let RedeemRequest { order_id, cart, expected_discount, hold_seconds, on_conflict } =
            request?;
        let mut faults = Faults::default();
        let hold = faults.check("hold_seconds", RedeemRequest::hold(hold_seconds)).flatten();
        let mut order = Order::new(caller, order_id, cart, expected_discount, faults)?;
        order.on_conflict = on_conflict;
        let (mut attempts, order) = (Attempts::new(&order), Arc::new(order));
        let mut result = self.redeem_from_memory(&order, hold, &mut attempts).await;
        while !attempts.is_final(&result) {
            result = Box::pin(self.redeem_from_database(&order, hold, &mut attempts)).await;
        }
        self.forget_shopper(&order, &result);
        result
    }

    /// The usual order is new, and gets every limited promotion that it is tried for. Then all
    /// that was assumed is checked by the write itself, and nothing needs reading first.
    async fn redeem_from_memory(
        &self,
        order: &Arc<Order>,
        hold: Option<SignedDuration>,
        attempts: &mut Attempts,
    ) -> Result<Redemption> {
        let snapshot = self.snapshot_since(&order.merchant, Moment::default()).await?;
        let stored = StoredUsage::nothing(self.now());
        let usage = KnownUsage::new(&snapshot, &stored);
        let quote = self
            .price(&order.merchant, &snapshot.catalog, &order.request(stored.at), &usage)
            .await?;
        let mut assumed = usage.into_assumed();
        attempts.read_next_time(&assumed, order);

        let quote = quote
            .ok()
            .filter(|quote| quote.discount() == order.expected)
            .ok_or(Error::Contended)?;
        let granted = held_for(hold, order.granted(quote, stored.at));
        for used in granted.uses() {
            assumed.counters.remove(&used.promotion_id);
            assumed.customer_uses.remove(&used.promotion_id);
        }
        if !assumed.is_empty() || !unknown_codes(order.cart.codes(), &snapshot.catalog).is_empty() {
            return Err(Error::Contended);
        }
        self.record_in_company(order, snapshot, granted).await
    }

    async fn redeem_from_database(
        &self,
        order: &Arc<Order>,
        hold: Option<SignedDuration>,
        attempts: &mut Attempts,
    ) -> Result<Redemption> {
        let facts = self.read_facts(order, attempts).await?;
        let now = facts.stored.at;
        if let Some(Recorded { redemption: recorded, .. }) = &facts.stored.order {
            let repeats = recorded.cart_hash == order.cart_hash
                && recorded.quote.discount() == order.expected;
            match (recorded.status_at(now), repeats) {
                (RedemptionStatus::Held, true) if hold.is_none() => {
                    let committed = recorded.committed(now)?;
                    return self.record(order, facts.snapshot, facts.stored.order, committed).await;
                }
                (RedemptionStatus::Held | RedemptionStatus::Committed, true) => {
                    return Ok(recorded.clone());
                }
                (RedemptionStatus::Committed, false) => return Err(Duplicate::Order.into()),
                _ => {}
            }
        }
        let quote = self.price_as_expected(order, &facts, attempts).await?;
        self.record(
            order,
            facts.snapshot,
            facts.stored.order,
            held_for(hold, order.granted(quote, now)),
        )
        .await
    }
}
