//! What each customer paid for each order of a period.

use diesel::prelude::*;
use diesel::sql_types::{BigInt, Nullable, Text};
use haggle_domain::lift::Spending;
use haggle_domain::{CustomerId, MerchantId, OrderId};
use jiff::Timestamp;

use super::OrderKey;
use crate::columns::{Instant, from_minor, from_text, sql};
use crate::connection::on_backend;
use crate::statement::{Statement, values};
use crate::{Error, Session};

const PAGE: usize = 10_000;

impl Session<'_> {
    /// Adds a page of the committed orders after a key and before an instant, and says where to go on.
    /// Those that were priced anew have an index of their own, and so are asked for apart.
    pub fn add_spending(
        &mut self,
        merchant: &MerchantId,
        (after, until): (&OrderKey, Timestamp),
        were_repriced: bool,
        spending: &mut Spending,
    ) -> Result<Option<OrderKey>, Error> {
        let (time, test) =
            if were_repriced { ("repriced_at", "IS NOT NULL") } else { ("redeemed_at", "IS NULL") };
        let sql = format!(
            "SELECT {time}, order_id, customer_id, currency, net_total FROM redemptions \
             WHERE merchant_id = $1 AND ({time}, order_id) > ($2, $3) AND {time} < $4 \
                 AND repriced_at {test} AND status = 'COMMITTED' ORDER BY {time}, order_id LIMIT {PAGE}"
        );
        let page = Statement::<(sql::Instant, Text, Nullable<Text>, Text, BigInt)>::new(
            &sql,
            values![merchant, after.0, &after.1, until],
        );
        let rows: Vec<(Instant, String, Option<String>, String, i64)> =
            on_backend!(self.conn, conn => page.load(conn))?;
        for (.., customer, currency, paid) in &rows {
            if let Some(customer) = customer {
                spending.add_order(
                    CustomerId::from_stored(customer),
                    from_text(currency)?,
                    from_minor(*paid),
                );
            }
        }
        Ok(rows.get(PAGE - 1).map(|(at, id, ..)| (at.0, OrderId::from_stored(id))))
    }
}
