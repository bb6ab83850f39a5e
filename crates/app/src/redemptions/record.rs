//! Writing priced orders. New ones that arrive together share a transaction, so that a promotion's
//! counter is moved, and the log flushed, once for all of them.

use std::sync::Arc;

use haggle_domain::MerchantId;
use haggle_domain::redemption::{Allowance, Redemption};
use haggle_store::{OrderWrite, Priced, Recorded, Store};
use jiff::Timestamp;

use super::order::Order;
use crate::cache::Snapshot;
use crate::{App, Error, Result};

/// A larger order goes alone, which bounds the size of a batch.
const MAX_LINES_IN_COMPANY: usize = 200;

pub(crate) struct PricedOrder {
    order: Arc<Order>,
    snapshot: Arc<Snapshot>,
    before: Option<Recorded>,
    after: Redemption,
    keeps_cart: bool,
    now: Timestamp,
}

impl PricedOrder {
    fn as_write(&self) -> OrderWrite<'_> {
        let Order { cart, amendment_id, arrived_at, .. } = &*self.order;
        OrderWrite::new(self.before.as_ref(), &self.after, self.now)
            .priced(Priced::new(self.snapshot.revision, *arrived_at))
            .with_cart(cart.customer_aliases(), self.keeps_cart.then_some(cart))
            .as_amendment(amendment_id.as_ref())
    }
}

/// None for an order that is not new after all. It must not cost the others their batch.
pub(crate) fn write_new_orders(
    store: &Store,
    merchant: &MerchantId,
    orders: Vec<PricedOrder>,
) -> Result<Vec<Option<Redemption>>> {
    let mut known = Vec::new();
    match write(store, merchant, &orders.iter().collect::<Vec<_>>()) {
        Err(Error::Contended) if orders.len() > 1 => {
            let ids: Vec<_> = orders.iter().map(|own| &own.order.id).collect();
            known = store.query(|session| session.recorded_among(merchant, &ids))?;
            if known.is_empty() {
                return Err(Error::Contended);
            }
            let new: Vec<_> = orders.iter().filter(|own| !known.contains(&own.order.id)).collect();
            write(store, merchant, &new)?;
        }
        written => written?,
    }
    Ok(orders
        .into_iter()
        .map(|own| (!known.contains(&own.order.id)).then_some(own.after))
        .collect())
}

/// All of them, or none.
fn write(store: &Store, merchant: &MerchantId, orders: &[&PricedOrder]) -> Result<()> {
    // If another was priced at another revision, the write is refused.
    let Some(PricedOrder { snapshot, .. }) = orders.first() else { return Ok(()) };
    let allowance = |order: &Redemption, id| {
        snapshot
            .catalog
            .get(id)
            .map(|listing| Allowance::of(listing, order.redeemed_at))
            .unwrap_or_default()
    };
    let writes: Vec<_> = orders.iter().map(|own| own.as_write()).collect();
    snapshot.counters.note(&store.write_orders(merchant, &writes, allowance)?);
    Ok(())
}

impl App {
    /// Writes the order, unless what priced it has changed since.
    pub(super) async fn record(
        &self,
        order: &Arc<Order>,
        snapshot: Arc<Snapshot>,
        before: Option<Recorded>,
        after: Redemption,
    ) -> Result<Redemption> {
        let (merchant, priced) =
            (order.merchant.clone(), self.priced(order, snapshot, before, after));
        self.checkout(&merchant)
            .run(move |store| write(store, &merchant, &[&priced]).map(|()| priced.after))
            .await
    }

    /// The same for a new order, which may also be refused for another's sake.
    pub(super) async fn record_in_company(
        &self,
        order: &Arc<Order>,
        snapshot: Arc<Snapshot>,
        after: Redemption,
    ) -> Result<Redemption> {
        if order.cart.lines().len() > MAX_LINES_IN_COMPANY {
            return Box::pin(self.record(order, snapshot, None, after)).await;
        }
        let (merchant, priced) = (&order.merchant, self.priced(order, snapshot, None, after));
        self.0
            .new_orders
            .submit(self.checkout(merchant), merchant, priced)
            .await?
            .ok_or(Error::Contended)
    }

    fn priced(
        &self,
        order: &Arc<Order>,
        snapshot: Arc<Snapshot>,
        before: Option<Recorded>,
        after: Redemption,
    ) -> PricedOrder {
        let keeps_cart = self.keeps_cart_from(after.redeemed_at);
        PricedOrder { order: order.clone(), snapshot, before, after, keeps_cart, now: self.now() }
    }
}
