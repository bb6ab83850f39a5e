//! Comparing each returned order with what its returns paid out, and with the ledger.

use std::collections::BTreeMap;

use diesel::prelude::*;
use diesel::sql_types::{BigInt, Text};
use haggle_domain::{MerchantId, OrderId, PromotionId};
use uuid::Uuid;

use super::Discrepancy;
use crate::columns::{Id, to_minor};
use crate::connection::on_backend;
use crate::schema::redemption_uses;
use crate::statement::{Statement, values};
use crate::{Error, Session};

/// What each one's row says that it has paid, and what its returns leave. One that was refunded since is left out.
const PAID: &str = "
    SELECT merchant_id, order_id, r.net_total, CAST(sum(coalesce(first_paid, 0) - amount) AS bigint)
    FROM order_returns JOIN redemptions r USING (merchant_id, order_id)
    WHERE priced_at = coalesce(r.repriced_at, r.redeemed_at) AND r.returned = '[]'
    GROUP BY merchant_id, order_id, r.net_total ORDER BY merchant_id, order_id";

impl Session<'_> {
    pub(super) fn wrong_returns(&mut self) -> Result<Vec<Discrepancy>, Error> {
        let paid = Statement::<(Text, Text, BigInt, BigInt)>::new(PAID, values![]);
        let paid: Vec<(String, String, i64, i64)> =
            on_backend!(self.conn, conn => paid.load(conn))?;
        let mut found = Vec::new();
        for (merchant, id, stored, left) in paid {
            let (merchant, id) = (MerchantId::from_stored(&merchant), OrderId::from_stored(&id));
            let order = match self.redemption(&merchant, &id) {
                Ok(Some(order)) => order.into_record(),
                Ok(None) | Err(Error::Undecodable(_)) => continue,
                Err(error) => return Err(error),
            };
            let mut compare = |promotion, what: &str, stored, actual| {
                found.extend((stored != actual).then(|| Discrepancy {
                    merchant_id: merchant.clone(),
                    promotion_id: PromotionId(promotion),
                    counter: format!("minor units {what} order {id}"),
                    stored,
                    actual,
                }));
            };
            compare(Uuid::nil(), "paid for", stored, left);
            compare(
                Uuid::nil(),
                "not waived of",
                to_minor(order.history.paid(&order.redemption)),
                left,
            );

            use redemption_uses::{amount, merchant_id, order_id, promotion_id};
            let rows = redemption_uses::table
                .filter(merchant_id.eq(merchant.as_str()).and(order_id.eq(id.as_str())));
            let rows = rows.select((promotion_id, amount)).load::<(Id, i64)>(self.conn)?;
            let mut uses: BTreeMap<_, _> =
                rows.into_iter().map(|(id, stored)| (id.0, (stored, 0))).collect();
            for used in order.history.granted(&order.redemption) {
                uses.entry(used.promotion_id.0).or_default().1 = to_minor(used.amount);
            }
            uses.into_iter()
                .for_each(|(id, (stored, actual))| compare(id, "counted for", stored, actual));
        }
        Ok(found)
    }
}
