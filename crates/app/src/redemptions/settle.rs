//! What happens to an order after it is recorded. None of it prices anything.

use haggle_domain::redemption::{Allowance, Occasion, Redemption, Refund, Return};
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
        let request = Settlement::new(caller, order)?;
        self.settle(request, |_, order, now| Ok(twice(order.committed(now)?))).await
    }

    /// Once it has answered, no `redeem` of the order that was already on its way can land.
    pub async fn release(
        &self,
        caller: &Caller,
        order: Result<OrderId, Faults>,
    ) -> Result<Redemption> {
        let mut request = Settlement::new(caller, order)?;
        let (owner, id) = (request.merchant.clone(), request.order.clone());
        // By the system's clock, as arrivals are.
        let fence = move |store: &haggle_store::Store| {
            Ok(store.fence_off_order(&owner, &id, Timestamp::now())?)
        };
        self.checkout(&request.merchant).run(fence).await?;
        // Again at the end, for a redeem that arrived while this waited for a lock.
        request.finish = |session, merchant, order| {
            Ok(session.note_release(merchant, order, Timestamp::now())?)
        };
        self.settle(request, |_, order, now| Ok(twice(order.released(now)))).await
    }

    pub async fn refund(
        &self,
        caller: &Caller,
        request: Result<(OrderId, RefundId, Vec<Return>), Faults>,
    ) -> Result<Refund> {
        let merchant = caller.require(Permission::RedemptionWrite)?;
        let (order_id, id, returns) = request?;
        let request =
            Settlement { change_id: id.to_string(), ..Settlement::new(caller, Ok(order_id))? };
        self.settle(request, move |session, order, now| {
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
        request: Settlement,
        change: impl Fn(&mut Session<'_>, &Redemption, Timestamp) -> Result<(Redemption, T)>
        + Send
        + 'static,
    ) -> Result<T> {
        let Settlement { merchant, order, change_id, actor, finish } = request;
        let (app, snapshot) = (self.clone(), self.0.caches.peek(&merchant));
        let write = self.checkout(&merchant).write(move |session| {
            let now = app.now();
            let before = session.redemption(&merchant, &order)?.ok_or(Error::NotFound("order"))?;
            let (after, answer) = change(session, &before.redemption, now)?;
            let mut counters = Vec::new();
            if after != before.redemption {
                let occasion = Occasion::new(&change_id, &actor, now);
                let history = before.history().after(Some(&before.redemption), &after, occasion);
                let write = OrderWrite::new(Some(&before), &after, now).with_history(&history);
                // Uses only ever go down here, so no limit is needed.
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

struct Settlement {
    merchant: MerchantId,
    order: OrderId,
    change_id: String,
    actor: String,
    /// The last of its transaction.
    finish: fn(&mut Session<'_>, &MerchantId, &OrderId) -> Result<()>,
}

impl Settlement {
    fn new(caller: &Caller, order: Result<OrderId, Faults>) -> Result<Self> {
        let (merchant, actor) =
            (caller.require(Permission::RedemptionWrite)?, caller.actor().into());
        Ok(Self {
            merchant,
            order: order?,
            change_id: String::new(),
            actor,
            finish: |_, _, _| Ok(()),
        })
    }
}

/// The next state, which is also the answer.
fn twice(order: Redemption) -> (Redemption, Redemption) {
    (order.clone(), order)
}
