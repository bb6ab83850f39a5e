//! Looking many rows up by their keys, with one prepared statement.

use diesel::RunQueryDsl;
use diesel::sql_types::{BigInt, Text};
use haggle_domain::{CustomerId, MerchantId, OrderId, PromotionId};

use crate::columns::{Id, from_bigint, sql, to_json};
use crate::connection::{Connection, on_backend};
use crate::statement::{Statement, values};
use crate::{Error, Session};

impl Session<'_> {
    /// How often each customer ever used each promotion, with the customer's place in the list.
    pub fn uses_of_customers(
        &mut self,
        merchant: &MerchantId,
        customers: &[&CustomerId],
    ) -> Result<Vec<(usize, PromotionId, u64)>, Error> {
        let keys: Vec<_> = customers.iter().map(|id| id.as_str()).collect();
        if keys.is_empty() {
            return Ok(Vec::new());
        }
        let text = format!(
            "SELECT listed.key, c.promotion_id, c.uses FROM {}",
            self.each_listed("customer_usage", "customer_id")
        );
        let select =
            Statement::<(BigInt, sql::Id, BigInt)>::new(&text, values![merchant, to_json(&keys)?]);
        let rows: Vec<(i64, Id, i64)> = on_backend!(self.conn, conn => select.load(conn))?;
        let read = |(place, id, uses): (i64, Id, i64)| {
            Some((usize::try_from(place).ok()?, PromotionId(id.0), from_bigint(uses)))
        };
        Ok(rows.into_iter().filter_map(read).collect())
    }

    /// Those of the orders that are held, if only until the sweep finds them.
    #[deprecated = "use `Store::read_facts`"]
    pub fn held_among(
        &mut self,
        merchant: &MerchantId,
        orders: &[&OrderId],
    ) -> Result<Vec<OrderId>, Error> {
        self.orders_among(merchant, orders, |status| status == "HELD")
    }

    pub fn recorded_among(
        &mut self,
        merchant: &MerchantId,
        orders: &[&OrderId],
    ) -> Result<Vec<OrderId>, Error> {
        self.orders_among(merchant, orders, |_| true)
    }

    fn orders_among(
        &mut self,
        merchant: &MerchantId,
        orders: &[&OrderId],
        has_status: fn(&str) -> bool,
    ) -> Result<Vec<OrderId>, Error> {
        let keys: Vec<_> = orders.iter().map(|id| id.as_str()).collect();
        if keys.is_empty() {
            return Ok(Vec::new());
        }
        let text = format!(
            "SELECT c.order_id, c.status FROM {}",
            self.each_listed("redemptions", "order_id")
        );
        let select = Statement::<(Text, Text)>::new(&text, values![merchant, to_json(&keys)?]);
        let rows: Vec<(String, String)> = on_backend!(self.conn, conn => select.load(conn))?;
        let is_wanted = |id: &&&OrderId| {
            rows.iter().any(|(order_id, status)| order_id == id.as_str() && has_status(status))
        };
        Ok(orders.iter().filter(is_wanted).map(|id| (*id).clone()).collect())
    }

    /// A table `listed`, with the texts of the JSON list `$2` as `value` and their places as `key`.
    /// One such parameter has no limit on its length, and is the quickest way in for both databases.
    pub(crate) fn listed(&self) -> &'static str {
        match *self.conn {
            Connection::Postgres(_) => {
                "(SELECT value, ordinality - 1 AS key \
                  FROM json_array_elements_text(CAST($2 AS json)) WITH ORDINALITY) AS listed"
            }
            Connection::Sqlite(_) => "json_each($2) AS listed",
        }
    }

    /// As `c`, the rows of merchant `$1` whose column is in the JSON list `$2`, at `listed.key`.
    /// Each database is made to look them up one by one, whatever it guesses.
    pub(crate) fn each_listed(&self, table: &str, column: &str) -> String {
        let listed = self.listed();
        match *self.conn {
            Connection::Postgres(_) => format!(
                "{listed}, LATERAL (SELECT * FROM {table} WHERE merchant_id = $1 AND {column} = listed.value OFFSET 0) AS c"
            ),
            Connection::Sqlite(_) => {
                format!(
                    "{listed} CROSS JOIN {table} c ON c.merchant_id = $1 AND c.{column} = listed.value"
                )
            }
        }
    }
}
