//! Making entries of queued states, and closing the past.
//!
//! Both hold the merchant's row of `journals`. So once a reader has closed a time, an entry that was
//! being made has been committed, and every later one is booked after it, however late its order
//! commits and whatever its server's clock says.

use std::collections::{BTreeMap, BTreeSet};

use diesel::prelude::*;
use diesel::sql_types::{BigInt, Nullable, Text};
use haggle_domain::journal::{Figures, State};
use haggle_domain::{MerchantId, Named, PromotionId};
use jiff::Timestamp;

use super::json;
use crate::columns::{Instant, sql};
use crate::connection::on_backend;
use crate::schema::journals;
use crate::statement::{Statement, insert_rows, values};
use crate::{Error, Session};

const BATCH: usize = 200;

/// An order, when its write was made, and a state that it noted.
type Queued = (String, Timestamp, State);

impl Session<'_> {
    /// Enters some of what is queued, and says whether there may be more.
    pub fn enter_journal(&mut self, merchant: &MerchantId) -> Result<bool, Error> {
        let (mut number, closed_until) = self.lock_journal(merchant)?;
        let (mut queued, has_more) = self.take_queued(merchant)?;
        self.number_versions(merchant, &mut queued)?;
        let orders = BTreeSet::from_iter(queued.iter().map(|(order, ..)| order.as_str()));
        let (mut sums, mut rows) =
            (self.journal_sums(merchant, &Vec::from_iter(orders))?, Vec::new());
        let known: BTreeSet<_> = sums.keys().cloned().collect();
        for (at, (order, noted_at, state)) in queued.iter().enumerate() {
            // Of an order that has entries, only how it now stands is news.
            let is_retold =
                queued.get(at + 1).is_some_and(|next| next.0 == *order && next.2.is_late);
            if state.is_late && is_retold && known.contains(order) {
                continue;
            }
            let nothing = || (Timestamp::MIN, Figures::zero(state.figures.currency));
            let ((last_booked, sum), mut figures) =
                (sums.remove(order).unwrap_or_else(nothing), state.figures.clone());
            if !state.had_cart && !sum.is_zero() {
                figures.describe_as(&sum);
            }
            // Until the books are first read, what is old goes in at its own date.
            let is_dated = state.is_late && closed_until.is_none() && !known.contains(order);
            let booked_at = if is_dated { state.occurred_at } else { *noted_at };
            let booked_at = booked_at.max(last_booked).max(closed_until.unwrap_or(Timestamp::MIN));
            for difference in
                sum.differences_to(&figures).iter().filter(|it| !state.is_late || !it.is_zero())
            {
                number += 1;
                let (location, json) =
                    (difference.location_id.to_string(), json::write_figures(difference)?);
                let State { kind, change_id, occurred_at, .. } = state;
                rows.push(values![
                    merchant,
                    booked_at,
                    number,
                    &**order,
                    kind.name(),
                    &**change_id,
                    *occurred_at,
                    location,
                    json
                ]);
            }
            sums.insert(order.clone(), (booked_at, figures));
        }
        insert_rows(self.conn, "INSERT INTO journal_entries", &rows, "")?;
        diesel::update(journals::table.find(merchant.as_str()))
            .set(journals::last_number.eq(number))
            .execute(self.conn)?;
        Ok(has_more)
    }

    /// From now on nothing is booked before this instant.
    pub fn close_journal(&mut self, merchant: &MerchantId, until: Timestamp) -> Result<(), Error> {
        let until = self.lock_journal(merchant)?.1.map_or(until, |closed| closed.max(until));
        diesel::update(journals::table.find(merchant.as_str()))
            .set(journals::closed_until.eq(Instant(until)))
            .execute(self.conn)?;
        Ok(())
    }

    pub fn journal_closed_until(
        &mut self,
        merchant: &MerchantId,
    ) -> Result<Option<Timestamp>, Error> {
        let row = journals::table.find(merchant.as_str()).select(journals::closed_until);
        Ok(row.get_result::<Option<Instant>>(self.conn).optional()?.flatten().map(|at| at.0))
    }

    fn lock_journal(&mut self, merchant: &MerchantId) -> Result<(i64, Option<Timestamp>), Error> {
        let lock = Statement::<(BigInt, Nullable<sql::Instant>)>::new(
            "INSERT INTO journals VALUES ($1, 0, NULL) ON CONFLICT (merchant_id) \
             DO UPDATE SET last_number = journals.last_number RETURNING last_number, closed_until",
            values![merchant],
        );
        let (number, closed): (i64, Option<Instant>) =
            on_backend!(self.conn, conn => lock.get_result(conn))?;
        Ok((number, closed.map(|at| at.0)))
    }

    /// Each order's in the order in which they were written.
    fn take_queued(&mut self, merchant: &MerchantId) -> Result<(Vec<Queued>, bool), Error> {
        let sql = format!(
            "DELETE FROM journal_queue WHERE merchant_id = $1 AND (order_id, version) IN ( \
                 SELECT order_id, version FROM journal_queue WHERE merchant_id = $1 \
                 ORDER BY order_id, version LIMIT {BATCH}) \
             RETURNING order_id, version, noted_at, states"
        );
        let take = Statement::<(Text, BigInt, sql::Instant, Text)>::new(&sql, values![merchant]);
        let mut rows: Vec<(String, i64, Instant, String)> =
            on_backend!(self.conn, conn => take.planned_afresh().load(conn))?;
        rows.sort_unstable();
        let mut queued = Vec::new();
        for (order, _, noted_at, states) in &rows {
            queued.extend(
                json::read_states(states)?
                    .into_iter()
                    .map(|state| (order.clone(), noted_at.0, state)),
            );
        }
        Ok((queued, rows.len() == BATCH))
    }

    fn number_versions(
        &mut self,
        merchant: &MerchantId,
        queued: &mut [Queued],
    ) -> Result<(), Error> {
        let of_state = |(.., state): &Queued| {
            Vec::from_iter(state.figures.sources().map(|it| (it.promotion_id, state.revision)))
        };
        let wanted = Vec::from_iter(BTreeSet::from_iter(queued.iter().flat_map(of_state)));
        let numbers = self.version_numbers(merchant, &wanted)?;
        let numbers: BTreeMap<(PromotionId, u64), u64> = wanted.into_iter().zip(numbers).collect();
        for (.., State { figures, revision, .. }) in queued {
            figures.number_versions(|id| numbers.get(&(id, *revision)).copied().unwrap_or(1));
        }
        Ok(())
    }
}
