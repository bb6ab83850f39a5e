//! Reading entries, in the order in which they were booked.

use std::collections::HashMap;

use diesel::prelude::*;
use diesel::sql_types::{BigInt, Text};
use haggle_domain::journal::{Entry, Figures};
use haggle_domain::{MerchantId, OrderId, PromotionId};
use jiff::Timestamp;

use super::json;
use crate::columns::{Instant, from_name, sql};
use crate::connection::{CHUNK, on_backend};
use crate::schema::journal_entries;
use crate::statement::{Statement, values};
use crate::{Error, Session};

/// An entry's `booked_at` and number.
pub type JournalPlace = (Timestamp, i64);

/// A page of large entries ends sooner.
const MAX_BYTES: i64 = 4 << 20;

type Row = (Instant, i64, String, String, String, Instant, String);

impl Session<'_> {
    /// Some of those after one place and before an instant; none only if there are no more. One that
    /// names the promotion in its users' text may be among them.
    pub fn journal_entries(
        &mut self,
        merchant: &MerchantId,
        (after, until): (JournalPlace, Timestamp),
        (location, promotion): (Option<&str>, Option<PromotionId>),
        limit: u16,
    ) -> Result<Vec<Entry>, Error> {
        let sql = format!(
            "SELECT booked_at, number, order_id, kind, change_id, occurred_at, figures FROM ( \
                 SELECT *, sum(octet_length(figures)) OVER (ORDER BY booked_at, number) - octet_length(figures) AS bytes \
                 FROM (SELECT * FROM journal_entries \
                     WHERE merchant_id = $1 AND (booked_at, number) > ($2, $3) AND booked_at < $4 AND {} AND {} \
                     ORDER BY booked_at, number LIMIT $5) AS page \
             ) AS weighed WHERE bytes < {MAX_BYTES} ORDER BY booked_at, number",
            location.map_or("true", |_| "location_id = $6"),
            promotion.map_or("true", |_| "figures LIKE $7"),
        );
        let pattern = promotion.map(|id| format!("%{id}%"));
        let page = Statement::<(sql::Instant, BigInt, Text, Text, Text, sql::Instant, Text)>::new(
            &sql,
            values![merchant, after.0, after.1, until, i64::from(limit), location, pattern],
        );
        let rows: Vec<Row> = on_backend!(self.conn, conn => page.planned_afresh().load(conn))?;
        let read = |(booked_at, number, order, kind, change_id, occurred_at, figures): Row| {
            let (order, figures) = (OrderId::from_stored(&order), json::read_figures(&figures)?);
            let mut entry = Entry::new(order, from_name(&kind)?, occurred_at.0, figures);
            (entry.number, entry.change_id, entry.booked_at) = (number, change_id, booked_at.0);
            Ok(entry)
        };
        rows.into_iter().map(read).collect()
    }

    /// For each of these orders that has entries, when its last was booked and what they add up to.
    pub(crate) fn journal_sums(
        &mut self,
        merchant: &MerchantId,
        orders: &[&str],
    ) -> Result<HashMap<String, (Timestamp, Figures)>, Error> {
        use journal_entries::{booked_at, figures, merchant_id, number, order_id};
        let mut sums = HashMap::<_, (_, Figures)>::new();
        for orders in orders.chunks(CHUNK) {
            let rows = journal_entries::table
                .filter(merchant_id.eq(merchant.as_str()).and(order_id.eq_any(orders)));
            let mut rows =
                rows.select((number, order_id, booked_at, figures)).load::<(
                    i64,
                    String,
                    Instant,
                    String,
                )>(self.conn)?;
            rows.sort_unstable();
            for (_, order, at, json) in rows {
                let entry = json::read_figures(&json)?;
                let sum = sums.remove(&order).map(|(_, sum)| sum.plus(&entry));
                sums.insert(order, (at.0, sum.unwrap_or(entry)));
            }
        }
        Ok(sums)
    }
}
