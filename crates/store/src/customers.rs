//! What is stored under a customer's id.

use std::ops::Range;

use diesel::prelude::*;
use diesel::sql_types::BigInt;
use haggle_domain::{CustomerId, MerchantId, OrderId, PromotionId};
use jiff::Timestamp;

use crate::columns::from_bigint;
use crate::connection::on_backend;
use crate::statement::{Statement, values};
use crate::{Error, Session};

impl Session<'_> {
    /// How many of the customer's orders within a period count against a promotion, but for one.
    pub fn customer_uses_within(
        &mut self,
        merchant: &MerchantId,
        customer: &CustomerId,
        promotion: PromotionId,
        period: Range<Timestamp>,
        except: Option<&OrderId>,
    ) -> Result<u64, Error> {
        let count = Statement::<BigInt>::new(
            "SELECT count(*) FROM ( \
                 SELECT order_id FROM redemptions WHERE merchant_id = $1 AND customer_id = $2 \
                     AND redeemed_at >= $4 AND redeemed_at < $5 AND repriced_at IS NULL \
                 UNION ALL \
                 SELECT order_id FROM customer_orders WHERE merchant_id = $1 AND customer_id = $2 \
                     AND priced_at >= $4 AND priced_at < $5 \
             ) AS own WHERE order_id <> $6 AND (SELECT counted FROM redemption_uses u \
                 WHERE u.merchant_id = $1 AND u.order_id = own.order_id AND u.promotion_id = $3)",
            values![
                merchant,
                customer,
                promotion,
                period.start,
                period.end,
                except.map_or("", OrderId::as_str)
            ],
        );
        Ok(from_bigint(on_backend!(self.conn, conn => count.get_result(conn))?))
    }

    /// Removes the id from all but orders, which must have lost it already.
    pub fn erase_customer(
        &mut self,
        merchant: &MerchantId,
        customer: &CustomerId,
    ) -> Result<(), Error> {
        self.disown_codes(merchant, customer)?;
        // So that no event is between the outbox and its table.
        self.lock_event_stream(merchant)?;
        for sql in [
            "UPDATE outbox SET customer_id = NULL WHERE merchant_id = $1 AND customer_id = $2",
            "UPDATE events SET customer_id = NULL WHERE merchant_id = $1 AND customer_id = $2",
            // One that is not zero counts an order that has come in since.
            "DELETE FROM customer_usage WHERE merchant_id = $1 AND customer_id = $2 AND uses = 0",
        ] {
            let erase = Statement::<()>::new(sql, values![merchant, customer]);
            on_backend!(self.conn, conn => erase.execute(conn))?;
        }
        Ok(())
    }
}
