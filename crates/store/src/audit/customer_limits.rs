//! Finding customers who got a promotion more often than its limit allows.
//!
//! Orders from before a limit was set may rightly outnumber it. So a customer is past it only if
//! one of their orders was priced under the limit as it now stands. Recorded sales may pass it.

use diesel::prelude::*;
use diesel::sql_types::{BigInt, Nullable, Text};
use haggle_domain::promotion::Promotion;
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
    WHERE merchant_id = $1 AND promotion_id = $2
        AND (changes LIKE '%["limits.per_customer%' OR changes LIKE '%["schedule.time_zone"%')
    ORDER BY revision DESC LIMIT 1"#;

const USES_OF_SUSPECTS: &str = "
    WITH suspects AS (
        SELECT customer_id FROM customer_usage WHERE merchant_id = $1 AND promotion_id = $2 AND uses > $3
    ), own AS (
        SELECT customer_id, order_id, coalesce(repriced_at, redeemed_at) AS priced_at
        FROM redemptions WHERE merchant_id = $1 AND customer_id IN (SELECT customer_id FROM suspects)
        UNION
        SELECT customer_id, order_id, priced_at
        FROM customer_orders WHERE merchant_id = $1 AND customer_id IN (SELECT customer_id FROM suspects)
    )
    SELECT own.customer_id, own.priced_at, r.revision
    FROM own JOIN redemptions r USING (order_id) JOIN redemption_uses u USING (merchant_id, order_id)
    WHERE merchant_id = $1 AND u.promotion_id = $2 AND u.counted
        AND NOT EXISTS (SELECT 1 FROM order_tags t
            WHERE t.merchant_id = $1 AND t.order_id = r.order_id AND t.tag = 'recorded')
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
            set.is_none_or(|(set_in, set_at)| {
                revision.map_or(*at > set_at, |priced_in| priced_in >= set_in)
            })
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
        let Some(Promotion { definition, .. }) = self.readable_promotions(merchant, &[id])?.0.pop()
        else {
            return Ok(Vec::new());
        };
        let (period, zone) = (definition.limits.per_customer_period, definition.schedule.zone());
        let count_together = |a: &Use, b: &Use| {
            a.0 == b.0 && period.is_none_or(|period| period.around(a.1.0, &zone).contains(&b.1.0))
        };
        let bound = uses.chunk_by(count_together).filter(|together| together.iter().any(is_bound));
        Ok(bound.map(discrepancy).filter(|found| found.actual > limit).collect())
    }
}
