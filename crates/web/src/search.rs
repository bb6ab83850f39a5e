//! The one search box: orders, customers, codes and promotions.

use axum::response::{IntoResponse, Redirect};
use haggle_app::{Matches, Permission, PromotionSearch};
use haggle_domain::promotion::{Promotion, Status};
use haggle_domain::{Code, CustomerId};
use maud::{Markup, html};

use crate::codes::table::table_with_promotions;
use crate::layout::{empty, heading, url};
use crate::orders::list::table as order_table;
use crate::problem::Outcome;
use crate::visitor::Visitor;
use crate::{links, promotions};

const PROMOTIONS: u16 = 8;
const ADVICE: &str = "Enter an order's id, a customer's id or e-mail address, or a code, whole or as it \
    starts. Any part of a promotion's name will do.";

pub(crate) async fn show(visitor: Visitor) -> Outcome {
    let text = visitor.query.get("q");
    let matches = visitor.app.look_up(&visitor.caller, text).await?;
    let named = promotions_named(&visitor, text).await?;
    if let Some(page) = sole_match(&matches, &named, text) {
        return Ok(Redirect::to(&page).into_response());
    }
    let Matches { records: orders, customers, codes, .. } = &matches;
    let code_table = table_with_promotions(&visitor, codes).await?;
    let customer_list = html! {
        ul.entries.padded { @for customer in customers { li { a.name href=(links::customer(customer)) { (customer) } } } }
    };
    let title = if text.is_empty() { "Search".into() } else { format!("Results for “{text}”") };
    let body = html! {
        (heading(None, &title, html! {}))
        div.stack {
            (section("Orders", orders.len(), order_table(&visitor, orders)))
            (section("Customers", customers.len(), customer_list))
            (section("Codes", codes.len(), code_table))
            @if !named.is_empty() {
                section.card.flush {
                    div.toolbar { h2 { "Promotions" } a.more href=(url("/promotions", [("q", text)])) { "Open in the list" } }
                    (promotions::describing::rows::brief_table(&visitor, &named).await?)
                }
            }
            @if orders.len() + customers.len() + codes.len() + named.len() == 0 {
                div.card { (empty(if text.is_empty() { "What are you looking for?" } else { "Nothing matches that search" }, ADVICE, html! {})) }
            }
        }
    };
    Ok(visitor.page(&title, body))
}

/// Archived ones come last: a customer may well ask about last year's sale.
async fn promotions_named(visitor: &Visitor, text: &str) -> haggle_app::Result<Vec<Promotion>> {
    let (app, caller, mut found) = (&visitor.app, &visitor.caller, Vec::new());
    if let (Ok(id), true) = (text.parse(), visitor.may(Permission::PromotionView)) {
        found = app.get_promotions(caller, vec![id]).await?;
    }
    for status in [None, Some(Status::Archived)] {
        if !text.is_empty()
            && visitor.may(Permission::PromotionList)
            && found.len() < PROMOTIONS.into()
        {
            let search = PromotionSearch { status, text: text.into(), ..Default::default() };
            found.extend(app.search_promotions(caller, search, 0, PROMOTIONS).await?);
        }
    }
    found.truncate(PROMOTIONS.into());
    Ok(found)
}

/// The page of the only thing that was found, if it was asked for by its whole id.
fn sole_match(matches: &Matches, named: &[Promotion], text: &str) -> Option<String> {
    match (&matches.orders[..], &matches.customers[..], &matches.codes[..], named) {
        ([order], [], [], []) if order.order_id.as_str() == text => {
            Some(links::order(&order.order_id))
        }
        ([], [customer], [], []) if text.parse::<CustomerId>().is_ok_and(|id| id == *customer) => {
            Some(links::customer(customer))
        }
        ([], [], [code], [] | [_])
            if named.iter().all(|promotion| promotion.id == code.promotion_id)
                && Code::entered(text).and_then(|code| code.loose()) == code.code.loose() =>
        {
            Some(links::code(code.code.as_str()))
        }
        _ => None,
    }
}

fn section(title: &str, found: usize, body: Markup) -> Markup {
    html! {
        @if found > 0 {
            section.card.flush {
                div.toolbar { h2 { (title) } @if found == Matches::MAX { span.hint { "The first " (found) ". Type more to narrow them down." } } }
                (body)
            }
        }
    }
}
