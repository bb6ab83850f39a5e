//! What happens to an order after it is recorded. None of it prices anything.

use haggle_domain::redemption::{Allowance, Redemption, Refund, Return};
use haggle_domain::{Faults, MerchantId, OrderId, RefundId};
use haggle_store::{OrderWrite, Session};
use jiff::{SignedDuration, Timestamp};

use crate::{App, Caller, Duplicate, Error, Permission, Result};

/// Far longer than any request can be on its way.
const REMEMBER_RELEASES_FOR: SignedDuration = SignedDuration::from_hours(24);

impl App {
    pub async fn commit(
        &self,
        caller: &Caller,
        order: Result<OrderId, Faults>,
    ) -> Result<Redemption> {
        let merchant = caller.require(Permission::RedemptionWrite)?;
        self.settle(merchant, order?, |_, order, now| Ok(twice(order.committed(now)?))).await
    }

    /// Once it has answered, no `redeem` of the order that was already on its way can land.
    pub async fn release(
        &self,
        caller: &Caller,
        order: Result<OrderId, Faults>,
    ) -> Result<Redemption> {
        let (merchant, order) = (caller.require(Permission::RedemptionWrite)?, order?);
        let (owner, id) = (merchant.clone(), order.clone());
        // By the system's clock, as arrivals are.
        let fence = move |store: &haggle_store::Store| {
            Ok(store.fence_off_order(&owner, &id, Timestamp::now())?)
        };
        self.checkout(&merchant).run(fence).await?;

        let change = |_: &mut Session<'_>, order: &Redemption, now| Ok(twice(order.released(now)));
        // Again at the end, for a redeem that arrived while this waited for a lock.
        let finish = |session: &mut Session<'_>, merchant: &_, order: &_| {
            Ok(session.note_release(merchant, order, Timestamp::now())?)
        };
        self.settle_and(merchant, order, change, finish).await
    }

    pub async fn refund(
        &self,
        caller: &Caller,
        request: Result<(OrderId, RefundId, Vec<Return>), Faults>,
    ) -> Result<Refund> {
        let merchant = caller.require(Permission::RedemptionWrite)?;
        let (order_id, id, returns) = request?;
        self.settle(merchant.clone(), order_id, move |session, order, now| {
            match session.refund(&merchant, &order.order_id, &id)? {
                Some((earlier, false)) if earlier.answers(&returns) => {
                    return Ok((order.clone(), earlier));
                }
                Some(_) => return Err(Duplicate::Refund.into()),
                None => {}
            }
            let (after, refund) = order.refund(&returns, now)?;
            session.insert_refund(&merchant, &order.order_id, &id, &refund, now)?;
            Ok((after, refund))
        })
        .await
    }

    pub(crate) async fn forget_old_releases(&self) -> Result<()> {
        let before = Timestamp::now() - REMEMBER_RELEASES_FOR;
        self.0.background.clone().write(move |session| Ok(session.forget_releases(before)?)).await
    }

    /// Reads an order, lets `change` give its next state and the answer, and writes the difference.
    async fn settle<T: Send + 'static>(
        &self,
        merchant: MerchantId,
        order: OrderId,
        change: impl Fn(&mut Session<'_>, &Redemption, Timestamp) -> Result<(Redemption, T)>
        + Send
        + 'static,
    ) -> Result<T> {
        self.settle_and(merchant, order, change, |_, _, _| Ok(())).await
    }

    async fn settle_and<T: Send + 'static>(
        &self,
        merchant: MerchantId,
        order: OrderId,
        change: impl Fn(&mut Session<'_>, &Redemption, Timestamp) -> Result<(Redemption, T)>
        + Send
        + 'static,
        finish: fn(&mut Session<'_>, &MerchantId, &OrderId) -> Result<()>,
    ) -> Result<T> {
        let (app, snapshot) = (self.clone(), self.0.caches.peek(&merchant));
        let write = self.checkout(&merchant).write(move |session| {
            let now = app.now();
            let before = session.redemption(&merchant, &order)?.ok_or(Error::NotFound("order"))?;
            let (after, answer) = change(session, &before.redemption, now)?;
            let mut counters = Vec::new();
            if after != before.redemption {
                // Uses only ever go down here, so no limit is needed.
                let write = OrderWrite::new(Some(&before), &after, now);
                counters =
                    session.write_orders(&merchant, &[write], |_, _| Allowance::default())?;
            }
            finish(session, &merchant, &order)?;
            Ok((counters, answer))
        });
        let (counters, answer) = write.await?;
        snapshot.inspect(|snapshot| snapshot.counters.note(&counters));
        Ok(answer)
    }
}

/// The next state, which is also the answer.
fn twice(order: Redemption) -> (Redemption, Redemption) {
    (order.clone(), order)
}
