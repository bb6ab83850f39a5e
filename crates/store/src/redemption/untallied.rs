//! Adding to the sales totals the orders that release 0.1.0 wrote or changed.

use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::Bool;
use haggle_domain::MerchantId;

use super::record::post_sales;
use super::row::RedemptionRow;
use super::{runner, steps};
use crate::sales::{SalesChanges, Tally};
use crate::schema::redemptions;
use crate::statement::values;
use crate::{Error, Session};

/// To the letter as the index `redemptions_untallied` has it.
pub(crate) const IS_UNTALLIED: &str = "coalesce(tally_version, 0) <> version";
const BATCH: u16 = 200;

impl Session<'_> {
    /// Tallies some of them, and says whether there may be more.
    pub fn tally_orders(&mut self, merchant: &MerchantId) -> Result<bool, Error> {
        let rows = redemptions::table
            .filter(redemptions::merchant_id.eq(merchant.as_str()))
            .filter(sql::<Bool>(IS_UNTALLIED))
            .order(redemptions::order_id)
            .limit(BATCH.into());
        let rows = rows.select(RedemptionRow::as_select()).load(self.conn)?;
        let (has_more, mut sales, mut calls) =
            (rows.len() == usize::from(BATCH), SalesChanges::default(), Vec::new());
        for row in rows {
            let (id, version, old) = (row.order_id.clone(), row.version, row.tally.clone());
            // One that cannot be read stays as it was counted, and holds up no report.
            let tally = match row.into_recorded() {
                Ok(order) => Tally::json_of(&order.redemption, &order.history)?,
                Err(_) => old.clone(),
            };
            sales.replace(old.as_deref(), tally.as_deref());
            calls.push((&steps::TALLY_ORDER, values![merchant, id, version, tally]));
        }
        calls.extend(post_sales(merchant, &mut sales));
        runner::run(self.conn, calls)?;
        Ok(has_more)
    }
}
