//! What a promotion's orders came to, by day and currency.

use std::collections::{BTreeMap, HashSet};

use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::TimeZone;

use crate::CustomerId;
use crate::money::{Amount, Currency};

/// One committed order of a promotion, net of its refunds.
#[derive(Clone, Debug)]
pub struct Sale {
    pub at: Timestamp,
    pub customer_id: Option<CustomerId>,
    pub currency: Currency,
    pub discount: Amount,
    pub revenue: Amount,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReportRow {
    /// None in a total.
    pub date: Option<Date>,
    pub currency: Currency,
    pub orders: u64,
    pub customers: u64,
    pub discount: Amount,
    pub revenue: Amount,
}

#[derive(Clone, Debug)]
pub struct Report {
    pub zone: TimeZone,
    /// By day, then currency.
    pub days: Vec<ReportRow>,
    pub totals: Vec<ReportRow>,
}

type DayAndCurrency = (Option<Date>, &'static str);

pub struct ReportBuilder {
    zone: TimeZone,
    rows: BTreeMap<DayAndCurrency, (ReportRow, HashSet<CustomerId>)>,
}

impl ReportBuilder {
    /// Days are counted on the wall clock of `zone`.
    pub fn new(zone: TimeZone) -> Self {
        Self { zone, rows: BTreeMap::new() }
    }

    pub fn add(&mut self, sale: &Sale) {
        let currency = sale.currency;
        for date in [None, Some(self.zone.to_datetime(sale.at).date())] {
            let (row, customers) = self.rows.entry((date, currency.code())).or_insert_with(|| {
                let (discount, revenue) = (Amount::ZERO, Amount::ZERO);
                (
                    ReportRow { date, currency, orders: 0, customers: 0, discount, revenue },
                    HashSet::new(),
                )
            });
            row.orders += 1;
            row.customers +=
                u64::from(sale.customer_id.clone().is_some_and(|id| customers.insert(id)));
            row.discount = row.discount.saturating_add(sale.discount);
            row.revenue = row.revenue.saturating_add(sale.revenue);
        }
    }

    pub fn finish(self) -> Report {
        let (days, totals) =
            self.rows.into_values().map(|(row, _)| row).partition(|row| row.date.is_some());
        Report { zone: self.zone, days, totals }
    }
}
