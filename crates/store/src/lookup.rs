//! Orders, customers and codes by how their ids start. Each is a short walk along an index.

use diesel::prelude::*;
use diesel::sql_types::Text;
use haggle_domain::{Code, CustomerId, MerchantId, OrderId};

use crate::connection::on_backend;
use crate::statement::{Statement, values};
use crate::{Error, Session, StoredCode};

impl Session<'_> {
    /// In ascending order, and so an exact match first.
    pub fn orders_starting_with(
        &mut self,
        merchant: &MerchantId,
        start: &str,
        limit: usize,
    ) -> Result<Vec<OrderId>, Error> {
        let ids = self.starting_with(("redemptions", "order_id"), merchant, start, limit)?;
        Ok(ids.iter().map(|id| OrderId::from_stored(id)).collect())
    }

    /// Those with an order, under their own id or an alias, or with a code of their own.
    pub fn customers_starting_with(
        &mut self,
        merchant: &MerchantId,
        start: &str,
        limit: usize,
    ) -> Result<Vec<CustomerId>, Error> {
        let mut ids = Vec::new();
        for table in ["redemptions", "customer_orders", "codes"] {
            ids.extend(self.starting_with((table, "customer_id"), merchant, start, limit)?);
        }
        ids.sort_unstable();
        ids.dedup();
        Ok(ids.iter().take(limit).map(|id| CustomerId::from_stored(id)).collect())
    }

    pub fn codes_starting_with(
        &mut self,
        merchant: &MerchantId,
        start: &Code,
        limit: usize,
    ) -> Result<Vec<StoredCode>, Error> {
        let codes = self.starting_with(("codes", "code"), merchant, start.as_str(), limit)?;
        self.finished_codes(merchant, &codes)
    }

    /// Some of the codes that only this customer may use.
    pub fn customer_codes(
        &mut self,
        merchant: &MerchantId,
        customer: &CustomerId,
        limit: u16,
    ) -> Result<Vec<StoredCode>, Error> {
        let select = Statement::<Text>::new(
            "SELECT code FROM codes WHERE merchant_id = $1 AND customer_id = $2 LIMIT $3",
            values![merchant, customer, i64::from(limit)],
        );
        let codes: Vec<String> = on_backend!(self.conn, conn => select.load(conn))?;
        self.finished_codes(merchant, &codes)
    }

    fn finished_codes(
        &mut self,
        merchant: &MerchantId,
        codes: &[String],
    ) -> Result<Vec<StoredCode>, Error> {
        let codes: Vec<_> = codes.iter().map(|code| Code::from_stored(code)).collect();
        let mut found = self.taken_codes(merchant, &codes)?;
        found.retain(|code| !code.is_pending);
        found.sort_unstable_by(|a, b| a.code.cmp(&b.code));
        Ok(found)
    }

    /// A column's different values. It hops from each to the next, so that a customer with a million
    /// orders costs what any other does.
    fn starting_with(
        &mut self,
        (table, column): (&str, &str),
        merchant: &MerchantId,
        start: &str,
        limit: usize,
    ) -> Result<Vec<String>, Error> {
        let mut found: Vec<String> = Vec::new();
        while found.len() < limit {
            let (compare, last) = found.last().map_or((">=", start), |last| (">", last));
            let sql = format!(
                "SELECT {column} FROM {table} WHERE merchant_id = $1 AND {column} {compare} $2 \
                 ORDER BY {column} LIMIT 1"
            );
            let select = Statement::<Text>::new(&sql, values![merchant, last]);
            let mut next: Vec<String> = on_backend!(self.conn, conn => select.load(conn))?;
            let Some(next) = next.pop().filter(|next| next.starts_with(start)) else { break };
            found.push(next);
        }
        Ok(found)
    }
}
