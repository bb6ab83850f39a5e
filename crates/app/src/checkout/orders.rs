//! Pricing an order and recording it, as one step.

use haggle_domain::cart::Cart;
use haggle_domain::checkout::{
    Checkout, Decision, OfflineSale, Order, OrderReturn, Placed, Unanswered,
};
use haggle_domain::pricing::{OnConflict, TermsOf};
use haggle_domain::redemption::{OrderRecord, Settlement};
use haggle_domain::{AmendmentId, Faults, Invalid, MerchantId, OrderId};
use jiff::{SignedDuration, Timestamp};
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
    pub terms: TermsOf,
}

impl AmendRequest {
    pub fn new(
        order_id: OrderId,
        amendment_id: AmendmentId,
        cart: Cart,
        expected_discount: Decimal,
    ) -> Self {
        Self { order_id, amendment_id, cart, expected_discount, terms: TermsOf::Today }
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
    pub async fn redeem_order(
        &self,
        caller: &Caller,
        request: Result<RedeemRequest, Faults>,
    ) -> Result<OrderRecord> {
        let merchant = caller.require(Permission::RedemptionWrite)?;
        let RedeemRequest { order_id, cart, expected_discount, hold_seconds, on_conflict } =
            request?;
        let mut faults = Faults::default();
        let hold = faults.check("hold_seconds", RedeemRequest::hold(hold_seconds)).flatten();
        let mut order = checked(caller, order_id, cart, expected_discount, faults)?;
        (order.on_conflict, order.hold_for) = (on_conflict, hold);
        Ok(self
            .place(&merchant, order.arrived_at, |checkout, now| checkout.decide(&order, now))
            .await?
            .order)
    }

    /// Prices the cart as of when the order was redeemed, and moves every counter by the difference.
    pub async fn amend_order(
        &self,
        caller: &Caller,
        request: Result<AmendRequest, Faults>,
    ) -> Result<OrderRecord> {
        let merchant = caller.require(Permission::RedemptionWrite)?;
        let AmendRequest { order_id, amendment_id, cart, expected_discount, terms } = request?;
        let mut order = checked(caller, order_id, cart, expected_discount, Faults::default())?;
        (order.amendment_id, order.terms) = (Some(amendment_id), terms);
        Ok(self
            .place(&merchant, order.arrived_at, |checkout, now| checkout.decide(&order, now))
            .await?
            .order)
    }

    /// Prices what the shopper keeps on the order's own terms, and says what changes hands.
    pub async fn return_order(
        &self,
        caller: &Caller,
        request: Result<OrderReturn, Faults>,
    ) -> Result<(OrderRecord, Settlement)> {
        let (merchant, mut request) = (caller.require(Permission::RedemptionWrite)?, request?);
        request.actor = caller.actor().into();
        let placed = self.place(&merchant, caller.arrived_at(), |checkout, now| {
            checkout.decide_return(&request, now)
        });
        let Placed { order, settlement, .. } = placed.await?;
        Ok((order, settlement.ok_or_else(|| Error::Internal("a return has no amount".into()))?))
    }

    /// Stores a sale at the price that it had, whatever the limits.
    pub async fn record_sale(
        &self,
        caller: &Caller,
        sale: Result<OfflineSale, Faults>,
    ) -> Result<OrderRecord> {
        let (merchant, mut sale) = (caller.require(Permission::SaleRecord)?, sale?);
        let arrived_at = caller.arrived_at();
        sale.actor = caller.actor().into();
        Ok(self
            .place(&merchant, arrived_at, |checkout, now| {
                checkout.decide_sale(&sale, arrived_at, now)
            })
            .await?
            .order)
    }

    /// Decides and writes, again for as long as another write gets there first.
    async fn place(
        &self,
        merchant: &MerchantId,
        arrived_at: Timestamp,
        decide: impl Fn(&Checkout<'_>, Timestamp) -> Result<Decision, Unanswered>,
    ) -> Result<Placed> {
        let snapshot = self.snapshot_since(merchant, Moment::default()).await?;
        let (mut lookup, mut has_swept) = (Lookup::new(self, merchant, snapshot), false);
        for _ in 0..MAX_ATTEMPTS {
            let now = self.now();
            let needed = match lookup.answer_exactly(|checkout| decide(checkout, now)).await? {
                Decision::Unchanged(placed) => return Ok(placed),
                Decision::Write(write) => {
                    match self.record(merchant, arrived_at, &mut lookup, write).await? {
                        (write, Outcome::Written) => return Ok(write.into_placed()),
                        (write, Outcome::Refused) => write.if_refused,
                    }
                }
                Decision::PriceChanged { quote, holds_may_be_why } => {
                    let stored = lookup.stored.as_deref();
                    // A hold that ran out a moment ago must not stand in this order's way. A backlog of
                    // them is the sweep's to clear.
                    let sweeps = holds_may_be_why && !std::mem::replace(&mut has_swept, true);
                    if !sweeps || Box::pin(self.expire_some_holds(merchant)).await? == 0 {
                        // So that the shopper's next quote on this server agrees.
                        stored.inspect(|read| lookup.snapshot.counters.note(&read.counters));
                        return Err(Error::PriceChanged(Box::new(quote)));
                    }
                    stored.map(|stored| stored.known.asked.clone()).unwrap_or_default()
                }
                other => return Err(Error::Internal(format!("{other:?}").into())),
            };
            Box::pin(lookup.read(needed)).await?;
        }
        Err(Error::Contended)
    }
}
