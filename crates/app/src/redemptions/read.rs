//! Reading orders. A hold that has run out reads as expired, swept or not.

use haggle_domain::cart::Cart;
use haggle_domain::redemption::OrderRecord;
use haggle_domain::{Faults, MerchantId, OrderId};
use haggle_store::{Backlog, OrderKey, OrderQuery, Recorded, Session};

use crate::paging::{Cursor, Pager};
use crate::{App, Caller, Error, ListItem, Page, PageRequest, Permission, Result};

impl App {
    /// With its cart, if that is still kept.
    pub async fn get_order(
        &self,
        caller: &Caller,
        order: Result<OrderId, Faults>,
    ) -> Result<(OrderRecord, Option<Cart>)> {
        let (merchant, order) = (caller.require(Permission::RedemptionView)?, order?);
        let read = self.checkout(&merchant).snapshot(move |session| {
            let order = session.redemption(&merchant, &order)?.ok_or(Error::NotFound("order"))?;
            Ok((session.kept_cart(&merchant, &order.redemption)?, order.into_record()))
        });
        let (cart, order) = read.await?;
        let cart = cart.filter(|_| self.keeps_cart_from(order.redemption.redeemed_at));
        Ok((order.swept(self.now()), cart))
    }

    /// Newest first, by when each was first redeemed.
    pub async fn list_orders(
        &self,
        caller: &Caller,
        query: Result<OrderQuery, Faults>,
        page: &PageRequest,
    ) -> Result<Page<OrderRecord>> {
        let (merchant, query, now) =
            (caller.require(Permission::RedemptionView)?, query?, self.now());
        // A period such as "the last 7 days" moves from one page to the next.
        let OrderQuery { filter, location_id, code, has_findings, .. } = &query;
        let pager = match (location_id, code, has_findings) {
            (None, None, None) => Pager::new(page, (&merchant, filter))?,
            more => Pager::new(page, (&merchant, filter, more))?,
        };
        let (bytes_of, after) = (self.bytes_of(), pager.after_time()?);
        if query.needs_histories() {
            self.catch_up(&merchant, Backlog::OrdersWithoutHistory, |session, merchant| {
                session.store_histories(merchant)
            })
            .await?;
        }
        let list = self.read_ledger(merchant, move |session, merchant| {
            let keys =
                session.find_orders(&merchant, &query, now, after.as_ref(), pager.limit())?;
            let mut read = |(_, id): &OrderKey| {
                Ok(readable_order(session, &merchant, id)?.map(|it| it.into_record().swept(now)))
            };
            pager.fill(
                &keys,
                |(time, id)| Cursor::at(*time, id),
                |item: &OrderRecord| {
                    bytes_of(ListItem::Redemption(&item.redemption))
                        + bytes_of(ListItem::OrderHistory(&item.history))
                },
                |keys| keys.iter().map(&mut read).collect(),
            )
        });
        list.await
    }
}

/// None also if this release cannot read it, so that it is in the way of no other order.
pub(crate) fn readable_order(
    session: &mut Session<'_>,
    merchant: &MerchantId,
    id: &OrderId,
) -> Result<Option<Recorded>> {
    match session.redemption(merchant, id) {
        Err(haggle_store::Error::Undecodable(cause)) => {
            tracing::error!(merchant = ?merchant.as_str(), order = ?id.as_str(), ?cause, "an order cannot be read");
            Ok(None)
        }
        found => Ok(found?),
    }
}
