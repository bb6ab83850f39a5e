//! Pricing an order and recording it, as one step.

use std::sync::Arc;

use haggle_domain::cart::Cart;
use haggle_domain::checkout::{Decision, Order};
use haggle_domain::pricing::OnConflict;
use haggle_domain::redemption::Redemption;
use haggle_domain::{AmendmentId, Faults, Invalid, MerchantId, OrderId};
use jiff::SignedDuration;
use rust_decimal::Decimal;

use super::lookup::Lookup;
use super::record::Outcome;
use crate::cache::Moment;
use crate::sharing::database::MAX_ATTEMPTS;
use crate::{App, Caller, Error, Permission, Result};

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

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AmendRequest {
    pub order_id: OrderId,
    pub amendment_id: AmendmentId,
    pub cart: Cart,
    /// What the shopper was shown, in major units.
    pub expected_discount: Decimal,
}

impl AmendRequest {
    pub fn new(
        order_id: OrderId,
        amendment_id: AmendmentId,
        cart: Cart,
        expected_discount: Decimal,
    ) -> Self {
        Self { order_id, amendment_id, cart, expected_discount }
    }
}

fn checked(
    caller: &Caller,
    id: OrderId,
    cart: Cart,
    expected: Decimal,
    mut faults: Faults,
) -> Result<Order> {
    let expected = faults.check("expected_discount", cart.currency().sum(expected));
    let mut order = Order::new(id, cart, faults.or_some(expected)?, caller.arrived_at());
    order.actor = caller.actor().into();
    Ok(order)
}

impl App {
    pub async fn redeem(
        &self,
        caller: &Caller,
        request: Result<RedeemRequest, Faults>,
    ) -> Result<Redemption> {
        let merchant = caller.require(Permission::RedemptionWrite)?;
        let RedeemRequest { order_id, cart, expected_discount, hold_seconds, on_conflict } =
            request?;
        let mut faults = Faults::default();
        let hold = faults.check("hold_seconds", RedeemRequest::hold(hold_seconds)).flatten();
        let mut order = checked(caller, order_id, cart, expected_discount, faults)?;
        (order.on_conflict, order.hold_for) = (on_conflict, hold);
        self.place(&merchant, Arc::new(order)).await
    }

    /// Prices the cart as of when the order was redeemed, and moves every counter by the difference.
    pub async fn amend(
        &self,
        caller: &Caller,
        request: Result<AmendRequest, Faults>,
    ) -> Result<Redemption> {
        let merchant = caller.require(Permission::RedemptionWrite)?;
        let AmendRequest { order_id, amendment_id, cart, expected_discount } = request?;
        let mut order = checked(caller, order_id, cart, expected_discount, Faults::default())?;
        order.amendment_id = Some(amendment_id);
        self.place(&merchant, Arc::new(order)).await
    }

    /// Decides and writes, again for as long as another write gets there first.
    async fn place(&self, merchant: &MerchantId, order: Arc<Order>) -> Result<Redemption> {
        let snapshot = self.snapshot_since(merchant, Moment::default()).await?;
        let (mut lookup, mut has_swept) = (Lookup::new(self, merchant, snapshot), false);
        for _ in 0..MAX_ATTEMPTS {
            let now = self.now();
            let decision = lookup.answer(|checkout| checkout.decide(&order, now)).await;
            let stored = lookup.stored.as_deref();
            let asked = || stored.map(|stored| stored.known.asked.clone()).unwrap_or_default();
            // Unlike a quote, an order sees every edit that is committed.
            let revision = stored.and_then(|stored| stored.revision);
            let needed = if revision.is_some_and(|revision| revision != lookup.snapshot.revision) {
                lookup.snapshot = self.snapshot_since(merchant, Moment::now()).await?;
                asked()
            } else {
                match decision? {
                    Decision::Unchanged(order) => return Ok(order),
                    Decision::Write(write) => {
                        match self.record(merchant, &order, &mut lookup, write).await? {
                            (write, Outcome::Written) => return Ok(write.order),
                            (write, Outcome::Refused) => write.if_refused,
                        }
                    }
                    Decision::PriceChanged { quote, holds_may_be_why } => {
                        // A hold that ran out a moment ago must not stand in this order's way. A
                        // backlog of them is the sweep's to clear.
                        let sweeps = holds_may_be_why && !std::mem::replace(&mut has_swept, true);
                        if !sweeps || Box::pin(self.expire_some_holds(merchant)).await? == 0 {
                            // So that the shopper's next quote on this server agrees.
                            stored.inspect(|read| lookup.snapshot.counters.note(&read.counters));
                            return Err(Error::PriceChanged(Box::new(quote)));
                        }
                        asked()
                    }
                    other => return Err(Error::Internal(format!("{other:?}").into())),
                }
            };
            Box::pin(lookup.read(needed)).await?;
        }
        Err(Error::Contended)
    }
}
