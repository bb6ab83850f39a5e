//! What happens to an order after it is recorded. None of it prices anything.

use haggle_domain::redemption::{Redemption, Refund, Return};
use haggle_domain::{Faults, MerchantId, OrderId, RefundId};
use haggle_store::Session;
use jiff::Timestamp;

use crate::database::Database;
use crate::{App, Caller, Duplicate, Error, Permission, Result};

/// How many lapsed holds are fetched at a time.
const SWEEP: u16 = 200;

impl App {
    pub async fn commit(
        &self,
        caller: &Caller,
        order: Result<OrderId, Faults>,
    ) -> Result<Redemption> {
        let merchant = caller.require(Permission::RedemptionWrite)?;
        self.settle(&self.checkout(&merchant), merchant, order?, |_, order, now| {
            Ok(twice(order.committed(now)?))
        })
        .await
    }

    pub async fn release(
        &self,
        caller: &Caller,
        order: Result<OrderId, Faults>,
    ) -> Result<Redemption> {
        let merchant = caller.require(Permission::RedemptionWrite)?;
        self.settle(&self.checkout(&merchant), merchant, order?, |_, order, now| {
            Ok(twice(order.released(now)))
        })
        .await
    }

    pub async fn refund(
        &self,
        caller: &Caller,
        request: Result<(OrderId, RefundId, Vec<Return>), Faults>,
    ) -> Result<Refund> {
        let merchant = caller.require(Permission::RedemptionWrite)?;
        let (order_id, id, returns) = request?;
        self.settle(
            &self.checkout(&merchant),
            merchant.clone(),
            order_id,
            move |session, order, now| {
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
            },
        )
        .await
    }

    /// Frees what every merchant's lapsed holds still count for, and says how many there were.
    pub async fn expire_holds(&self) -> Result<usize> {
        let mut expired = 0;
        loop {
            let found = self.expire_some_holds(None, &self.0.background).await?;
            expired += found;
            if found < SWEEP.into() {
                return Ok(expired);
            }
        }
    }

    pub(super) async fn expire_some_holds(
        &self,
        merchant: Option<&MerchantId>,
        database: &Database,
    ) -> Result<usize> {
        let (merchant, now) = (merchant.cloned(), self.now());
        let lapsed = database
            .query(move |session| Ok(session.lapsed_holds(merchant.as_ref(), now, SWEEP)?))
            .await?;
        let found = lapsed.len();
        for (merchant, order) in lapsed {
            self.settle(database, merchant, order, |_, order, now| Ok((order.swept(now), ())))
                .await?;
        }
        Ok(found)
    }

    /// Reads an order, lets `decide` give its next state and the answer, and writes the difference.
    async fn settle<T: Send + 'static>(
        &self,
        database: &Database,
        merchant: MerchantId,
        order: OrderId,
        decide: impl Fn(&mut Session<'_>, &Redemption, Timestamp) -> Result<(Redemption, T)>
        + Send
        + 'static,
    ) -> Result<T> {
        let app = self.clone();
        let owner = merchant.clone();
        let write = database.write(move |session| {
            let before = session.redemption(&owner, &order)?.ok_or(Error::NotFound("order"))?;
            let (after, answer) = decide(session, &before.redemption, app.now())?;
            if after == before.redemption {
                return Ok((Vec::new(), answer));
            }
            // Uses only ever go down here, so no limit is needed.
            Ok((session.record_redemption(&owner, Some(&before), &after, |_| None)?, answer))
        });
        let (counters, answer) = write.await?;
        if let Some(copy) = self.0.copies.get(&merchant) {
            copy.note_counters(&counters);
        }
        Ok(answer)
    }
}

/// The next state, which is also the answer.
fn twice(order: Redemption) -> (Redemption, Redemption) {
    (order.clone(), order)
}
