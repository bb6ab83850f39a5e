//! A sample of what a merchant's carts look like.

use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::Text;
use haggle_domain::MerchantId;
use haggle_domain::cart::Cart;
use jiff::Timestamp;

use super::cart_json;
use crate::columns::Instant;
use crate::schema::order_carts;
use crate::{Error, Session};

impl Session<'_> {
    /// The latest kept carts since an instant, newest first. One of over 32 KiB (some 300 lines) is
    /// cut short and so left out, which bounds what this reads.
    pub fn latest_carts(
        &mut self,
        merchant: &MerchantId,
        since: Timestamp,
        limit: u16,
    ) -> Result<Vec<Cart>, Error> {
        let texts = order_carts::table
            .filter(order_carts::merchant_id.eq(merchant.as_str()))
            .filter(order_carts::priced_at.ge(Instant(since)))
            .order(order_carts::priced_at.desc())
            .limit(limit.into())
            .select(sql::<Text>("substr(cart, 1, 32768)"))
            .load::<String>(self.conn)?;
        Ok(texts.iter().filter_map(|json| cart_json::read(json).ok()).collect())
    }
}
