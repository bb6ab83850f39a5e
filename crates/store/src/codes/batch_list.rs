//! A promotion's batches of codes, with what has become of them.

use std::collections::HashMap;

use diesel::prelude::*;
use diesel::sql_types::BigInt;
use haggle_domain::{MerchantId, PromotionId};
use jiff::Timestamp;

use super::BatchId;
use crate::columns::{Id, Instant, from_bigint, sql};
use crate::connection::on_backend;
use crate::schema::code_batches;
use crate::statement::{Statement, values};
use crate::{Error, Session};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Batch {
    pub id: BatchId,
    pub made_at: Timestamp,
    pub size: u64,
    pub used: u64,
    pub is_disabled: bool,
}

impl Session<'_> {
    /// Those that are finished, newest first.
    pub fn batches(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
        skip: u32,
        limit: u16,
    ) -> Result<Vec<Batch>, Error> {
        use code_batches::{disabled, merchant_id, promotion_id, size, state, updated_at};
        let page = code_batches::table
            .filter(merchant_id.eq(merchant.as_str()).and(promotion_id.eq(Id(id.0))))
            .filter(state.eq("FINISHED"))
            .order((updated_at.desc(), code_batches::id.desc()))
            .select((code_batches::id, updated_at, size, disabled));
        let rows: Vec<(Id, Instant, i32, bool)> =
            page.limit(limit.into()).offset(skip.into()).load(self.conn)?;
        let count = format!(
            "SELECT batch_id, count(*) FROM {} WHERE merchant_id = $1 AND promotion_id = $2 \
             AND order_id IS NOT NULL GROUP BY batch_id",
            self.codes_through("codes_used")
        );
        let count =
            Statement::<(sql::Id, BigInt)>::new(&count, values![merchant, id]).planned_afresh();
        let used: HashMap<Id, i64> =
            on_backend!(self.conn, conn => count.load(conn))?.into_iter().collect();
        let read = |(batch, at, codes, is_disabled): (Id, Instant, i32, bool)| Batch {
            id: BatchId(batch.0),
            made_at: at.0,
            size: codes.unsigned_abs().into(),
            used: used.get(&batch).copied().map_or(0, from_bigint),
            is_disabled,
        };
        Ok(rows.into_iter().map(read).collect())
    }
}
