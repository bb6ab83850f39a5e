//! Finding the merchants for whom a job has work, at one look into an index each.

use diesel::prelude::*;
use diesel::sql_types::Text;
use haggle_domain::MerchantId;

use crate::connection::on_backend;
use crate::redemption::{HAS_NO_HISTORY, IS_UNTALLIED};
use crate::statement::{Statement, values};
use crate::{Error, Session};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backlog {
    /// For [`Session::file_outbox`].
    Outbox,
    /// For [`Session::tally_orders`].
    UntalliedOrders,
    /// For [`Session::prune_carts`].
    Carts,
    /// For [`Session::prune_events`].
    Events,
    /// For [`Session::store_histories`].
    OrdersWithoutHistory,
    /// For [`Session::enter_journal`].
    Journal,
}

impl Backlog {
    /// SQL for the first merchant that has any, and whose id passes the test.
    fn first_merchant(self, test: &str) -> String {
        let (table, condition, order) = match self {
            Self::Outbox => ("outbox", "true", "id"),
            Self::UntalliedOrders => ("redemptions", IS_UNTALLIED, "order_id"),
            Self::OrdersWithoutHistory => ("redemptions", HAS_NO_HISTORY, "order_id"),
            Self::Journal => ("journal_queue", "true", "order_id"),
            Self::Events => ("events", "true", "position"),
            Self::Carts => ("order_carts", "true", "priced_at"),
        };
        // In the index's own order, or a planner would hope for an early hit in the whole table.
        format!(
            "SELECT merchant_id FROM {table} WHERE merchant_id {test} AND {condition} \
             ORDER BY merchant_id, {table}.{order} LIMIT 1"
        )
    }
}

impl Session<'_> {
    /// The first merchant after this one, by id, that has any.
    pub fn next_merchant_with(
        &mut self,
        backlog: Backlog,
        after: Option<&MerchantId>,
    ) -> Result<Option<MerchantId>, Error> {
        self.first_merchant(backlog, ">", after.map_or("", MerchantId::as_str))
    }

    pub fn has_backlog(&mut self, backlog: Backlog, merchant: &MerchantId) -> Result<bool, Error> {
        Ok(self.first_merchant(backlog, "=", merchant.as_str())?.is_some())
    }

    /// All that have any, by id.
    pub fn merchants_with(&mut self, backlog: Backlog) -> Result<Vec<MerchantId>, Error> {
        let sql = format!(
            "WITH RECURSIVE found (id) AS (SELECT ({}) UNION ALL SELECT ({}) FROM found WHERE found.id IS NOT NULL) \
             SELECT id FROM found WHERE id IS NOT NULL",
            backlog.first_merchant("> ''"),
            backlog.first_merchant("> found.id")
        );
        let all = Statement::<Text>::new(&sql, values![]).planned_afresh();
        let ids: Vec<String> = on_backend!(self.conn, conn => all.load(conn))?;
        Ok(ids.iter().map(|id| MerchantId::from_stored(id)).collect())
    }

    fn first_merchant(
        &mut self,
        backlog: Backlog,
        comparison: &str,
        id: &str,
    ) -> Result<Option<MerchantId>, Error> {
        let sql = backlog.first_merchant(&format!("{comparison} $1"));
        let first = Statement::<Text>::new(&sql, values![id]);
        let first: Option<String> =
            on_backend!(self.conn, conn => first.get_result(conn)).optional()?;
        Ok(first.as_deref().map(MerchantId::from_stored))
    }
}
