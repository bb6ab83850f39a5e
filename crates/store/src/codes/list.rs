//! A promotion's single-use codes, page by page.

use diesel::prelude::*;
use diesel::sql_types::Bool;
use haggle_domain::{Code, CodeStatus, MerchantId, PromotionId};
use jiff::Timestamp;

use super::{BATCH_IS_DISABLED, BatchId, PoolCode, StoredCode, select_from};
use crate::columns::Id;
use crate::connection::on_backend;
use crate::statement::{Statement, Value, values};
use crate::{Error, Session};

const DISABLED_BATCHES: &str =
    "(SELECT id FROM code_batches WHERE merchant_id = $1 AND promotion_id = $2 AND disabled)";

/// Conditions that all must hold.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct CodeFilter {
    pub batch_id: Option<BatchId>,
    pub status: Option<CodeStatus>,
}

impl CodeFilter {
    pub fn new(batch_id: Option<BatchId>, status: Option<CodeStatus>) -> Self {
        Self { batch_id, status }
    }
}

impl Session<'_> {
    /// In ascending order.
    pub fn list_codes(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
        filter: CodeFilter,
        now: Timestamp,
        after: Option<&Code>,
        limit: u16,
    ) -> Result<Vec<StoredCode>, Error> {
        let (index, has_status) = self.way_to(merchant, id, filter.status)?;
        let is_in_batch = if filter.batch_id.is_some() { "batch_id = $4" } else { "true" };
        let from = format!(
            "{} WHERE merchant_id = $1 AND promotion_id = $2 AND code > $3 AND {is_in_batch} \
             AND {has_status} AND {BATCH_IS_DISABLED} IS NOT NULL ORDER BY code LIMIT $6",
            self.codes_through(index)
        );
        let (after, batch) = (after.map_or("", Code::as_str), filter.batch_id.map(|id| id.0));
        let values =
            values![merchant, id, after, Id(batch.unwrap_or_default()), now, i64::from(limit)];
        self.load_codes(Statement::new(&select_from(&from), values).planned_afresh())
    }

    /// The narrowest index that has the codes of a status, and the condition that they meet.
    fn way_to(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
        status: Option<CodeStatus>,
    ) -> Result<(&'static str, String), Error> {
        let unused = "order_id IS NULL";
        let enabled = format!("{unused} AND NOT disabled AND batch_id NOT IN {DISABLED_BATCHES}");
        Ok(match status {
            None => ("codes_by_promotion", "true".into()),
            Some(CodeStatus::Used) => ("codes_used", "order_id IS NOT NULL".into()),
            Some(CodeStatus::Disabled) => {
                if self.holds(&format!("EXISTS {DISABLED_BATCHES}"), values![merchant, id])? {
                    (
                        "codes_by_promotion",
                        format!("{unused} AND (disabled OR batch_id IN {DISABLED_BATCHES})"),
                    )
                } else {
                    ("codes_disabled", format!("{unused} AND disabled"))
                }
            }
            Some(CodeStatus::Expired) => {
                ("codes_expiring", format!("expires_at <= $5 AND {enabled}"))
            }
            Some(_) => (
                "codes_by_promotion",
                format!("(expires_at IS NULL OR expires_at > $5) AND {enabled}"),
            ),
        })
    }

    /// Whether any code of the pool was given a customer or an expiry, or is disabled.
    pub fn pool_has_terms(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
    ) -> Result<bool, Error> {
        let condition = format!(
            "EXISTS (SELECT 1 FROM code_batches WHERE merchant_id = $1 AND promotion_id = $2 \
                 AND state = 'FINISHED' AND (has_terms OR disabled)) \
             OR EXISTS (SELECT 1 FROM {} WHERE merchant_id = $1 AND promotion_id = $2 AND disabled)",
            self.codes_through("codes_disabled")
        );
        self.holds(&condition, values![merchant, id])
    }

    fn holds(&mut self, condition: &str, values: Vec<Value<'_>>) -> Result<bool, Error> {
        let sql = format!("SELECT {condition}");
        let select = Statement::<Bool>::new(&sql, values);
        Ok(on_backend!(self.conn, conn => select.get_result(conn))?)
    }

    /// [`Self::list_codes`] of any status, without their terms.
    pub fn list_pool_codes(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
        batch: Option<BatchId>,
        after: Option<&Code>,
        limit: u16,
    ) -> Result<Vec<PoolCode>, Error> {
        let codes = self.list_codes(
            merchant,
            id,
            CodeFilter::new(batch, None),
            Timestamp::UNIX_EPOCH,
            after,
            limit,
        )?;
        Ok(codes.into_iter().filter_map(StoredCode::into_pool_code).collect())
    }
}
