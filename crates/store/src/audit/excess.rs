//! The limits that have been passed, which only recorded sales may do.

use diesel::prelude::*;
use diesel::sql_types::{BigInt, Text};
use haggle_domain::{MerchantId, PromotionId};

use super::Discrepancy;
use crate::columns::{Id, capped_sum, sql};
use crate::connection::on_backend;
use crate::statement::{Statement, values};
use crate::{Error, Session};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Excess {
    pub merchant_id: MerchantId,
    pub promotion_id: PromotionId,
    /// `uses`, or `minor units spent`.
    pub counter: String,
    pub over_limit: i64,
    /// How much of the whole counter comes from recorded sales.
    pub recorded: i64,
}

impl Excess {
    pub(super) fn unexplained(&self) -> Option<Discrepancy> {
        (self.over_limit > self.recorded).then(|| Discrepancy {
            merchant_id: self.merchant_id.clone(),
            promotion_id: self.promotion_id,
            counter: format!("{} over the limit by recorded sales", self.counter),
            stored: self.over_limit,
            actual: self.recorded,
        })
    }
}

impl Session<'_> {
    /// Over all merchants.
    pub fn excesses(&mut self) -> Result<Vec<Excess>, Error> {
        let of = |counter: &str, excess: &str, sum: &str| {
            format!(
                "SELECT merchant_id, promotion_id, '{counter}', {excess}, (SELECT {sum} \
                     FROM redemption_uses u JOIN order_tags t USING (merchant_id, order_id) \
                     WHERE merchant_id = p.merchant_id AND u.promotion_id = p.promotion_id \
                         AND u.counted AND t.tag = 'recorded') \
                 FROM promotion_usage p WHERE {excess} <> 0"
            )
        };
        let (uses, spent) = (
            of("uses", "excess_uses", "count(*)"),
            of("minor units spent", "excess_spent", &capped_sum("amount")),
        );
        let sql = format!("{uses} UNION ALL {spent} ORDER BY 1, 2, 3");
        let all = Statement::<(Text, sql::Id, Text, BigInt, BigInt)>::new(&sql, values![]);
        let rows: Vec<(String, Id, String, i64, i64)> =
            on_backend!(self.conn, conn => all.load(conn))?;
        let read = |(merchant, id, counter, over_limit, recorded): (String, Id, _, _, _)| Excess {
            merchant_id: MerchantId::from_stored(&merchant),
            promotion_id: PromotionId(id.0),
            counter,
            over_limit,
            recorded,
        };
        Ok(rows.into_iter().map(read).collect())
    }
}
