//! The codes and the customers' limits that orders have touched lately.

use diesel::RunQueryDsl;
use diesel::sql_types::{BigInt, Text};
use haggle_domain::{Code, CustomerId, MerchantId};

use crate::connection::on_backend;
use crate::statement::{Statement, values};
use crate::{Error, Horizon, Session};

/// Of each kind. A server that has missed more does better to read again what it needs.
const MAX_LISTED: u16 = 10_000;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Taken {
    pub codes: Vec<(MerchantId, Code)>,
    /// Of promotions whose per-customer limit has no period.
    pub customers: Vec<(MerchantId, CustomerId)>,
}

impl Session<'_> {
    /// Between two horizons of one life. None if there is too much to list.
    pub fn taken_between(&mut self, since: Horizon, now: Horizon) -> Result<Option<Taken>, Error> {
        let codes = self.stamped("codes", "code", (since, now), Code::from_stored)?;
        let customers =
            self.stamped("customer_usage", "customer_id", (since, now), CustomerId::from_stored)?;
        Ok(codes.zip(customers).map(|(codes, customers)| Taken { codes, customers }))
    }

    fn stamped<K>(
        &mut self,
        table: &str,
        column: &str,
        (since, now): (Horizon, Horizon),
        key: fn(&str) -> K,
    ) -> Result<Option<Vec<(MerchantId, K)>>, Error> {
        let (from, to) = since.stamps_until(&now);
        if from > to {
            return Ok(Some(Vec::new()));
        }
        // In order, or PostgreSQL might hope to reach the limit sooner by a scan.
        let sql = format!(
            "SELECT merchant_id, {column}, stamp FROM {table} \
             WHERE stamp BETWEEN $1 AND $2 ORDER BY stamp LIMIT {MAX_LISTED}"
        );
        let select =
            Statement::<(Text, Text, BigInt)>::new(&sql, values![from, to]).planned_afresh();
        let rows: Vec<(String, String, i64)> = on_backend!(self.conn, conn => select.load(conn))?;
        let news = rows.iter().filter(|(.., stamp)| !since.has_seen(*stamp));
        let news = news.map(|(merchant, own, _)| (MerchantId::from_stored(merchant), key(own)));
        Ok((rows.len() < MAX_LISTED.into()).then(|| news.collect()))
    }
}
