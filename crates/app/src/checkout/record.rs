//! Writing priced orders. New ones that arrive together share a transaction, so that a promotion's
//! counter is moved, and the log flushed, once for all of them.

use std::sync::Arc;

use haggle_domain::MerchantId;
use haggle_domain::checkout::OrderToWrite;
use haggle_domain::redemption::Redemption;
use haggle_store::{OrderWrite, Priced, Recorded, Store};
use jiff::Timestamp;

use super::batches::Batches;
use super::lookup::Lookup;
use crate::cache::Snapshot;
use crate::{App, Result};

/// A larger order goes alone, which bounds the size of a batch.
const MAX_LINES_IN_A_BATCH: usize = 200;

pub(crate) struct OrderWriter(Arc<Batches<PricedOrder, Outcome>>);

impl Default for OrderWriter {
    fn default() -> Self {
        Self(Batches::new(write_new_orders))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Written,
    /// Something that priced it, or another order of its batch, has changed since.
    Refused,
}

struct PricedOrder {
    arrived_at: Timestamp,
    snapshot: Arc<Snapshot>,
    before: Option<Recorded>,
    after: OrderToWrite,
    keeps_cart: bool,
    now: Timestamp,
}

impl PricedOrder {
    fn as_write(&self) -> OrderWrite<'_> {
        let cart = &*self.after.cart;
        OrderWrite::new(self.before.as_ref(), &self.after.order, self.now)
            .priced(Priced::new(self.snapshot.revision, self.arrived_at))
            .with_cart(cart.customer_aliases(), self.keeps_cart.then_some(cart))
            .sold_as(Some(cart))
            .with_history(&self.after.history)
            .with_receipt(self.after.receipt.as_ref())
    }
}

/// An order that is not new after all must not cost the others their batch.
fn write_new_orders(
    store: &Store,
    merchant: &MerchantId,
    orders: &[PricedOrder],
) -> Result<Vec<Outcome>> {
    let (mut outcome, mut old) = (write(store, merchant, &Vec::from_iter(orders))?, Vec::new());
    if outcome == Outcome::Refused && orders.len() > 1 {
        let ids: Vec<_> = orders.iter().map(|order| &order.after.order.order_id).collect();
        old = store.query(|session| session.recorded_among(merchant, &ids))?;
        if !old.is_empty() {
            let new = orders.iter().filter(|order| !old.contains(&order.after.order.order_id));
            outcome = write(store, merchant, &Vec::from_iter(new))?;
        }
    }
    let is_old = orders.iter().map(|order| old.contains(&order.after.order.order_id));
    Ok(is_old.map(|is_old| if is_old { Outcome::Refused } else { outcome }).collect())
}

/// All of them, or none.
fn write(store: &Store, merchant: &MerchantId, orders: &[&PricedOrder]) -> Result<Outcome> {
    let allowance = |order: &Redemption, id| {
        let priced = orders.iter().find(|priced| std::ptr::eq(&priced.after.order, order));
        priced.map(|priced| priced.after.allowance(id)).unwrap_or_default()
    };
    let writes: Vec<_> = orders.iter().map(|order| order.as_write()).collect();
    match store.write_orders(merchant, &writes, allowance) {
        Err(haggle_store::Error::Contended) => Ok(Outcome::Refused),
        counters => {
            // All were priced at one revision, or the write would have been refused.
            let counters = counters?;
            orders.first().inspect(|order| order.snapshot.counters.note(&counters));
            Ok(Outcome::Written)
        }
    }
}

impl App {
    /// Writes the order, unless what priced it has changed since. It uses up what was looked up.
    pub(super) async fn record(
        &self,
        merchant: &MerchantId,
        arrived_at: Timestamp,
        lookup: &mut Lookup<'_>,
        after: OrderToWrite,
    ) -> Result<(OrderToWrite, Outcome)> {
        let stored = lookup.stored.take();
        // One that has been refused before goes alone, so that no other order can stop it again.
        let goes_alone = stored.as_ref().is_some_and(|stored| stored.known.asked.order.is_some())
            || after.cart.lines().len() > MAX_LINES_IN_A_BATCH;
        let priced = PricedOrder {
            arrived_at,
            snapshot: lookup.snapshot.clone(),
            before: stored.and_then(|stored| stored.order),
            keeps_cart: self.keeps_cart_from(after.order.redeemed_at),
            after,
            now: self.now(),
        };
        let database = self.checkout(merchant);
        let (priced, outcome) = if goes_alone {
            let owner = merchant.clone();
            let alone = move |store: &Store| write(store, &owner, &[&priced]).map(|o| (priced, o));
            Box::pin(database.run(alone)).await?
        } else {
            self.0.order_writer.0.submit(database, merchant, priced).await?
        };
        Ok((priced.after, outcome))
    }
}
