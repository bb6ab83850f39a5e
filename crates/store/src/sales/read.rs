//! Reading the totals.

use std::collections::BTreeMap;
use std::ops::Range;

use diesel::prelude::*;
use diesel::sql_types::{BigInt, Text};
use haggle_domain::redemption::{PromotionSales, Sales};
use haggle_domain::{MerchantId, PromotionId};
use jiff::Timestamp;
use jiff::tz::TimeZone;
use uuid::Uuid;

use super::{DAY, QUARTER};
use crate::columns::{Id, Instant, capped_sum, from_bigint, from_json, from_minor, from_text, sql};
use crate::connection::on_backend;
use crate::schema::sales_totals;
use crate::statement::{Statement, values};
use crate::{Error, Session};

/// The whole days come from their own totals, and only the two ends from quarters of an hour. A
/// campaign would count its members' discounts a second time.
fn ranking() -> String {
    let (discount, revenue) = (capped_sum("discount"), capped_sum("revenue"));
    format!("
    SELECT promotion_id, currency, orders, discount, revenue, name FROM (
        SELECT *, row_number() OVER (PARTITION BY currency ORDER BY discount DESC, promotion_id) AS place
        FROM (
            SELECT promotion_id, currency, CAST(sum(orders) AS bigint) AS orders,
                {discount} AS discount, {revenue} AS revenue
            FROM (
                SELECT * FROM sales_totals WHERE merchant_id = $1 AND seconds = $2 AND starts_at >= $4 AND starts_at < $5
                UNION ALL
                SELECT * FROM sales_totals WHERE merchant_id = $1 AND seconds = $3 AND starts_at >= $5 AND starts_at < $6
                UNION ALL
                SELECT * FROM sales_totals WHERE merchant_id = $1 AND seconds = $2 AND starts_at >= $6 AND starts_at < $7
            ) AS stretches
            GROUP BY promotion_id, currency HAVING sum(orders) > 0
        ) AS sums
        WHERE (SELECT kind <> 'CAMPAIGN' FROM promotions WHERE merchant_id = $1 AND id = promotion_id)
    ) AS ranked
    JOIN promotions ON merchant_id = $1 AND id = promotion_id
    WHERE place <= $8 ORDER BY currency, place")
}

fn sales(currency: &str, orders: i64, discount: i64, revenue: i64) -> Result<Sales, Error> {
    Ok(Sales::new(
        from_text(currency)?,
        from_bigint(orders),
        from_minor(discount),
        from_minor(revenue),
    ))
}

impl Session<'_> {
    /// One promotion's sales or the merchant's, in stretches that each lie within a day of `zone`.
    pub fn sales_over_time(
        &mut self,
        merchant: &MerchantId,
        promotion: Option<PromotionId>,
        days: &Range<Timestamp>,
        zone: &TimeZone,
    ) -> Result<Vec<(Timestamp, Sales)>, Error> {
        use sales_totals::{currency, discount, orders, revenue, starts_at};
        let rows = sales_totals::table
            .filter(sales_totals::merchant_id.eq(merchant.as_str()))
            .filter(sales_totals::promotion_id.eq(Id(promotion.map_or(Uuid::nil(), |id| id.0))))
            .filter(sales_totals::seconds.eq(if zone.iana_name() == Some("UTC") {
                DAY
            } else {
                QUARTER
            }))
            .filter(starts_at.ge(Instant(days.start)).and(starts_at.lt(Instant(days.end))))
            .filter(orders.gt(0))
            .select((starts_at, currency, orders, discount, revenue))
            .load::<(Instant, String, i64, i64, i64)>(self.conn)?;
        rows.into_iter().map(|row| Ok((row.0.0, sales(&row.1, row.2, row.3, row.4)?))).collect()
    }

    /// The promotions that gave most, deleted ones too: so many in each currency.
    pub fn costliest_promotions(
        &mut self,
        merchant: &MerchantId,
        days: &Range<Timestamp>,
        limit: u16,
    ) -> Result<Vec<PromotionSales>, Error> {
        let midnight = |second: i64| {
            Timestamp::from_second(second - second.rem_euclid(DAY)).unwrap_or(days.end)
        };
        let first = midnight(days.start.as_second() + DAY - 1).min(days.end);
        let last = midnight(days.end.as_second()).max(first);
        let text = ranking();
        let ranking = Statement::<(sql::Id, Text, BigInt, BigInt, BigInt, Text)>::new(
            &text,
            values![merchant, QUARTER, DAY, days.start, first, last, days.end, i64::from(limit)],
        );
        let rows: Vec<(Id, String, i64, i64, i64, String)> =
            on_backend!(self.conn, conn => ranking.load(conn))?;
        let read =
            |(id, currency, orders, discount, revenue, name): (Id, String, _, _, _, String)| {
                let name = from_json::<BTreeMap<String, String>>(&name)?.into_iter().collect();
                Ok(PromotionSales::new(
                    PromotionId(id.0),
                    name,
                    sales(&currency, orders, discount, revenue)?,
                ))
            };
        rows.into_iter().map(read).collect()
    }
}
