//! Reading the counters that limits are checked against.

use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::BigInt;
use haggle_domain::money::{Amount, Currency};
use haggle_domain::promotion::Usage;
use haggle_domain::{CustomerId, MerchantId, PromotionId};

use crate::columns::{Id, capped_sum, from_bigint, from_minor};
use crate::connection::CHUNK;
use crate::redemption::uses_with_orders;
use crate::schema::{promotion_usage, redemption_uses, redemptions};
use crate::{Error, Horizon, Session};

/// The SQL for how much of a limit must be used for it to be running low: four fifths.
macro_rules! low_mark {
    ($limit:literal) => {
        concat!($limit, " - ", $limit, " / 5")
    };
}
pub(crate) use low_mark;

/// A promotion's usage at one moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Counter {
    pub promotion_id: PromotionId,
    pub usage: Usage,
    /// Of two readings, the one with the higher version is the later.
    pub version: u64,
}

#[derive(Queryable, QueryableByName, Selectable)]
#[diesel(table_name = promotion_usage)]
pub(crate) struct CounterRow {
    promotion_id: Id,
    uses: i64,
    spent: i64,
    version: i64,
    excess_uses: i64,
    excess_spent: i64,
}

impl From<CounterRow> for Counter {
    fn from(row: CounterRow) -> Self {
        Self {
            promotion_id: PromotionId(row.promotion_id.0),
            usage: Usage {
                count: from_bigint(row.uses.saturating_add(row.excess_uses)),
                spent: from_minor(row.spent.saturating_add(row.excess_spent)),
            },
            version: from_bigint(row.version),
        }
    }
}

impl Session<'_> {
    pub fn counters(
        &mut self,
        merchant: &MerchantId,
        ids: &[PromotionId],
    ) -> Result<Vec<Counter>, Error> {
        let mut counters = Vec::with_capacity(ids.len());
        for ids in ids.chunks(CHUNK) {
            let rows = promotion_usage::table
                .filter(promotion_usage::merchant_id.eq(merchant.as_str()))
                .filter(promotion_usage::promotion_id.eq_any(ids.iter().map(|id| Id(id.0))))
                .select(CounterRow::as_select());
            counters.extend(rows.load(self.conn)?.into_iter().map(Counter::from));
        }
        Ok(counters)
    }

    /// The counters of promotions with a total limit or a budget: all of them, or those that
    /// changed between two horizons.
    pub fn limited_counters(
        &mut self,
        merchant: &MerchantId,
        between: Option<(Horizon, Horizon)>,
    ) -> Result<Vec<Counter>, Error> {
        let of_merchant =
            promotion_usage::table.filter(promotion_usage::merchant_id.eq(merchant.as_str()));
        let of_merchant = of_merchant.select(CounterRow::as_select());
        let rows = match between {
            None => of_merchant.filter(promotion_usage::stamp.is_not_null()).load(self.conn)?,
            Some((since, now)) => {
                let (from, to) = since.stamps_until(&now);
                of_merchant.filter(promotion_usage::stamp.between(from, to)).load(self.conn)?
            }
        };
        Ok(rows.into_iter().map(Counter::from).collect())
    }

    /// How many orders of one customer count against each promotion.
    pub fn customer_uses(
        &mut self,
        merchant: &MerchantId,
        customer: &CustomerId,
    ) -> Result<Vec<(PromotionId, u64)>, Error> {
        let uses = self.uses_of_customers(merchant, &[customer])?;
        Ok(uses.into_iter().map(|(_, id, uses)| (id, uses)).collect())
    }

    /// Adds up the ledger in the currency that a promotion is about to get. Redemptions of it then
    /// wait for this transaction, so none is counted twice or missed.
    pub fn recount_spent(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
        currency: Currency,
    ) -> Result<Amount, Error> {
        diesel::update(promotion_usage::table.find((merchant.as_str(), Id(id.0))))
            .set(promotion_usage::version.eq(promotion_usage::version + 1))
            .execute(self.conn)?;
        let spent = uses_with_orders!()
            .filter(redemption_uses::merchant_id.eq(merchant.as_str()))
            .filter(redemption_uses::promotion_id.eq(Id(id.0)))
            .filter(redemption_uses::counted)
            .filter(redemptions::currency.eq(currency.code()))
            .select(sql::<BigInt>(&capped_sum("amount")));
        Ok(from_minor(spent.get_result(self.conn)?))
    }
}
