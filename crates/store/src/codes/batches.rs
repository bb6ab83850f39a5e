//! The codes of one call, which are stored over many short transactions so that checkouts on SQLite
//! never wait long. They count for nothing until their batch is finished, which keeps it all or none.

use diesel::prelude::*;
use diesel::sql_types::BigInt;
use haggle_domain::promotion::Event;
use haggle_domain::{MerchantId, Named, PromotionId, named_enum};
use jiff::Timestamp;

use super::BatchId;
use crate::columns::{Id, Instant, from_bigint};
use crate::connection::on_backend;
use crate::schema::{code_batches, codes, promotion_history};
use crate::statement::{Statement, values};
use crate::{Error, Session};

named_enum! {
    enum State {
        Open = "OPEN",
        Finished = "FINISHED",
    }
}

impl Session<'_> {
    /// How many single-use codes it has, with those that are still being made if `or_coming`.
    pub fn pool_size(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
        or_coming: bool,
    ) -> Result<u64, Error> {
        let states = [State::Finished, if or_coming { State::Open } else { State::Finished }];
        let size = code_batches::table
            .filter(code_batches::merchant_id.eq(merchant.as_str()))
            .filter(code_batches::promotion_id.eq(Id(id.0)))
            .filter(code_batches::state.eq_any(states.map(State::name)))
            .select(diesel::dsl::sum(code_batches::size));
        Ok(size.get_result::<Option<i64>>(self.conn)?.unwrap_or_default().unsigned_abs())
    }

    /// Those that have single-use codes, or are about to.
    pub fn promotions_with_pools(
        &mut self,
        merchant: &MerchantId,
    ) -> Result<Vec<PromotionId>, Error> {
        let of_promotion =
            code_batches::table.filter(code_batches::merchant_id.eq(merchant.as_str()));
        let ids =
            of_promotion.select(code_batches::promotion_id).distinct().load::<Id>(self.conn)?;
        Ok(ids.into_iter().map(|id| PromotionId(id.0)).collect())
    }

    pub fn open_batch(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
        batch: BatchId,
        size: u32,
        now: Timestamp,
    ) -> Result<(), Error> {
        let row = (
            code_batches::merchant_id.eq(merchant.as_str()),
            code_batches::id.eq(Id(batch.0)),
            code_batches::promotion_id.eq(Id(id.0)),
            code_batches::size.eq(i32::try_from(size).map_err(Error::unexpected)?),
            code_batches::state.eq(State::Open.name()),
            code_batches::updated_at.eq(Instant(now)),
        );
        diesel::insert_into(code_batches::table).values(row).execute(self.conn)?;
        Ok(())
    }

    /// Notes that an open batch makes codes of this prefix and so many random characters, and says
    /// whether that leaves the merchant with no more than `most` such codes.
    pub fn shape_batch(
        &mut self,
        merchant: &MerchantId,
        batch: BatchId,
        (prefix, length): (&str, u32),
        most: u64,
    ) -> Result<bool, Error> {
        // A shopper need not type these, so they tell no two shapes apart.
        let prefix = prefix.replace(['-', '_'], "");
        let shape = format!("{prefix}{}", "?".repeat(length as usize));
        diesel::update(code_batches::table.find((merchant.as_str(), Id(batch.0))))
            .set(code_batches::shape.eq(&shape))
            .execute(self.conn)?;
        let sizes = Statement::<(BigInt, BigInt)>::new(
            "SELECT coalesce(sum(size) FILTER (WHERE shape = $2), 0), \
                 coalesce(sum(size) FILTER (WHERE shape IS NULL), 0) \
             FROM code_batches WHERE merchant_id = $1",
            values![merchant, shape.as_str()],
        );
        let (alike, mut unshaped): (i64, i64) =
            on_backend!(self.conn, conn => sizes.get_result(conn))?;
        // Codes that came in some other way have to be looked at, but seldom could they matter.
        if from_bigint(alike + unshaped) > most && unshaped > 0 {
            let count = Statement::<BigInt>::new(
                "SELECT count(*) FROM codes WHERE merchant_id = $1 \
                 AND replace(replace(code, '-', ''), '_', '') LIKE $2 \
                 AND batch_id IN (SELECT id FROM code_batches WHERE merchant_id = $1 AND shape IS NULL)",
                values![merchant, shape.replace('?', "_")],
            );
            unshaped = on_backend!(self.conn, conn => count.get_result(conn))?;
        }
        Ok(from_bigint(alike + unshaped) <= most)
    }

    /// Locks the batch, and notes that it is still being made. False if it is no longer open.
    pub(super) fn touch_batch(
        &mut self,
        merchant: &MerchantId,
        batch: BatchId,
        now: Timestamp,
    ) -> Result<bool, Error> {
        self.move_open_batch(merchant, batch, State::Open, now)
    }

    /// When codes were last added to a batch that is still open.
    pub fn batch_idle_since(
        &mut self,
        merchant: &MerchantId,
        batch: BatchId,
    ) -> Result<Option<Timestamp>, Error> {
        let open = code_batches::table
            .find((merchant.as_str(), Id(batch.0)))
            .filter(code_batches::state.eq(State::Open.name()));
        let touched = open.select(code_batches::updated_at).get_result::<Instant>(self.conn);
        Ok(touched.optional()?.map(|at| at.0))
    }

    /// Makes its codes work. False if the batch is no longer open.
    pub fn finish_batch(
        &mut self,
        merchant: &MerchantId,
        batch: BatchId,
        now: Timestamp,
    ) -> Result<bool, Error> {
        self.move_open_batch(merchant, batch, State::Finished, now)
    }

    /// Deleting a promotion drops its codes, but its orders remember those that they took. If it has
    /// come back, this gives a batch's codes back to those orders.
    pub fn restore_taken_codes(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
        batch: BatchId,
    ) -> Result<(), Error> {
        let deletions = promotion_history::table
            .filter(promotion_history::merchant_id.eq(merchant.as_str()))
            .filter(promotion_history::promotion_id.eq(Id(id.0)))
            .filter(promotion_history::event.eq(Event::Deleted.name()));
        if !diesel::select(diesel::dsl::exists(deletions)).get_result(self.conn)? {
            return Ok(());
        }
        const LOST: &str = "redemption_uses u JOIN codes c USING (merchant_id, promotion_id, code) \
            WHERE merchant_id = $1 AND promotion_id = $2 AND u.counted AND c.batch_id = $3";
        let values = || values![merchant, id, Id(batch.0)];
        // An order that is being released then either has been, or finds its code to free.
        let lock = format!(
            "SELECT 1 FROM redemptions WHERE merchant_id = $1 AND order_id IN (SELECT u.order_id FROM {LOST}) \
             ORDER BY order_id"
        );
        self.lock_rows(&lock, values())?;
        let restore = format!(
            "UPDATE codes SET order_id = lost.order_id \
             FROM (SELECT code, min(u.order_id) AS order_id FROM {LOST} GROUP BY code) AS lost \
             WHERE codes.merchant_id = $1 AND codes.code = lost.code"
        );
        self.execute_in_bulk(&restore, values()).map(drop)
    }

    /// Removes a batch with its codes, unless it is finished.
    pub fn discard_batch(&mut self, merchant: &MerchantId, batch: BatchId) -> Result<(), Error> {
        let unfinished = code_batches::table
            .find((merchant.as_str(), Id(batch.0)))
            .filter(code_batches::state.ne(State::Finished.name()));
        let owner = diesel::delete(unfinished).returning(code_batches::promotion_id);
        if let Some(id) = owner.get_result::<Id>(self.conn).optional()? {
            let of_batch = codes::table
                .filter(codes::merchant_id.eq(merchant.as_str()))
                .filter(codes::promotion_id.eq(id))
                .filter(codes::batch_id.eq(Id(batch.0)));
            diesel::delete(of_batch).execute(self.conn)?;
        }
        Ok(())
    }

    /// Batches of any merchant whose server stopped making them.
    pub fn stalled_batches(
        &mut self,
        idle_since: Timestamp,
    ) -> Result<Vec<(MerchantId, BatchId)>, Error> {
        let rows = code_batches::table
            .filter(diesel::dsl::sql::<diesel::sql_types::Bool>("state = 'OPEN'"))
            .filter(code_batches::updated_at.lt(Instant(idle_since)))
            .select((code_batches::merchant_id, code_batches::id))
            .load::<(String, Id)>(self.conn)?;
        Ok(rows
            .iter()
            .map(|(merchant, id)| (MerchantId::from_stored(merchant), BatchId(id.0)))
            .collect())
    }

    /// Its own code and all of its single-use ones.
    pub(crate) fn free_codes(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
    ) -> Result<(), Error> {
        // The batches first: that waits for a chunk in flight, and stops the next.
        let batches = code_batches::table
            .filter(code_batches::merchant_id.eq(merchant.as_str()))
            .filter(code_batches::promotion_id.eq(Id(id.0)));
        diesel::delete(batches).execute(self.conn)?;
        let of_promotion = codes::table
            .filter(codes::merchant_id.eq(merchant.as_str()))
            .filter(codes::promotion_id.eq(Id(id.0)));
        diesel::delete(of_promotion).execute(self.conn)?;
        Ok(())
    }

    fn move_open_batch(
        &mut self,
        merchant: &MerchantId,
        batch: BatchId,
        state: State,
        now: Timestamp,
    ) -> Result<bool, Error> {
        let open = code_batches::table
            .find((merchant.as_str(), Id(batch.0)))
            .filter(code_batches::state.eq(State::Open.name()));
        let moved =
            (code_batches::state.eq(state.name()), code_batches::updated_at.eq(Instant(now)));
        Ok(diesel::update(open).set(moved).execute(self.conn)? == 1)
    }
}
