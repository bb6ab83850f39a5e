//! What happens to an order after it is recorded. None of it prices anything.

use haggle_domain::redemption::{
    Allowance, Occasion, OrderRecord, Redemption, RedemptionStatus, Refund, Return,
};
use haggle_domain::{Faults, MerchantId, OrderId, RefundId};
use haggle_store::{OrderWrite, Recorded, Session};
use jiff::{SignedDuration, Timestamp};

use crate::{App, Caller, Duplicate, Error, Permission, Result};

/// Far longer than any request can be on its way.
const REMEMBER_RELEASES_FOR: SignedDuration = SignedDuration::from_hours(24);

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RefundRequest {
    pub order_id: OrderId,
    pub refund_id: RefundId,
    pub lines: Vec<Return>,
    pub validate_only: bool,
}

impl RefundRequest {
    pub fn new(order_id: OrderId, refund_id: RefundId, lines: Vec<Return>) -> Self {
        Self { order_id, refund_id, lines, validate_only: false }
    }
}

impl App {
    pub async fn commit_order(
        &self,
        caller: &Caller,
        order: Result<OrderId, Faults>,
    ) -> Result<OrderRecord> {
        let request = Step::new(caller, order)?;
        Ok(self
            .settle(request, |_, order, now| Ok((order.redemption.committed(now)?, ())))
            .await?
            .0)
    }

    /// Once it has answered, no `redeem` of the order that was already on its way can land.
    pub async fn release_order(
        &self,
        caller: &Caller,
        order: Result<OrderId, Faults>,
    ) -> Result<OrderRecord> {
        let mut request = Step::new(caller, order)?;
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
        Ok(self.settle(request, |_, order, now| Ok((order.redemption.released(now), ()))).await?.0)
    }

    pub async fn refund_order(
        &self,
        caller: &Caller,
        request: Result<RefundRequest, Faults>,
    ) -> Result<Refund> {
        let merchant = caller.require(Permission::RedemptionWrite)?;
        let RefundRequest { order_id, refund_id: id, lines, validate_only } = request?;
        let step = Step { change_id: id.to_string(), ..Step::new(caller, Ok(order_id))? };
        let app = self.clone();
        let refunded = self.settle(step, move |session, recorded, now| {
            let order = &recorded.redemption;
            match session.refund(&merchant, &order.order_id, &id)? {
                Some((earlier, false)) if earlier.answers(&lines) => {
                    return Ok((order.clone(), earlier));
                }
                Some(_) => return Err(Duplicate::Refund.into()),
                None => {}
            }
            // Once its cart is gone, this is the only way left to pay anything back.
            if let Err(refusal) = recorded.history().check_has_no_return(order)
                && app.keeps_cart_from(order.redeemed_at)
                && session.kept_cart(&merchant, order)?.is_some()
            {
                return Err(refusal.into());
            }
            let (after, refund) = order.refund(&lines, now)?;
            let refund = refund.at_most(recorded.history().paid(order));
            if validate_only {
                return Ok((order.clone(), refund));
            }
            session.insert_refund(&merchant, &order.order_id, &id, &refund, now)?;
            Ok((after, refund))
        });
        Ok(refunded.await?.1)
    }

    pub(crate) async fn forget_old_releases(&self) -> Result<()> {
        let before = Timestamp::now() - REMEMBER_RELEASES_FOR;
        self.0.background.clone().write(move |session| Ok(session.forget_releases(before)?)).await
    }

    /// Reads an order, lets `change` give its next state and the answer, and writes the difference.
    async fn settle<T: Send + 'static>(
        &self,
        request: Step,
        change: impl Fn(&mut Session<'_>, &Recorded, Timestamp) -> Result<(Redemption, T)>
        + Send
        + 'static,
    ) -> Result<(OrderRecord, T)> {
        let Step { merchant, order, change_id, actor, finish } = request;
        let (app, snapshot) = (self.clone(), self.0.caches.peek(&merchant));
        let write = self.checkout(&merchant).write(move |session| {
            let now = app.now();
            let before = session.redemption(&merchant, &order)?.ok_or(Error::NotFound("order"))?;
            let (after, answer) = change(session, &before, now)?;
            let (mut counters, mut history) = (Vec::new(), before.history().clone());
            if after != before.redemption {
                let occasion = Occasion::new(&change_id, &actor, now);
                history = history.after(Some(&before.redemption), &after, occasion);
                // The journal has heard nothing of a hold.
                let is_sold_now = (before.redemption.status, after.status)
                    == (RedemptionStatus::Held, RedemptionStatus::Committed);
                let cart = if is_sold_now { session.kept_cart(&merchant, &after)? } else { None };
                let write = OrderWrite::new(Some(&before), &after, now)
                    .with_history(&history)
                    .sold_as(cart.as_ref());
                // Uses only ever go down here, so no limit is needed.
                counters =
                    session.write_orders(&merchant, &[write], |_, _| Allowance::default())?;
            }
            finish(session, &merchant, &order)?;
            Ok((counters, (OrderRecord::new(after, history), answer)))
        });
        let (counters, answer) = write.await?;
        snapshot.inspect(|snapshot| snapshot.counters.note(&counters));
        Ok(answer)
    }
}

struct Step {
    merchant: MerchantId,
    order: OrderId,
    change_id: String,
    actor: String,
    /// The last of its transaction.
    finish: fn(&mut Session<'_>, &MerchantId, &OrderId) -> Result<()>,
}

impl Step {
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
