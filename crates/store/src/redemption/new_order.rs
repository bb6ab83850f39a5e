//! Recording an order that has just been priced.
// The SQL function has as many arguments as an order has parts.
#![allow(clippy::too_many_arguments)]

use diesel::prelude::*;
use diesel::sql_types::{Array, BigInt, Binary, Integer, Nullable, Text};
use haggle_domain::promotion::Usage;
use haggle_domain::redemption::Redemption;
use haggle_domain::{CustomerId, MerchantId, Named, PromotionId};

use super::{Recorded, quote_json};
use crate::columns::{Id, Instant, from_bigint, from_minor, sql, to_bigint, to_minor};
use crate::connection::Connection;
use crate::{Counter, Error, Store};

define_sql_function! {
    /// Defined and explained in the PostgreSQL migration for redemptions.
    fn record_new_order(
        merchant: Text, revision: BigInt, order: Text, status: Text, customer: Nullable<Text>,
        currency: Text, quote: Text, cart_hash: Binary, total: BigInt, priced_at: sql::Instant,
        held_until: Nullable<sql::Instant>, promotion_ids: Array<sql::Id>, amounts: Array<BigInt>,
        single_use_codes: Array<Nullable<Text>>, per_customer_limits: Array<Nullable<Integer>>,
    ) -> Nullable<Array<BigInt>>;
}

impl Store {
    /// As [`Session::record_redemption`](crate::Session::record_redemption), in a transaction of its
    /// own, and only if the merchant's promotions are still at the revision that priced the order.
    pub fn record_priced_order(
        &self,
        merchant: &MerchantId,
        revision: u64,
        before: Option<&Recorded>,
        after: &Redemption,
        per_customer_limit: impl Fn(PromotionId) -> Option<u32>,
    ) -> Result<Vec<Counter>, Error> {
        if before.is_none() && self.url.sqlite_file().is_none() {
            return self.query(|session| match session.conn {
                Connection::Postgres(conn) => {
                    in_one_round_trip(conn, merchant, revision, after, per_customer_limit)
                }
                Connection::Sqlite(_) => {
                    Err(Error::unexpected("a PostgreSQL URL gave a SQLite connection"))
                }
            });
        }
        self.write(|session| {
            if session.revision(merchant)? != revision {
                return Err(Error::Contended);
            }
            session.record_redemption(merchant, before, after, per_customer_limit)
        })
    }
}

fn in_one_round_trip(
    conn: &mut PgConnection,
    merchant: &MerchantId,
    revision: u64,
    order: &Redemption,
    per_customer_limit: impl Fn(PromotionId) -> Option<u32>,
) -> Result<Vec<Counter>, Error> {
    let mut uses = order.uses();
    uses.sort_by_key(|used| used.promotion_id);
    let limit = |id| per_customer_limit(id).and_then(|limit| i32::try_from(limit).ok());
    let call = record_new_order(
        merchant.as_str(),
        to_bigint(revision),
        order.order_id.as_str(),
        order.status.name(),
        order.customer_id.as_ref().map(CustomerId::as_str),
        order.quote.currency.code(),
        quote_json::write(&order.quote)?,
        &order.cart_hash,
        to_minor(order.net_total()),
        Instant(order.redeemed_at),
        order.expires_at.map(Instant),
        uses.iter().map(|used| Id(used.promotion_id.0)).collect::<Vec<_>>(),
        uses.iter().map(|used| to_minor(used.amount)).collect::<Vec<_>>(),
        uses.iter().map(|used| used.code.as_deref()).collect::<Vec<_>>(),
        uses.iter().map(|used| limit(used.promotion_id)).collect::<Vec<_>>(),
    );
    let counters =
        diesel::select(call).get_result::<Option<Vec<i64>>>(conn)?.ok_or(Error::Contended)?;
    let counters =
        uses.iter().zip(counters.as_chunks().0).map(|(used, &[count, spent, version])| Counter {
            promotion_id: used.promotion_id,
            usage: Usage { count: from_bigint(count), spent: from_minor(spent) },
            version: from_bigint(version),
        });
    Ok(counters.collect())
}
