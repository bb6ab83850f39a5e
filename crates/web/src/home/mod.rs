//! How it is going: what promotions have cost and brought, and which need looking at.

mod export;
mod outlook;

use axum::Router;
use axum::routing::get;
use haggle_app::{App, Error, MerchantReport, Permission, ReportRequest};
use haggle_domain::redemption::ReportRow;
use jiff::civil::Date;
use maud::{Markup, html};

use crate::layout::{empty, heading};
use crate::problem::Outcome;
use crate::promotions::list::first_promotion;
use crate::range::Days;
use crate::results::{NOT_READY, results};
use crate::visitor::Visitor;
use crate::words::{count, money};

const RANKED: usize = 8;

pub(crate) fn routes() -> Router<App> {
    Router::new()
        .route("/home", get(show))
        .route("/home/days.csv", get(export::days))
        .route("/home/promotions.csv", get(export::promotions))
}

async fn report(
    visitor: &Visitor,
    (first, last): (Date, Date),
) -> haggle_app::Result<MerchantReport> {
    let mut request = ReportRequest::default();
    (request.from, request.until, request.zone) =
        (Some(first), Some(last), Some(visitor.zone.clone()));
    visitor.app.report(&visitor.caller, Ok(request)).await
}

async fn show(visitor: Visitor) -> Outcome {
    let days = Days::asked(&visitor, visitor.zone.clone());
    let current = match report(&visitor, (days.first, days.last)).await {
        Err(Error::ReportsNotReady) => None,
        report => Some(report?),
    };
    let earlier = match days.previous().filter(|_| current.is_some()) {
        Some(period) => report(&visitor, period).await?.sales.totals,
        None => Vec::new(),
    };
    let may_list = visitor.may(Permission::PromotionList);
    let is_new = may_list && !visitor.app.has_ever_had_promotions(&visitor.caller).await?;
    let outlook = if may_list && !is_new {
        outlook::cards(&visitor).await?
    } else {
        html! {}
    };
    let controls = html! {
        (days.picker("/home"))
        details.menu {
            summary { "Export" }
            div.stack {
                a href=(days.link("/home/days.csv")) download { "By day (CSV)" }
                a href=(days.link("/home/promotions.csv")) download { "By promotion (CSV)" }
            }
        }
    };
    let body = html! {
        (heading(None, "Home", controls))
        div.stack {
            @if is_new { div.card { (first_promotion(&visitor)) } }
            @match &current {
                None => div.card { p { (NOT_READY) } },
                Some(report) if report.sales.totals.is_empty() => div.card {
                    (empty("No orders in this period", &format!("{}. Orders show here once your checkout has committed them.", days.in_words()), html! {}))
                },
                Some(report) => {
                    @for total in &report.sales.totals {
                        section.card {
                            div.card-head { h2 { "Sales in " (total.currency) } span.hint { (days.in_words()) } }
                            (results(&report.sales, total, &earlier, &days))
                        }
                    }
                }
            }
            div.columns {
                div.stack {
                    @if let Some(report) = &current { @for total in &report.sales.totals { (costliest(report, total)) } }
                }
                aside.stack aria-label="Outlook" { (outlook) }
            }
        }
    };
    Ok(visitor.page("Home", body))
}

fn costliest(report: &MerchantReport, total: &ReportRow) -> Markup {
    let currency = total.currency;
    let ranked: Vec<_> =
        report.promotions.iter().filter(|promotion| promotion.sales.currency == currency).collect();
    html! {
        @if let Some(top) = ranked.first() {
            section.card {
                h2 { "Costliest promotions" @if report.sales.totals.len() > 1 { " in " (currency) } }
                table {
                    thead { tr { th { "Promotion" } th.number { "Orders" } th.number.roomy { "Revenue" } th.number { "Discount" } } }
                    tbody {
                        @for promotion in ranked.iter().take(RANKED) {
                            tr {
                                td.main {
                                    a.name href={ "/promotions/" (promotion.promotion_id) } { (promotion.name.preferred()) }
                                    progress aria-hidden="true" value=(promotion.sales.discount.minor()) max=(top.sales.discount.minor().max(1)) {}
                                }
                                td.number { (count(promotion.sales.orders)) }
                                td.number.roomy { (money(currency, promotion.sales.revenue)) }
                                td.number { (money(currency, promotion.sales.discount)) }
                            }
                        }
                    }
                }
                p.hint {
                    "An order with two promotions counts for both."
                    @if ranked.len() > RANKED { " The export has the other " (count(ranked.len() - RANKED)) "." }
                }
            }
        }
    }
}
