//! Compares every counter with what it counts.

mod customer_limits;
mod excess;
mod journal;
mod returns;

pub use excess::Excess;

use diesel::prelude::*;
use diesel::sql_types::{BigInt, Text};
use haggle_domain::{MerchantId, PromotionId};

use crate::columns::{Id, sql};
use crate::{Error, Session};

/// A counter that differs from the rows that it should add up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Discrepancy {
    pub merchant_id: MerchantId,
    /// Nil for a fault of an order's that concerns no promotion.
    pub promotion_id: PromotionId,
    /// Which counter, such as `uses by customer ann@example.com`.
    pub counter: String,
    pub stored: i64,
    pub actual: i64,
}

#[derive(QueryableByName)]
struct Row {
    #[diesel(sql_type = Text)]
    merchant_id: String,
    #[diesel(sql_type = sql::Id)]
    promotion_id: Id,
    #[diesel(sql_type = Text)]
    counter: String,
    #[diesel(sql_type = BigInt)]
    stored: i64,
    #[diesel(sql_type = BigInt)]
    actual: i64,
}

impl Session<'_> {
    /// Over all merchants. In a snapshot it is exact on a live database.
    pub fn audit(&mut self) -> Result<Vec<Discrepancy>, Error> {
        let rows: Vec<Row> = diesel::sql_query(include_str!("counters.sql")).load(self.conn)?;
        let read = |row: Row| Discrepancy {
            merchant_id: MerchantId::from_stored(&row.merchant_id),
            promotion_id: PromotionId(row.promotion_id.0),
            counter: row.counter,
            stored: row.stored,
            actual: row.actual,
        };
        let mut found: Vec<_> = rows.into_iter().map(read).collect();
        found.extend(self.customers_past_limits()?);
        found.extend(self.excesses()?.iter().filter_map(Excess::unexplained));
        found.extend(self.wrong_returns()?);
        found.extend(self.wrong_journals()?);
        Ok(found)
    }
}
