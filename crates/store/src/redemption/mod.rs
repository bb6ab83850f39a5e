//! Orders, the ledger of what they used, and their refunds.

mod list;
mod new_order;
mod quote_json;
mod record;
mod refunds;
mod row;

use diesel::prelude::*;
use haggle_domain::redemption::Redemption;
use haggle_domain::{MerchantId, OrderId};
pub use list::RedemptionFilter;
use row::RedemptionRow;

use crate::schema::redemptions;
use crate::{Error, Session};

/// A redemption as it was read. Writing over it fails if someone else has since.
#[derive(Clone, Debug)]
pub struct Recorded {
    pub redemption: Redemption,
    version: i64,
}

/// The ledger, each row with its order.
macro_rules! uses_with_orders {
    () => {
        redemption_uses::table.inner_join(
            redemptions::table.on(redemptions::merchant_id
                .eq(redemption_uses::merchant_id)
                .and(redemptions::order_id.eq(redemption_uses::order_id))),
        )
    };
}
pub(crate) use uses_with_orders;

impl Session<'_> {
    pub fn redemption(
        &mut self,
        merchant: &MerchantId,
        order: &OrderId,
    ) -> Result<Option<Recorded>, Error> {
        let row = redemptions::table.find((merchant.as_str(), order.as_str()));
        let row = row.select(RedemptionRow::as_select()).get_result(self.conn).optional()?;
        row.map(RedemptionRow::into_recorded).transpose()
    }
}
