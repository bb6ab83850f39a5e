//! Reading orders. A hold that has run out reads as expired, swept or not.

use std::ops::Range;

use haggle_domain::redemption::Redemption;
use haggle_domain::{Faults, MerchantId, OrderId};
use haggle_store::{OrderKey, Recorded, RedemptionFilter, Session};
use jiff::Timestamp;

use crate::paging::{Cursor, Pager};
use crate::{App, Caller, Error, ListItem, Page, PageRequest, Permission, Result};

impl App {
    pub async fn get_redemption(
        &self,
        caller: &Caller,
        order: Result<OrderId, Faults>,
    ) -> Result<Redemption> {
        let (merchant, order) = (caller.require(Permission::RedemptionView)?, order?);
        let recorded = self
            .checkout(&merchant)
            .query(move |session| Ok(session.redemption(&merchant, &order)?))
            .await?;
        Ok(recorded.ok_or(Error::NotFound("order"))?.redemption.swept(self.now()))
    }

    /// Newest first, by when each was first redeemed.
    pub async fn list_redemptions(
        &self,
        caller: &Caller,
        filter: Result<RedemptionFilter, Faults>,
        page: &PageRequest,
    ) -> Result<Page<Redemption>> {
        self.list_redemptions_within(caller, filter, Timestamp::MIN..Timestamp::MAX, page).await
    }

    /// [`Self::list_redemptions`] of those that were first redeemed within a period.
    pub async fn list_redemptions_within(
        &self,
        caller: &Caller,
        filter: Result<RedemptionFilter, Faults>,
        period: Range<Timestamp>,
        page: &PageRequest,
    ) -> Result<Page<Redemption>> {
        let (merchant, filter, now) =
            (caller.require(Permission::RedemptionView)?, filter?, self.now());
        let pager = Pager::new(page, (&merchant, &filter))?;
        let bytes_of = self.bytes_of();
        let after = pager.after_time()?.unwrap_or((period.end, OrderId::from_stored("")));
        let list = self.read_ledger(merchant, move |session, merchant| {
            let mut keys =
                session.order_keys(&merchant, &filter, now, Some(&after), pager.limit())?;
            keys.retain(|(at, _)| *at >= period.start);
            let mut read = |(_, id): &OrderKey| {
                let order = readable_order(session, &merchant, id)?.map(|found| found.redemption);
                Ok(order.map(|order| Redemption { status: order.status_at(now), ..order }))
            };
            pager.fill(
                &keys,
                |(time, id)| Cursor::at(*time, id),
                |item| bytes_of(ListItem::Redemption(item)),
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
