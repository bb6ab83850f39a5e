//! What orders add up to, for the reports whose cost does not grow with them.

use std::collections::BTreeMap;

use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::{Report, ReportRow};
use crate::PromotionId;
use crate::money::{Amount, Currency};
use crate::text::Localized;

/// Committed orders in one currency, net of refunds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sales {
    pub currency: Currency,
    /// Those that were not returned in full.
    pub orders: u64,
    pub discount: Amount,
    /// What they paid, after every discount.
    pub revenue: Amount,
}

impl Sales {
    pub fn new(currency: Currency, orders: u64, discount: Amount, revenue: Amount) -> Self {
        Self { currency, orders, discount, revenue }
    }
}

/// The orders that one promotion applied to, with its own part of their discount.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PromotionSales {
    pub promotion_id: PromotionId,
    pub name: Localized,
    pub sales: Sales,
}

impl PromotionSales {
    pub fn new(promotion_id: PromotionId, name: Localized, sales: Sales) -> Self {
        Self { promotion_id, name, sales }
    }
}

impl Report {
    /// Adds up stretches of time that each lie within one day of `zone`. It counts no customers.
    pub fn of_sales(
        zone: TimeZone,
        stretches: impl IntoIterator<Item = (Timestamp, Sales)>,
    ) -> Self {
        let mut rows = BTreeMap::new();
        for (start, Sales { currency, orders, discount, revenue }) in stretches {
            for date in [None, Some(zone.to_datetime(start).date())] {
                let row = rows.entry((date, currency.code())).or_insert(ReportRow {
                    date,
                    currency,
                    orders: 0,
                    customers: 0,
                    discount: Amount::ZERO,
                    revenue: Amount::ZERO,
                });
                row.orders = row.orders.saturating_add(orders);
                row.discount = row.discount.saturating_add(discount);
                row.revenue = row.revenue.saturating_add(revenue);
            }
        }
        let (days, totals) = rows.into_values().partition(|row| row.date.is_some());
        Self { zone, days, totals }
    }
}
