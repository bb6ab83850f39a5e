//! One promotion: its results, its orders, its campaign or members, its history and its codes.

use axum::extract::Path;
use axum::http::StatusCode;
use axum::response::{Html, IntoResponse};
use haggle_app::{Error, PageRequest, Permission, RedemptionFilter};
use haggle_domain::PromotionId;
use haggle_domain::money::Amount;
use haggle_domain::promotion::{Kind, Promotion, Trigger};
use haggle_domain::redemption::{History, OrderRecord, Redemption};
use haggle_domain::text::list;
use maud::{Markup, html};

use super::actions;
use super::describing::standing::{Standings, campaigns_of, in_words, usage};
use super::describing::{history, rows, summary, warnings};
use crate::codes::forms::generator;
use crate::form::Form;
use crate::layout::{card, empty, heading};
use crate::links;
use crate::orders::list::status_badge;
use crate::problem::{Outcome, path_id};
use crate::range::Days;
use crate::results::{NOT_READY, results};
use crate::visitor::Visitor;
use crate::words::{count, counted, money, zoned};

const MAX_MEMBERS: usize = 200;

pub(super) async fn show(visitor: Visitor, Path(id): Path<String>) -> Outcome {
    page(visitor, path_id(&id)?, &Form::default()).await
}

pub(crate) async fn page(mut visitor: Visitor, id: PromotionId, code_form: &Form) -> Outcome {
    visitor.path = format!("/promotions/{id}");
    let visitor = &visitor;
    let promotion = match visitor.app.get_promotion(&visitor.caller, id).await {
        Err(Error::NotFound(_)) => return deleted(visitor, id).await,
        promotion => promotion?,
    };
    let (definition, here) = (&promotion.definition, &visitor.path);
    let campaign = campaigns_of(visitor, std::slice::from_ref(&promotion)).await?.pop();
    let standings =
        Standings::of(visitor, &Vec::from_iter(campaign.iter().chain([&promotion]).cloned()))
            .await?;
    let title = html! { (definition.name.preferred()) " " (standings.badge(&promotion)) };
    let buttons = html! {
        @if visitor.may(Permission::QuoteCreate) { a.button href={ "/playground?promotion=" (id) } { "Try it" } }
        @for button in actions::buttons(visitor, &promotion, here, "") { (button) }
        @if visitor.may(Permission::PromotionDelete) {
            (visitor.post_button(&format!("{here}/delete"), "Delete", "danger", Some("Delete this promotion and its codes? Past orders are kept.")))
        }
    };
    let body = html! {
        (heading(Some(("/promotions", "Promotions")), title, buttons))
        @if let Some(why) = standings.surprise(&promotion) { p.notice.caution { "It gives no discount now, because it " (in_words(why)) "." } }
        @for warning in warnings::of_stored(visitor, &promotion).await? { p.notice.caution { (warnings::in_words(&warning)) } }
        div.columns.aside-first {
            div.stack {
                @if definition.kind == Kind::Campaign { (members(visitor, id).await?) }
                @if definition.holdout_percent.is_some() { (super::lift::section(visitor, id).await?) }
                (report(visitor, &promotion).await?)
                @if visitor.may(Permission::RedemptionView) { (recent(visitor, &promotion).await?) }
                (history::section(visitor, id, &definition.schedule.zone()).await?)
            }
            aside.stack {
                (card("What it does", summary::summary(definition)))
                @if !definition.metadata.is_empty() {
                    (card("Labels", html! { ul.entries { @for (key, value) in &definition.metadata { li { small { (key) } (value) } } } }))
                }
                @if let Some(campaign) = &campaign { (card("Its campaign", membership(&standings, campaign))) }
                (card("Used so far", html! {
                    div.usage { (usage(&promotion)) }
                    p.hint { a href={ "/simulate?promotions=" (id) } { "See what it would have cost on past orders" } }
                }))
                @if definition.trigger() == Trigger::Code { (pool(visitor, &promotion, code_form).await?) }
            }
        }
    };
    Ok(visitor.page(definition.name.preferred(), body))
}

/// Orders and reports still link to it. One that never was has no history either.
async fn deleted(visitor: &Visitor, id: PromotionId) -> Outcome {
    let (title, history) =
        ("This promotion was deleted", history::section(visitor, id, &visitor.zone).await?);
    let body = html! {
        div.narrow-page {
            (heading(Some(("/promotions", "Promotions")), title, html! {}))
            div.stack {
                p.notice {
                    "It gives no discount, and its codes are gone. The orders that got it keep their discounts. "
                    @if visitor.may(Permission::RedemptionView) { a href={ "/orders?promotion=" (id) } { "See those orders" } }
                }
                (history)
            }
        }
    };
    Ok((StatusCode::NOT_FOUND, visitor.page(title, body)).into_response())
}

async fn report(visitor: &Visitor, promotion: &Promotion) -> haggle_app::Result<Markup> {
    let (id, days) = (promotion.id, Days::asked(visitor, promotion.definition.schedule.zone()));
    let sales = visitor.app.promotion_sales(&visitor.caller, id, Some(days.first), Some(days.last));
    let report = match sales.await {
        Err(Error::ReportsNotReady) => None,
        report => Some(report?),
    };
    Ok(html! {
        section.card {
            div.card-head { h2 { "Results" } (days.picker(&visitor.path)) }
            @match &report {
                None => p { (NOT_READY) },
                Some(report) if report.totals.is_empty() => {
                    (empty("No orders in this period", "Orders show here once a checkout redeems this promotion.", html! {}))
                }
                Some(report) => {
                    @for total in &report.totals { (results(report, total, &[], &days)) }
                    p.hint { (days.in_words()) " · " span aria-live="polite" { a href=(days.link(&format!("{}/customers", visitor.path))) data-in-place { "Count its customers" } } }
                }
            }
        }
    })
}

/// This reads every order of the period, so it is done only when someone asks.
pub(super) async fn count_customers(visitor: Visitor, Path(id): Path<String>) -> Outcome {
    let (app, caller, id) = (&visitor.app, &visitor.caller, path_id(&id)?);
    let days =
        Days::asked(&visitor, app.get_promotion(caller, id).await?.definition.schedule.zone());
    let totals = app.promotion_report(caller, id, Some(days.first), Some(days.last)).await?.totals;
    let each = totals.iter().map(|total| match totals.len() {
        1 => counted(total.customers, "customer"),
        _ => format!("{} in {}", counted(total.customers, "customer"), total.currency),
    });
    let words = if totals.is_empty() { "No customers".into() } else { list(each, "and") };
    Ok(Html(html! { strong { (words) } ", not counting guests" }.into_string()).into_response())
}

async fn members(visitor: &Visitor, id: PromotionId) -> haggle_app::Result<Markup> {
    let mut ids = visitor.app.campaign_members(&visitor.caller, id).await?;
    let unshown = ids.split_off(ids.len().min(MAX_MEMBERS)).len();
    let members = visitor.app.get_promotions(&visitor.caller, ids).await?;
    Ok(html! {
        section.card.flush {
            div.toolbar {
                h2 { "Its promotions" }
                @if visitor.may(Permission::PromotionCreate) { a.more href={ "/promotions/new?campaign=" (id) } { "Add a promotion" } }
            }
            @if members.is_empty() { (empty("No promotions yet", "A campaign gives no discount of its own.", html! {})) }
            @else { (rows::brief_table(visitor, &members).await?) }
            @if unshown > 0 { p.toolbar.hint { "And " (count(unshown)) " more." } }
        }
    })
}

fn membership(standings: &Standings, campaign: &Promotion) -> Markup {
    html! {
        p { a href={ "/promotions/" (campaign.id) } { (campaign.definition.name.preferred()) } " " (standings.badge(campaign)) }
        div.usage { (usage(campaign)) }
        p.hint { "Its code, dates and limits hold for this promotion too." }
    }
}

async fn recent(visitor: &Visitor, promotion: &Promotion) -> haggle_app::Result<Markup> {
    let (id, zone) = (promotion.id, promotion.definition.schedule.zone());
    let filter = Ok(RedemptionFilter { promotion_id: Some(id), ..Default::default() }.into());
    let latest =
        visitor.app.list_orders(&visitor.caller, filter, &PageRequest::first(8)).await?.items;
    let discount = |order: &Redemption, history: &History| -> Amount {
        history
            .granted(order)
            .iter()
            .filter(|used| used.promotion_id == id)
            .map(|used| used.amount)
            .sum()
    };
    Ok(html! {
        section.card {
            div.card-head { h2 { "Recent redemptions" } @if !latest.is_empty() { a.more href={ "/orders?promotion=" (id) } { "See all" } } }
            @if latest.is_empty() { p.hint { "Nobody has used it yet." } } @else {
                table {
                    thead { tr { th { "Order" } th { "Status" } th.number { "Discount" } } }
                    tbody {
                        @for OrderRecord { redemption: order, history, .. } in &latest {
                            tr {
                                td {
                                    a.name href=(links::order(&order.order_id)) { (order.order_id) }
                                    small { (zoned(order.redeemed_at, &zone)) @if let Some(who) = &order.customer_id { " · " (who) } }
                                }
                                td { (status_badge(order, history, visitor.app.now())) }
                                td.number { (money(order.quote.currency, discount(order, history))) }
                            }
                        }
                    }
                }
            }
        }
    })
}

async fn pool(visitor: &Visitor, promotion: &Promotion, form: &Form) -> haggle_app::Result<Markup> {
    let size = visitor.app.count_codes(&visitor.caller, promotion.id).await?;
    let path = format!("{}/codes", visitor.path);
    let body = html! {
        @if size == 0 { p.hint { "Give each customer a code of their own, which works for one order." } }
        @else { p { a href={ (path) "/list" } { (counted(size, "code")) } " · " a href=(path) download { "Download all as CSV" } } }
        @let generator = generator(visitor, promotion, form);
        @if !generator.0.is_empty() { (generator) p.hint { a href={ (path) "/list#import" } { "Import codes from a file" } } }
    };
    Ok(card("Single-use codes", body))
}
