//! Replacing the cart of a committed order.

use std::sync::Arc;

use haggle_domain::cart::Cart;
use haggle_domain::redemption::Redemption;
use haggle_domain::{AmendmentId, Faults, OrderId};
use rust_decimal::Decimal;

use super::order::{Attempts, Order};
use crate::{App, Caller, Duplicate, Error, Permission, Result};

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

impl App {
    /// Prices the cart as of when the order was redeemed, and moves every counter by the difference.
    pub async fn amend(
        &self,
        caller: &Caller,
        request: Result<AmendRequest, Faults>,
    ) -> Result<Redemption> {
        caller.require(Permission::RedemptionWrite)?;
        let AmendRequest { order_id, amendment_id, cart, expected_discount } = request?;
        let mut order = Order::new(caller, order_id, cart, expected_discount, Faults::default())?;
        order.amendment_id = Some(amendment_id);
        let (mut attempts, order) = (Attempts::new(&order), Arc::new(order));
        loop {
            let result = self.try_to_amend(&order, &mut attempts).await;
            if attempts.is_final(&result) {
                self.forget_shopper(&order, &result);
                return result;
            }
        }
    }

    async fn try_to_amend(
        &self,
        order: &Arc<Order>,
        attempts: &mut Attempts,
    ) -> Result<Redemption> {
        let facts = self.read_facts(order, attempts).await?;
        let recorded = &facts.stored.order.as_ref().ok_or(Error::NotFound("order"))?.redemption;
        if let Some(earlier) = &facts.amendment {
            // As the order is now, so that a late repeat undoes no later amendment.
            let repeats = (earlier.priced_at, &earlier.cart_hash, earlier.discount)
                == (recorded.redeemed_at, &order.cart_hash, order.expected);
            return if repeats { Ok(recorded.clone()) } else { Err(Duplicate::Amendment.into()) };
        }
        recorded.check_amendable(self.now())?;
        let amended = order
            .granted(self.price_as_expected(order, &facts, attempts).await?, recorded.redeemed_at);
        self.record(order, facts.snapshot, facts.stored.order, amended).await
    }
}
