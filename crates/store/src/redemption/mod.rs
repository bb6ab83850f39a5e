//! Orders, the ledger of what they used, and their refunds.

mod amendments;
mod cart_json;
mod carts;
mod changes;
mod event_json;
#[cfg(test)]
mod function;
mod history_json;
mod holds;
mod latest_carts;
mod list;
mod order_write;
mod payments;
mod quote_json;
mod record;
mod refunds;
mod releases;
mod returns;
mod row;
mod runner;
mod sales;
mod steps;
mod tags;
mod untallied;

pub(crate) use changes::HAS_NO_HISTORY;
pub use changes::OrderChange;
use diesel::prelude::*;
use haggle_domain::cart::Cart;
use haggle_domain::redemption::{History, OrderRecord, Redemption};
use haggle_domain::{CustomerId, MerchantId, OrderId};
use jiff::Timestamp;
pub use list::{OrderKey, OrderQuery, RedemptionFilter};
pub use order_write::{OrderWrite, Priced};
pub(crate) use row::RedemptionRow;
pub(crate) use untallied::IS_UNTALLIED;

use crate::schema::redemptions;
use crate::{Error, Session};

/// A redemption as it was read. Writing over it fails if someone else has since.
#[derive(Clone, Debug)]
pub struct Recorded {
    pub redemption: Redemption,
    history: History,
    aliases: Vec<CustomerId>,
    version: i64,
    /// When it was first redeemed, which is its place in every list.
    listed_at: Timestamp,
    /// What it last added to the sales totals.
    tally: Option<String>,
    /// An earlier release wrote it last, so its stored history and tags may be wrong.
    is_behind: bool,
    /// Only then, for the journal.
    old_cart: Option<Cart>,
}

impl Recorded {
    pub fn history(&self) -> &History {
        &self.history
    }

    pub fn into_record(self) -> OrderRecord {
        OrderRecord::new(self.redemption, self.history)
    }

    /// When it was first redeemed.
    pub fn listed_at(&self) -> Timestamp {
        self.listed_at
    }
    /// The other ids of its customer.
    pub fn aliases(&self) -> &[CustomerId] {
        &self.aliases
    }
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
        row.map(|row| self.read_order(merchant, row)).transpose()
    }

    pub(crate) fn read_order(
        &mut self,
        merchant: &MerchantId,
        row: RedemptionRow,
    ) -> Result<Recorded, Error> {
        let mut recorded = row.into_recorded().map_err(Error::undecodable)?;
        if recorded.is_behind {
            self.complete_history(merchant, &mut recorded)?;
        }
        Ok(recorded)
    }
}
