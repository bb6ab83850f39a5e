//! Stopping single-use codes for good. An order that has one keeps it.

use diesel::prelude::*;
use diesel::sql_types::BigInt;
use haggle_domain::{Code, CustomerId, MerchantId, PromotionId};

use super::BatchId;
use crate::columns::{Id, from_bigint, to_json};
use crate::connection::on_backend;
use crate::schema::code_batches;
use crate::statement::{Statement, values};
use crate::{Error, Session};

impl Session<'_> {
    pub fn disable_codes(&mut self, merchant: &MerchantId, codes: &[Code]) -> Result<(), Error> {
        let sql = format!(
            "UPDATE codes SET disabled = true WHERE merchant_id = $1 AND code IN (SELECT value FROM {})",
            self.listed()
        );
        let codes: Vec<_> = codes.iter().map(Code::as_str).collect();
        let update =
            Statement::<()>::new(&sql, values![merchant, to_json(&codes)?]).planned_afresh();
        on_backend!(self.conn, conn => update.execute(conn))?;
        Ok(())
    }

    /// Counts the codes that were not disabled before. None if the promotion has no such batch.
    pub fn disable_batch(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
        batch: BatchId,
    ) -> Result<Option<u64>, Error> {
        let sql = format!(
            "SELECT CASE WHEN b.disabled THEN 0 ELSE size - (SELECT count(*) FROM {} \
                 WHERE merchant_id = $1 AND promotion_id = $2 AND batch_id = $3 AND disabled) END \
             FROM code_batches b WHERE merchant_id = $1 AND promotion_id = $2 AND id = $3 AND state = 'FINISHED'",
            self.codes_through("codes_disabled")
        );
        let count = Statement::<BigInt>::new(&sql, values![merchant, id, Id(batch.0)]);
        let working: Option<i64> =
            on_backend!(self.conn, conn => count.get_result(conn)).optional()?;
        if working.is_some() {
            diesel::update(code_batches::table.find((merchant.as_str(), Id(batch.0))))
                .set(code_batches::disabled.eq(true))
                .execute(self.conn)?;
        }
        Ok(working.map(from_bigint))
    }

    /// Takes the id off the customer's codes, and disables them so that they are not anyone's.
    pub(crate) fn disown_codes(
        &mut self,
        merchant: &MerchantId,
        customer: &CustomerId,
    ) -> Result<(), Error> {
        // In the order in which a checkout takes them.
        let codes = "SELECT 1 FROM codes WHERE merchant_id = $1 AND customer_id = $2 ORDER BY promotion_id, code";
        self.lock_rows(codes, values![merchant, customer])?;
        let update = Statement::<()>::new(
            "UPDATE codes SET customer_id = NULL, disabled = true WHERE merchant_id = $1 AND customer_id = $2",
            values![merchant, customer],
        );
        on_backend!(self.conn, conn => update.execute(conn))?;
        Ok(())
    }
}
