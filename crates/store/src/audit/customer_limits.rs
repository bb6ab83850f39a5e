//! Finding customers who got a promotion more often than its limit allows.
//!
//! Orders from before a limit was set may rightly outnumber it. So a customer is past it only if
//! one of their orders was priced under the limit as it now stands.

use diesel::prelude::*;
use diesel::sql_types::{BigInt, Nullable, Text};
use haggle_domain::{MerchantId, PromotionId};

use super::Discrepancy;
use crate::columns::{Id, Instant, sql};
use crate::connection::on_backend;
use crate::statement::{Statement, values};
use crate::{Error, Session};

const SUSPECTS: &str = "
    SELECT DISTINCT p.merchant_id, p.id, CAST(p.per_customer_limit AS bigint)
    FROM promotions p JOIN customer_usage c ON (c.merchant_id, c.promotion_id) = (p.merchant_id, p.id)
    WHERE c.uses > p.per_customer_limit AND p.deleted_at IS NULL";

const LAST_CHANGE_OF_LIMIT: &str = r#"
    SELECT revision, happened_at FROM promotion_history
    WHERE merchant_id = $1 AND promotion_id = $2 AND changes LIKE '%["limits.per_customer%'
    ORDER BY revision DESC LIMIT 1"#;

const USES_OF_SUSPECTS: &str = "
    SELECT c.customer_id, coalesce(r.repriced_at, r.redeemed_at), r.revision
    FROM customer_usage c
    JOIN redemptions r USING (merchant_id, customer_id)
    JOIN redemption_uses u USING (merchant_id, order_id, promotion_id)
    WHERE merchant_id = $1 AND promotion_id = $2 AND c.uses > $3 AND u.counted
    ORDER BY 1, 2";

/// The customer, when the order was priced, and at which revision. Release 0.1.0 noted none.
type Use = (String, Instant, Option<i64>);

impl Session<'_> {
    pub(super) fn customers_past_limits(&mut self) -> Result<Vec<Discrepancy>, Error> {
        let suspects = Statement::<(Text, sql::Id, BigInt)>::new(SUSPECTS, values![]);
        let suspects: Vec<(String, Id, i64)> = on_backend!(self.conn, conn => suspects.load(conn))?;
        let mut found = Vec::new();
        for (merchant, id, limit) in suspects {
            found.extend(self.past_limit(
                &MerchantId::from_stored(&merchant),
                PromotionId(id.0),
                limit,
            )?);
        }
        Ok(found)
    }

    fn past_limit(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
        limit: i64,
    ) -> Result<Vec<Discrepancy>, Error> {
        let set =
            Statement::<(BigInt, sql::Instant)>::new(LAST_CHANGE_OF_LIMIT, values![merchant, id]);
        let set: Option<(i64, Instant)> =
            on_backend!(self.conn, conn => set.get_result(conn)).optional()?;
        let is_bound = |(_, at, revision): &Use| {
            set.is_none_or(|(set_in, set_at)| revision.map_or(*at > set_at, |own| own >= set_in))
        };
        let uses = Statement::<(Text, sql::Instant, Nullable<BigInt>)>::new(
            USES_OF_SUSPECTS,
            values![merchant, id, limit],
        );
        let uses: Vec<Use> = on_backend!(self.conn, conn => uses.load(conn))?;
        let discrepancy = |together: &[Use]| Discrepancy {
            merchant_id: merchant.clone(),
            promotion_id: id,
            counter: format!("limit of customer {}", together[0].0),
            stored: limit,
            actual: together.len().try_into().unwrap_or(i64::MAX),
        };
        let bound =
            uses.chunk_by(|a, b| a.0 == b.0).filter(|together| together.iter().any(is_bound));
        Ok(bound.map(discrepancy).filter(|found| found.actual > limit).collect())
    }
}
