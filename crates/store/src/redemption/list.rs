//! Finding orders, for people, for reports and for the expiry of holds.

use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::Bool;
use haggle_domain::redemption::{Redemption, RedemptionStatus, Sale};
use haggle_domain::{CustomerId, MerchantId, Named, OrderId, PromotionId};
use jiff::Timestamp;

use super::row::RedemptionRow;
use super::uses_with_orders;
use crate::columns::{Id, Instant, from_minor, from_text};
use crate::schema::{redemption_uses, redemptions};
use crate::{Error, Session};

/// Every part that is set must hold.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct RedemptionFilter {
    pub promotion_id: Option<PromotionId>,
    pub customer_id: Option<CustomerId>,
    pub status: Option<RedemptionStatus>,
}

/// One page of orders, newest first by the time and id columns of the table that has the index.
macro_rules! page {
    ($query:expr, $by:ident, $filter:expr, $now:expr, $after:expr, $limit:expr) => {{
        use redemptions::{expires_at, status};
        let mut query = $query.select(RedemptionRow::as_select()).into_boxed();
        if let Some(customer) = &$filter.customer_id {
            query = query.filter(redemptions::customer_id.eq(customer.as_str()));
        }
        let (held, now) = (status.eq(RedemptionStatus::Held.name()), Instant($now));
        query = match $filter.status {
            None => query,
            Some(RedemptionStatus::Held) => query.filter(held.and(expires_at.gt(now))),
            Some(expired @ RedemptionStatus::Expired) => {
                query.filter(status.eq(expired.name()).or(held.and(expires_at.le(now))))
            }
            Some(wanted) => query.filter(status.eq(wanted.name())),
        };
        if let Some((time, last)) = $after {
            let earlier = $by::redeemed_at.lt(Instant(*time)).or($by::order_id.lt(last.as_str()));
            query = query.filter($by::redeemed_at.le(Instant(*time))).filter(earlier);
        }
        query.order(($by::redeemed_at.desc(), $by::order_id.desc())).limit($limit.into())
    }};
}

impl Session<'_> {
    /// Newest first, after the order with this time and id.
    pub fn list_redemptions(
        &mut self,
        merchant: &MerchantId,
        filter: &RedemptionFilter,
        now: Timestamp,
        after: Option<&(Timestamp, OrderId)>,
        limit: u16,
    ) -> Result<Vec<Redemption>, Error> {
        let rows = if let Some(id) = filter.promotion_id {
            let own = uses_with_orders!()
                .filter(redemption_uses::merchant_id.eq(merchant.as_str()))
                .filter(redemption_uses::promotion_id.eq(Id(id.0)));
            page!(own, redemption_uses, filter, now, after, limit).load(self.conn)?
        } else {
            let own = redemptions::table.filter(redemptions::merchant_id.eq(merchant.as_str()));
            page!(own, redemptions, filter, now, after, limit).load(self.conn)?
        };
        rows.into_iter().map(|row| Ok(row.into_recorded()?.redemption)).collect()
    }

    /// Hands over each committed order that counts for a promotion, from one instant to before
    /// another, without holding them all in memory.
    pub fn sales(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
        (from, until): (Timestamp, Timestamp),
        mut take: impl FnMut(&Sale),
    ) -> Result<(), Error> {
        use redemption_uses::{order_id, redeemed_at};
        const PAGE: u16 = 10_000;
        let mut after = (Instant(from), String::new());
        loop {
            let mut rows = uses_with_orders!()
                .filter(redemption_uses::merchant_id.eq(merchant.as_str()))
                .filter(redemption_uses::promotion_id.eq(Id(id.0)))
                .filter(redeemed_at.ge(after.0).and(redeemed_at.lt(Instant(until))))
                .filter(redeemed_at.gt(after.0).or(order_id.gt(&after.1)))
                .filter(redemption_uses::counted)
                .filter(redemptions::status.eq(RedemptionStatus::Committed.name()))
                .order((redeemed_at, order_id))
                .limit(PAGE.into())
                .select((
                    (redeemed_at, order_id),
                    (redemptions::customer_id, redemptions::currency),
                    (redemption_uses::amount, redemptions::net_total),
                ))
                .load::<((Instant, String), (Option<String>, String), (i64, i64))>(self.conn)?;
            for ((at, _), (customer, currency), (discount, revenue)) in &rows {
                take(&Sale {
                    at: at.0,
                    customer_id: customer.as_deref().map(CustomerId::from_stored),
                    currency: from_text(currency)?,
                    discount: from_minor(*discount),
                    revenue: from_minor(*revenue),
                });
            }
            match rows.pop() {
                Some((last, ..)) if rows.len() + 1 == usize::from(PAGE) => after = last,
                _ => return Ok(()),
            }
        }
    }

    /// Holds that have run out and still count, oldest first: one merchant's, or everyone's.
    pub fn lapsed_holds(
        &mut self,
        merchant: Option<&MerchantId>,
        now: Timestamp,
        limit: u16,
    ) -> Result<Vec<(MerchantId, OrderId)>, Error> {
        // A literal, because neither database uses a partial index for a bound value.
        let mut lapsed = redemptions::table
            .filter(sql::<Bool>("status = 'HELD'"))
            .filter(redemptions::expires_at.le(Instant(now)))
            .into_boxed();
        if let Some(merchant) = merchant {
            // As an expression, so that SQLite does not prefer to walk all of the merchant's orders.
            lapsed = lapsed.filter(redemptions::merchant_id.concat("").eq(merchant.as_str()));
        }
        let page = lapsed.order(redemptions::expires_at).limit(limit.into());
        let rows =
            page.select((redemptions::merchant_id, redemptions::order_id))
                .load::<(String, String)>(self.conn)?;
        Ok(rows
            .iter()
            .map(|(merchant, order)| {
                (MerchantId::from_stored(merchant), OrderId::from_stored(order))
            })
            .collect())
    }
}
