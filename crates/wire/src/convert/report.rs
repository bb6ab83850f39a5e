//! Reports.

use haggle_app::{MerchantReport, ReportRequest};
use haggle_domain::redemption::{PromotionSales, Report, ReportRow};
use haggle_domain::time::{parse_date, parse_time_zone};
use haggle_domain::{Faults, PromotionId};
use haggle_proto as pb;

use super::{write_count, write_text, write_texts};

pub fn read_request(request: &pb::GetReportRequest) -> Result<ReportRequest, Faults> {
    let (mut read, mut faults) = (ReportRequest::default(), Faults::default());
    let given = |text: &str| !text.trim().is_empty();
    for (day, field, text) in
        [(&mut read.from, "from", &request.from), (&mut read.until, "until", &request.until)]
    {
        *day = given(text).then(|| faults.check(field, parse_date(text))).flatten();
    }
    if given(&request.time_zone) {
        read.zone = faults.check("time_zone", parse_time_zone(&request.time_zone));
    }
    faults.or(read)
}

pub fn write(MerchantReport { sales, promotions, .. }: &MerchantReport) -> pb::Report {
    let row = |row: &ReportRow| pb::report::Row {
        date: write_text(row.date),
        currency: row.currency.to_string(),
        orders: write_count(row.orders),
        discount: row.currency.format(row.discount),
        revenue: row.currency.format(row.revenue),
    };
    pb::Report {
        time_zone: sales.zone.iana_name().unwrap_or("UTC").to_owned(),
        days: sales.days.iter().map(row).collect(),
        totals: sales.totals.iter().map(row).collect(),
        promotions: promotions.iter().map(write_row).collect(),
    }
}

pub fn write_for_promotion(id: PromotionId, report: &Report) -> pb::PromotionReport {
    let row = |row: &ReportRow| pb::promotion_report::Row {
        date: write_text(row.date),
        currency: row.currency.to_string(),
        orders: write_count(row.orders),
        customers: write_count(row.customers),
        discount: row.currency.format(row.discount),
        revenue: row.currency.format(row.revenue),
    };
    pb::PromotionReport {
        promotion_id: id.to_string(),
        time_zone: report.zone.iana_name().unwrap_or("UTC").to_owned(),
        days: report.days.iter().map(row).collect(),
        totals: report.totals.iter().map(row).collect(),
    }
}

pub(super) fn write_row(
    PromotionSales { promotion_id, name, sales, .. }: &PromotionSales,
) -> pb::report::PromotionRow {
    pb::report::PromotionRow {
        promotion_id: promotion_id.to_string(),
        name: write_texts(name),
        currency: sales.currency.to_string(),
        orders: write_count(sales.orders),
        discount: sales.currency.format(sales.discount),
        revenue: sales.currency.format(sales.revenue),
    }
}
