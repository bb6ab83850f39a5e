//! What orders came to. All but the count of customers is read from running totals.

use std::ops::Range;

use haggle_domain::redemption::{PromotionSales, Report, ReportBuilder};
use haggle_domain::{Faults, MerchantId, PromotionId};
use haggle_store::{Backlog, Session};
use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::TimeZone;

use crate::promotions::find;
use crate::{App, Caller, ListItem, Permission, Result};

/// Promotions in each currency.
const MAX_RANKED: u16 = 1_000;
/// For the ranking, within what a gRPC client takes.
const MAX_RANKING_BYTES: usize = 2 << 20;

/// Both days are included. Without one, the report goes as far as there are orders.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReportRequest {
    pub from: Option<Date>,
    pub until: Option<Date>,
    /// In which days are counted. Default: UTC.
    pub zone: Option<TimeZone>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MerchantReport {
    /// It counts no customers.
    pub sales: Report,
    /// By currency, and then by falling discount. A campaign's members are here, and it is not.
    pub promotions: Vec<PromotionSales>,
}

fn instants(
    from: Option<Date>,
    until: Option<Date>,
    zone: &TimeZone,
) -> Result<Range<Timestamp>, Faults> {
    if from.zip(until).is_some_and(|(from, until)| until < from) {
        return Err(Faults::one("until", "must not be before from"));
    }
    let start_of = |day: Date| zone.to_timestamp(day.into()).ok();
    let start = from.map_or(Some(Timestamp::UNIX_EPOCH), start_of).unwrap_or(Timestamp::MAX);
    Ok(start..until.and_then(|day| start_of(day.tomorrow().ok()?)).unwrap_or(Timestamp::MAX))
}

/// A promotion's days are those of its own time zone.
fn days_of(
    session: &mut Session<'_>,
    merchant: &MerchantId,
    id: PromotionId,
    from: Option<Date>,
    until: Option<Date>,
) -> Result<(TimeZone, Range<Timestamp>)> {
    let zone = find(session, merchant, id)?.definition.schedule.zone();
    let days = instants(from, until, &zone)?;
    Ok((zone, days))
}

impl App {
    /// All of the merchant's committed orders, net of refunds.
    pub async fn report(
        &self,
        caller: &Caller,
        request: Result<ReportRequest, Faults>,
    ) -> Result<MerchantReport> {
        let merchant = caller.require(Permission::PromotionView)?;
        let ReportRequest { from, until, zone } = request?;
        let zone = zone.unwrap_or(TimeZone::UTC);
        let days = instants(from, until, &zone)?;
        self.bring_totals_up_to_date(&merchant).await?;
        let bytes_of = self.bytes_of();
        let read = self.read_ledger(merchant, move |session, merchant| {
            let sales = session.sales_over_time(&merchant, None, &days, &zone)?;
            let (mut promotions, mut bytes) =
                (session.costliest_promotions(&merchant, &days, MAX_RANKED)?, 0);
            promotions.retain(|promotion| {
                bytes += bytes_of(ListItem::Sales(promotion));
                bytes <= MAX_RANKING_BYTES
            });
            Ok(MerchantReport { sales: Report::of_sales(zone, sales), promotions })
        });
        read.await
    }

    /// [`Self::promotion_report`] with no count of customers, and so at a cost that does not grow
    /// with the orders.
    pub async fn promotion_sales(
        &self,
        caller: &Caller,
        id: PromotionId,
        from: Option<Date>,
        until: Option<Date>,
    ) -> Result<Report> {
        let merchant = caller.require(Permission::PromotionView)?;
        self.bring_totals_up_to_date(&merchant).await?;
        let read = self.read_ledger(merchant, move |session, merchant| {
            let (zone, days) = days_of(session, &merchant, id, from, until)?;
            let sales = session.sales_over_time(&merchant, Some(id), &days, &zone)?;
            Ok(Report::of_sales(zone, sales))
        });
        read.await
    }

    /// Both days are included, and are counted in the promotion's time zone.
    pub async fn promotion_report(
        &self,
        caller: &Caller,
        id: PromotionId,
        from: Option<Date>,
        until: Option<Date>,
    ) -> Result<Report> {
        let merchant = caller.require(Permission::PromotionView)?;
        let read = self.read_ledger(merchant, move |session, merchant| {
            let (zone, days) = days_of(session, &merchant, id, from, until)?;
            let mut report = ReportBuilder::new(zone);
            session.sales(&merchant, id, (days.start, days.end), |sale| report.add(sale))?;
            Ok(report.finish())
        });
        read.await
    }

    async fn bring_totals_up_to_date(&self, merchant: &MerchantId) -> Result<()> {
        self.catch_up(merchant, Backlog::UntalliedOrders, |session, merchant| {
            session.tally_orders(merchant)
        })
        .await?;
        self.file_outbox(merchant).await
    }
}
