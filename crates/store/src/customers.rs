//! What is stored under a customer's id.

use std::collections::BTreeSet;
use std::ops::Range;

use diesel::prelude::*;
use diesel::sql_types::{BigInt, Nullable, Text};
use haggle_domain::{CustomerId, MerchantId, OrderId, PromotionId};
use jiff::Timestamp;

use crate::columns::{Id, from_bigint, from_json, sql};
use crate::connection::{Connection, on_backend};
use crate::statement::{Statement, values};
use crate::{Error, Session};

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CustomerOrders {
    pub orders: BTreeSet<OrderId>,
    /// The other ids on those orders.
    pub linked_ids: BTreeSet<CustomerId>,
}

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

    /// Every order that has the id, as its own or as an alias.
    pub fn orders_of_customer(
        &mut self,
        merchant: &MerchantId,
        customer: &CustomerId,
    ) -> Result<CustomerOrders, Error> {
        let orders = Statement::<(Text, Nullable<Text>, Nullable<Text>)>::new(
            "SELECT order_id, customer_id, aliases FROM redemptions WHERE merchant_id = $1 AND customer_id = $2 \
             UNION ALL SELECT order_id, customer_id, aliases FROM redemptions WHERE merchant_id = $1 \
                 AND order_id IN (SELECT order_id FROM customer_orders WHERE merchant_id = $1 AND customer_id = $2)",
            values![merchant, customer],
        );
        let rows: Vec<(String, Option<String>, Option<String>)> =
            on_backend!(self.conn, conn => orders.planned_afresh().load(conn))?;
        let mut found = CustomerOrders::default();
        for (order, id, aliases) in rows {
            let aliases: Vec<String> = aliases.as_deref().map_or(Ok(Vec::new()), from_json)?;
            found.orders.insert(OrderId::from_stored(&order));
            found
                .linked_ids
                .extend(id.iter().chain(&aliases).map(|id| CustomerId::from_stored(id)));
        }
        found.linked_ids.remove(customer);
        Ok(found)
    }

    /// Those with a rule that may have the id among its values, in any letter case.
    pub fn promotions_that_may_name(
        &mut self,
        merchant: &MerchantId,
        customer: &CustomerId,
    ) -> Result<Vec<PromotionId>, Error> {
        // SQL lowers only ASCII, and JSON escapes none of its letters and digits.
        let words = customer.as_str().split(|letter: char| !letter.is_ascii_alphanumeric());
        let word = words.max_by_key(|word| word.len()).unwrap_or_default().to_ascii_lowercase();
        let ids = Statement::<sql::Id>::new(
            "SELECT promotion_id FROM promotion_rules WHERE merchant_id = $1 AND deleted_at IS NULL \
                 AND lower(operands || coalesce(additions, '')) LIKE $2 \
             UNION SELECT id FROM promotions WHERE merchant_id = $1 AND deleted_at IS NULL \
                 AND lower(additions) LIKE $2 ORDER BY 1",
            values![merchant, format!("%{word}%")],
        );
        let ids: Vec<Id> = on_backend!(self.conn, conn => ids.planned_afresh().load(conn))?;
        Ok(ids.into_iter().map(|id| PromotionId(id.0)).collect())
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
        for table in ["outbox", "events"] {
            let erase = format!(
                "UPDATE {table} SET customer_id = NULL WHERE merchant_id = $1 AND customer_id = $2"
            );
            self.execute(&erase, values![merchant, customer])?;
        }
        self.drop_unused_counters(merchant, customer)
    }

    /// A counter that is not zero, or is locked, counts an order that has come in since. Waiting for
    /// that order could deadlock with it.
    pub fn drop_unused_counters(
        &mut self,
        merchant: &MerchantId,
        customer: &CustomerId,
    ) -> Result<(), Error> {
        const UNUSED: &str =
            "customer_usage WHERE merchant_id = $1 AND customer_id = $2 AND uses = 0";
        let lock = if matches!(self.conn, Connection::Postgres(_)) {
            "FOR UPDATE SKIP LOCKED"
        } else {
            ""
        };
        let delete = format!(
            "DELETE FROM {UNUSED} AND promotion_id IN (SELECT promotion_id FROM {UNUSED} {lock})"
        );
        self.execute(&delete, values![merchant, customer]).map(drop)
    }
}
