//! The carts that orders keep.

use diesel::prelude::*;
use diesel::sql_types::Text;
use haggle_domain::cart::Cart;
use haggle_domain::redemption::Redemption;
use haggle_domain::{MerchantId, OrderId};
use jiff::Timestamp;

use super::{OrderKey, cart_json};
use crate::columns::{Instant, sql};
use crate::connection::on_backend;
use crate::schema::order_carts;
use crate::statement::{Statement, values};
use crate::{Error, Session};

impl Session<'_> {
    pub fn kept_cart(
        &mut self,
        merchant: &MerchantId,
        order: &Redemption,
    ) -> Result<Option<Cart>, Error> {
        let key = (merchant.as_str(), Instant(order.redeemed_at), order.order_id.as_str());
        let json =
            order_carts::table.find(key).select(order_carts::cart).get_result::<String>(self.conn);
        json.optional()?.as_deref().map(cart_json::read).transpose().map_err(Error::undecodable)
    }

    /// The carts of committed orders in the order in which they were priced, from after one of them
    /// to before an instant. One that this release cannot read is None.
    pub fn kept_carts(
        &mut self,
        merchant: &MerchantId,
        after: &OrderKey,
        until: Timestamp,
        limit: u16,
    ) -> Result<Vec<(OrderKey, Option<Cart>)>, Error> {
        let page = Statement::<(sql::Instant, Text, Text)>::new(
            "SELECT priced_at, order_id, cart FROM order_carts c \
             WHERE merchant_id = $1 AND (priced_at, order_id) > ($2, $3) AND priced_at < $4 \
                 AND (SELECT status = 'COMMITTED' AND coalesce(repriced_at, redeemed_at) = c.priced_at \
                     FROM redemptions r WHERE r.merchant_id = $1 AND r.order_id = c.order_id) \
             ORDER BY priced_at, order_id LIMIT $5",
            values![merchant, after.0, &after.1, until, i64::from(limit)],
        );
        let rows: Vec<(Instant, String, String)> = on_backend!(self.conn, conn => page.load(conn))?;
        let read = |(at, id, json): (Instant, String, String)| {
            ((at.0, OrderId::from_stored(&id)), cart_json::read(&json).ok())
        };
        Ok(rows.into_iter().map(read).collect())
    }

    /// Drops some of those from before an instant, and says whether there may be more.
    pub fn prune_carts(&mut self, merchant: &MerchantId, before: Timestamp) -> Result<bool, Error> {
        const BATCH: u16 = 2_000;
        let prune = Statement::<()>::new(
            "DELETE FROM order_carts WHERE merchant_id = $1 AND priced_at <= (SELECT max(priced_at) FROM ( \
                 SELECT priced_at FROM order_carts WHERE merchant_id = $1 AND priced_at < $2 \
                 ORDER BY priced_at LIMIT $3) AS oldest)",
            values![merchant, before, i64::from(BATCH)],
        );
        Ok(on_backend!(self.conn, conn => prune.execute(conn))? >= BATCH.into())
    }

    pub fn has_carts_from_before(
        &mut self,
        merchant: &MerchantId,
        before: Timestamp,
    ) -> Result<bool, Error> {
        let of_merchant = order_carts::table.filter(order_carts::merchant_id.eq(merchant.as_str()));
        let old = of_merchant.filter(order_carts::priced_at.lt(Instant(before)));
        Ok(diesel::select(diesel::dsl::exists(old)).get_result(self.conn)?)
    }
}
