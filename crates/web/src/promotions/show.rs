//! One promotion: its results, its orders, its history and its codes.

use axum::body::Body;
use axum::extract::Path;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::{IntoResponse, Redirect};
use haggle_app::{CodeOrder, Error, PageRequest, Permission, RedemptionFilter};
use haggle_domain::money::Amount;
use haggle_domain::promotion::{Event, HistoryEntry, Promotion, Trigger};
use haggle_domain::redemption::{Redemption, Report, ReportRow};
use haggle_domain::{Named, PromotionId};
use jiff::ToSpan;
use jiff::civil::Date;
use jiff::tz::TimeZone;
use maud::{Markup, html};

use super::{actions, list, summary};
use crate::chart;
use crate::form::{Form, Reader};
use crate::layout::{badge, card, empty, figures, heading, url};
use crate::problem::{Outcome, path_id};
use crate::visitor::{Posted, Visitor};
use crate::words::{count, counted, label, moment, money};

const PERIODS: [(&str, i16); 3] = [("30 days", 30), ("90 days", 90), ("12 months", 365)];

pub(super) async fn show(visitor: Visitor, Path(id): Path<String>) -> Outcome {
    page(&visitor, path_id(&id)?, &Form::default()).await
}

async fn page(visitor: &Visitor, id: PromotionId, code_form: &Form) -> Outcome {
    let (app, caller) = (&visitor.app, &visitor.caller);
    let promotion = app.get_promotion(caller, id).await?;
    let (definition, here) = (&promotion.definition, format!("/promotions/{id}"));
    let zone = definition.schedule.zone();
    let days = PERIODS
        .iter()
        .map(|(_, days)| *days)
        .find(|days| days.to_string() == visitor.query.get("days"))
        .unwrap_or(30);
    let today = zone.to_datetime(app.now()).date();
    let period = (today.saturating_sub((days - 1).days()), today);
    let report = match app.promotion_sales(caller, id, Some(period.0), Some(period.1)).await {
        Err(Error::ReportsNotReady) => None,
        report => Some(report?),
    };
    let history = app
        .promotion_history(
            caller,
            id,
            &PageRequest { size: 15, token: visitor.query.get("page").into() },
        )
        .await?;
    let codes = app.count_codes(caller, id).await?;
    let filter = Ok(RedemptionFilter { promotion_id: Some(id), ..Default::default() });
    let orders = match visitor.may(Permission::RedemptionView) {
        true => Some(app.list_redemptions(caller, filter, &PageRequest::first(8)).await?.items),
        false => None,
    };

    let title =
        html! { (definition.name.preferred()) " " (badge(promotion.status(app.now()).name())) };
    let buttons = html! {
        (actions::buttons(visitor, &promotion, &here, "plain"))
        @if visitor.may(Permission::PromotionDelete) {
            (visitor.post_button(&format!("{here}/delete"), "Delete", "danger", Some("Delete this promotion and its codes? Past orders are kept.")))
        }
    };
    let body = html! {
        (heading(Some(("/promotions", "Promotions")), title, buttons))
        div.columns.aside-first {
            div.stack {
                section.card {
                    div.card-head {
                        h2 { "Results" }
                        nav.tabs aria-label="Period" {
                            @for (text, own) in PERIODS {
                                a href=(url(&here, [("days", &*own.to_string())])) aria-current=[(own == days).then_some("page")] { (text) }
                            }
                        }
                    }
                    @match &report {
                        Some(report) => (results(report, period)),
                        None => p { "Older orders are still being added up. Look again in a minute." },
                    }
                }
                @if let Some(orders) = orders { (card("Recent redemptions", recent(&orders, id, &zone))) }
                (card("History", html! { (timeline(&history.items, &zone)) (visitor.pager(&[], &history.next_token)) }))
            }
            aside.stack {
                (card("What it does", summary::summary(definition)))
                (card("Used so far", html! {
                    div.usage { (list::usage(&promotion)) }
                    p.hint { a href={ "/simulate?promotions=" (id) } { "See what it would have cost on past orders" } }
                }))
                @if definition.trigger() == Trigger::Code { (card("Single-use codes", pool(visitor, &promotion, codes, code_form))) }
            }
        }
    };
    Ok(visitor.page(definition.name.preferred(), body))
}

fn results(report: &Report, period: (Date, Date)) -> Markup {
    let series = |total: &ReportRow, value: fn(&ReportRow) -> u64| -> Vec<_> {
        report
            .days
            .iter()
            .filter(|row| row.currency == total.currency)
            .filter_map(|row| Some((row.date?, value(row))))
            .collect()
    };
    html! {
        @if report.totals.is_empty() {
            (empty("No orders in this period", "Orders show here once a checkout redeems this promotion.", html! { a.button href="/playground" { "Try it in the playground" } }))
        }
        @for total in &report.totals {
            (figures(&[
                ("Orders", count(total.orders)),
                ("Discount given", money(total.currency, total.discount)),
                ("Revenue", money(total.currency, total.revenue)),
            ]))
            div.charts {
                (chart::by_day("Orders", period, &series(total, |row| row.orders), count))
                (chart::by_day("Discount", period, &series(total, |row| row.discount.minor()), |minor| money(total.currency, Amount::from_minor(minor))))
            }
        }
    }
}

fn recent(orders: &[Redemption], id: PromotionId, zone: &TimeZone) -> Markup {
    let discount = |order: &Redemption| {
        order.quote.applied.iter().filter(|a| a.promotion_id == id).map(|a| a.amount).sum()
    };
    html! {
        @if orders.is_empty() { p.hint { "Nobody has used it yet." } } @else {
            table {
                thead { tr { th { "Order" } th { "Status" } th.number { "Discount" } } }
                tbody {
                    @for order in orders {
                        tr {
                            td { (order.order_id) small { (moment(order.redeemed_at, zone)) @if let Some(who) = &order.customer_id { " · " (who) } } }
                            td { (badge(order.status.name())) }
                            td.number { (money(order.quote.currency, discount(order))) }
                        }
                    }
                }
            }
        }
    }
}

fn timeline(entries: &[HistoryEntry], zone: &TimeZone) -> Markup {
    html! {
        ol.timeline {
            @for entry in entries {
                li {
                    strong { (label(entry.event.name())) }
                    small { (moment(entry.at, zone)) " · " (entry.actor) }
                    @for change in entry.changes.iter().filter(|_| entry.event != Event::Created) {
                        p {
                            (label(&change.field)) ": "
                            @if !change.before.is_empty() { del { (change.before) } " " }
                            @if change.after.is_empty() { "removed" } @else { ins { (change.after) } }
                        }
                    }
                }
            }
        }
    }
}

fn pool(visitor: &Visitor, promotion: &Promotion, codes: u64, form: &Form) -> Markup {
    let action = format!("/promotions/{}/codes", promotion.id);
    let controls = html! {
        div.grid.narrow {
            (form.field("count", "How many").number().placeholder("e.g. 100"))
            (form.field("prefix", "Prefix (optional)").placeholder("e.g. VIP-"))
        }
    };
    html! {
        @if codes == 0 { p.hint { "Give each customer a code of their own, which works for one order." } }
        @else { p { (counted(codes, "code")) " · " a href=(action) download { "Download as CSV" } } }
        @if visitor.may(Permission::PromotionUpdate) && promotion.check_editable(visitor.app.now()).is_ok() {
            form.stack method="post" action=(action) {
                (visitor.csrf()) (form.with_notice(controls))
                button data-busy="Generating…" { "Generate codes" }
            }
        }
    }
}

pub(super) async fn generate_codes(
    Path(id): Path<String>,
    Posted(visitor, mut form): Posted,
) -> Outcome {
    let id = path_id(&id)?;
    let order = CodeOrder {
        count: Reader::new(&form).whole("count").unwrap_or_default(),
        prefix: form.get("prefix").into(),
        length: 0,
    };
    let generate = async {
        let mut progress = visitor.app.generate_codes(&visitor.caller, id, &order).await?;
        while progress.recv().await.transpose()?.is_some() {}
        Ok(())
    };
    match generate.await {
        Ok(()) => Ok(Redirect::to(&format!("/promotions/{id}?done=codes")).into_response()),
        Err(error) => {
            Ok((form.refuse(error, str::to_owned)?, page(&visitor, id, &form).await?)
                .into_response())
        }
    }
}

pub(super) async fn download_codes(visitor: Visitor, Path(id): Path<String>) -> Outcome {
    let rows = visitor.app.export_codes(&visitor.caller, path_id(&id)?, None).await?;
    let headers = [
        (CONTENT_TYPE, "text/csv; charset=utf-8"),
        (CONTENT_DISPOSITION, r#"attachment; filename="codes.csv""#),
    ];
    Ok((headers, Body::from_stream(rows)).into_response())
}
