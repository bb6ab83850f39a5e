//! The codes and the customers' limits that orders have touched lately.

use diesel::RunQueryDsl;
use diesel::sql_types::Text;
use haggle_domain::{Code, CustomerId, MerchantId};

use crate::connection::on_backend;
use crate::statement::Statement;
use crate::{Error, Horizon, Session};

/// Of each kind. Past it only their merchants are named.
const MAX_LISTED: u16 = 10_000;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Taken {
    pub codes: Vec<(MerchantId, Code)>,
    /// Of promotions whose per-customer limit has no period.
    pub customers: Vec<(MerchantId, CustomerId)>,
    /// Those of whom there was too much to list.
    pub unlisted: Vec<MerchantId>,
}

impl Session<'_> {
    /// Between two horizons of one life. Its cost follows what was written between them.
    #[deprecated = "servers no longer remember codes or customers"]
    pub fn taken_between(&mut self, since: Horizon, now: Horizon) -> Result<Taken, Error> {
        let Some(is_news) = since.condition_until(&now) else { return Ok(Taken::default()) };
        let mut unlisted = Vec::new();
        let mut read = |table, column| self.stamped(table, column, &is_news, &mut unlisted);
        let (codes, customers) = (read("codes", "code")?, read("customer_usage", "customer_id")?);
        Ok(Taken {
            codes: keyed(&codes, Code::from_stored),
            customers: keyed(&customers, CustomerId::from_stored),
            unlisted,
        })
    }

    fn stamped(
        &mut self,
        table: &str,
        column: &str,
        is_news: &str,
        unlisted: &mut Vec<MerchantId>,
    ) -> Result<Vec<(String, String)>, Error> {
        // In order, or PostgreSQL might hope to reach the limit sooner by a scan.
        let sql = format!(
            "SELECT merchant_id, {column} FROM {table} WHERE {is_news} ORDER BY stamp LIMIT {MAX_LISTED}"
        );
        let select = Statement::<(Text, Text)>::new(&sql, Vec::new()).planned_afresh();
        let rows: Vec<(String, String)> = on_backend!(self.conn, conn => select.load(conn))?;
        if rows.len() < MAX_LISTED.into() {
            return Ok(rows);
        }
        // By an expression, so that no index on the merchant tempts a plan to read the whole table.
        let sql = format!("SELECT DISTINCT merchant_id || '' FROM {table} WHERE {is_news}");
        let select = Statement::<Text>::new(&sql, Vec::new()).planned_afresh();
        let merchants: Vec<String> = on_backend!(self.conn, conn => select.load(conn))?;
        unlisted.extend(merchants.iter().map(|id| MerchantId::from_stored(id)));
        Ok(Vec::new())
    }
}

fn keyed<K>(rows: &[(String, String)], key: fn(&str) -> K) -> Vec<(MerchantId, K)> {
    rows.iter().map(|(merchant, value)| (MerchantId::from_stored(merchant), key(value))).collect()
}
