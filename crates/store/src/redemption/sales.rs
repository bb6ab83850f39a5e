//! A promotion's committed orders, one by one.

use diesel::prelude::*;
use diesel::sql_types::{BigInt, Nullable, Text};
use haggle_domain::redemption::Sale;
use haggle_domain::{CustomerId, MerchantId, PromotionId};
use jiff::Timestamp;

use crate::columns::{Instant, from_minor, from_text, sql};
use crate::connection::on_backend;
use crate::statement::{Statement, values};
use crate::{Error, Session};

const PAGE: u16 = 10_000;

/// The orders that were priced once are found by the ledger's time, and the others by their own.
const SOURCES: [(&str, &str); 2] = [
    ("u.redeemed_at, u.order_id", "r.repriced_at IS NULL AND u.redeemed_at < $5"),
    ("r.repriced_at, r.order_id", "r.repriced_at IS NOT NULL AND r.repriced_at < $5"),
];

type Row = (Instant, String, Option<String>, String, i64, i64);

impl Session<'_> {
    /// Hands over each committed order that counts for a promotion, from one instant to before
    /// another, without holding them all in memory.
    pub fn sales(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
        (from, until): (Timestamp, Timestamp),
        mut take: impl FnMut(&Sale),
    ) -> Result<(), Error> {
        for (key, condition) in SOURCES {
            // With the time in the join, every index finds one row. A planner whose statistics do not
            // know the merchant yet may choose any of them.
            let sql = format!(
                "SELECT {key}, r.customer_id, r.currency, u.amount, r.net_total \
                 FROM redemption_uses u JOIN redemptions r USING (merchant_id, order_id, redeemed_at) \
                 WHERE merchant_id = $1 AND u.promotion_id = $2 AND ({key}) > ($3, $4) AND {condition} \
                     AND u.counted AND r.status = 'COMMITTED' \
                 ORDER BY {key} LIMIT {PAGE}"
            );
            let mut after = Some((from, String::new()));
            while let Some((time, order)) = after {
                let page =
                    Statement::<(sql::Instant, Text, Nullable<Text>, Text, BigInt, BigInt)>::new(
                        &sql,
                        values![merchant, id, time, order, until],
                    );
                let rows: Vec<Row> = on_backend!(self.conn, conn => page.load(conn))?;
                for (at, _, customer, currency, discount, revenue) in &rows {
                    take(&Sale {
                        at: at.0,
                        customer_id: customer.as_deref().map(CustomerId::from_stored),
                        currency: from_text(currency)?,
                        discount: from_minor(*discount),
                        revenue: from_minor(*revenue),
                    });
                }
                after = rows.get(usize::from(PAGE) - 1).map(|last| (last.0.0, last.1.clone()));
            }
        }
        Ok(())
    }
}
