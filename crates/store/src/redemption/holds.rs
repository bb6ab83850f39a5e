//! Finding the holds that have run out.

use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::Bool;
use haggle_domain::{MerchantId, OrderId};
use jiff::Timestamp;

use super::OrderKey;
use crate::columns::Instant;
use crate::schema::redemptions;
use crate::statement::values;
use crate::{Error, Session};

/// A literal, because neither database uses a partial index for a bound value.
macro_rules! lapsed {
    ($now:expr) => {
        redemptions::table
            .filter(sql::<Bool>("status = 'HELD'"))
            .filter(redemptions::expires_at.le(Instant($now)))
    };
}

impl Session<'_> {
    pub fn merchants_with_lapsed_holds(
        &mut self,
        now: Timestamp,
    ) -> Result<Vec<MerchantId>, Error> {
        // As an expression, so that SQLite does not prefer an index that leads with the merchant.
        let merchants = lapsed!(now).select(redemptions::merchant_id.concat("")).distinct();
        let mut ids = merchants.load::<String>(self.conn)?;
        // Servers that sweep at once then lock their rows in one order.
        ids.sort_unstable();
        Ok(ids.iter().map(|id| MerchantId::from_stored(id)).collect())
    }

    /// One merchant's, each with its end, oldest first.
    pub fn lapsed_holds_after(
        &mut self,
        merchant: &MerchantId,
        now: Timestamp,
        after: Option<&OrderKey>,
        limit: u16,
    ) -> Result<Vec<OrderKey>, Error> {
        let (time, last) =
            after.map_or((Timestamp::UNIX_EPOCH, ""), |(time, id)| (*time, id.as_str()));
        self.load_order_keys(
            "SELECT expires_at, order_id FROM redemptions \
             WHERE merchant_id = $1 AND status = 'HELD' AND (expires_at, order_id) > ($2, $3) \
                 AND expires_at <= $4 ORDER BY expires_at, order_id LIMIT $5",
            values![merchant, time, last, now, i64::from(limit)],
        )
    }

    /// Holds that have run out and still count, oldest first: one merchant's, or everyone's.
    pub fn lapsed_holds(
        &mut self,
        merchant: Option<&MerchantId>,
        now: Timestamp,
        limit: u16,
    ) -> Result<Vec<(MerchantId, OrderId)>, Error> {
        if let Some(merchant) = merchant {
            let lapsed = self.lapsed_holds_after(merchant, now, None, limit)?;
            return Ok(lapsed.into_iter().map(|(_, order)| (merchant.clone(), order)).collect());
        }
        let page = lapsed!(now).order(redemptions::expires_at).limit(limit.into());
        let rows: Vec<(String, String)> =
            page.select((redemptions::merchant_id, redemptions::order_id)).load(self.conn)?;
        let read = |(merchant, order): &(String, String)| {
            (MerchantId::from_stored(merchant), OrderId::from_stored(order))
        };
        Ok(rows.iter().map(read).collect())
    }
}
