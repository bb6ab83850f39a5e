//! Reading orders. A hold that has run out reads as expired, swept or not.

use haggle_domain::redemption::Redemption;
use haggle_domain::{Faults, OrderId};
use haggle_store::RedemptionFilter;

use crate::paging::{Cursor, Pager};
use crate::{App, Caller, Error, Page, PageRequest, Permission, Result};

impl App {
    pub async fn get_redemption(
        &self,
        caller: &Caller,
        order: Result<OrderId, Faults>,
    ) -> Result<Redemption> {
        let (merchant, order) = (caller.require(Permission::RedemptionView)?, order?);
        let recorded = self
            .office(&merchant)
            .query(move |session| Ok(session.redemption(&merchant, &order)?))
            .await?;
        Ok(recorded.ok_or(Error::NotFound("order"))?.redemption.swept(self.now()))
    }

    /// Newest first.
    pub async fn list_redemptions(
        &self,
        caller: &Caller,
        filter: Result<RedemptionFilter, Faults>,
        page: &PageRequest,
    ) -> Result<Page<Redemption>> {
        let (merchant, filter, now) =
            (caller.require(Permission::RedemptionView)?, filter?, self.now());
        let pager = Pager::new(page, (&merchant, &filter))?;
        let (after, limit) = (pager.after_time()?, pager.limit());
        let list = self.office(&merchant).query(move |session| {
            let mut orders =
                session.list_redemptions(&merchant, &filter, now, after.as_ref(), limit)?;
            orders.iter_mut().for_each(|order| order.status = order.status_at(now));
            Ok(orders)
        });
        Ok(pager.page(list.await?, |last| Cursor::at(last.redeemed_at, &last.order_id)))
    }
}
