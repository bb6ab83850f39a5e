//! The home page's numbers, for a spreadsheet.

use axum::response::Response;
use haggle_app::csv_row;
use haggle_domain::redemption::Sales;

use super::report;
use crate::layout::{CSV, download};
use crate::problem::Outcome;
use crate::range::Days;
use crate::visitor::Visitor;
use crate::words::zone_name;

pub(super) async fn days(visitor: Visitor) -> Outcome {
    let days = Days::asked(&visitor, visitor.zone.clone());
    let report = report(&visitor, (days.first, days.last)).await?.sales;
    let rows = report.days.iter().map(|row| {
        let date = row.date.map(|date| date.to_string()).unwrap_or_default();
        let sales = Sales::new(row.currency, row.orders, row.discount, row.revenue);
        ([date, zone_name(&days.zone).to_owned()], sales)
    });
    Ok(file("sales", &days, ["date", "time_zone"], rows))
}

pub(super) async fn promotions(visitor: Visitor) -> Outcome {
    let days = Days::asked(&visitor, visitor.zone.clone());
    let ranked = report(&visitor, (days.first, days.last)).await?.promotions;
    let rows = ranked.iter().map(|promotion| {
        (
            [promotion.name.preferred().to_owned(), promotion.promotion_id.to_string()],
            promotion.sales,
        )
    });
    Ok(file("promotions", &days, ["promotion", "promotion_id"], rows))
}

fn file(
    name: &str,
    days: &Days,
    keys: [&str; 2],
    rows: impl Iterator<Item = ([String; 2], Sales)>,
) -> Response {
    // Excel reads names as UTF-8 only after this mark.
    let mut text = String::from('\u{feff}');
    text += &csv_row(keys.into_iter().chain(["currency", "orders", "discount", "revenue"]));
    for (keys, Sales { currency, orders, discount, revenue, .. }) in rows {
        let (discount, revenue) = (currency.format(discount), currency.format(revenue));
        let numbers = [currency.to_string(), orders.to_string(), discount, revenue];
        text += &csv_row(keys.iter().chain(&numbers).map(String::as_str));
    }
    download(CSV, &format!("{name}-{}-{}.csv", days.first, days.last), text)
}
