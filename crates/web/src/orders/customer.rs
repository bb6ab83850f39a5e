//! One customer's orders and codes, and forgetting them.

use axum::response::{IntoResponse, Redirect};
use haggle_app::{PageRequest, Permission, RedemptionFilter};
use haggle_domain::{CustomerId, Faults};
use maud::html;

use super::list::table;
use crate::codes::table::table_with_promotions;
use crate::layout::{empty, heading, url};
use crate::posted::Posted;
use crate::problem::{Outcome, path_id};
use crate::visitor::Visitor;

const ERASE: &str = "Erase this customer? Their id and their carts are removed for good. The amounts of \
    their orders stay, their limits start afresh, and codes that are only for them are disabled.";

pub(super) async fn show(visitor: Visitor) -> Outcome {
    let (app, caller, query) = (&visitor.app, &visitor.caller, &visitor.query);
    let id: CustomerId = path_id(query.get("id"))?;
    let filter = RedemptionFilter { customer_id: Some(id.clone()), ..Default::default() };
    let request = PageRequest { size: 25, token: query.get("page").into() };
    let orders = app.list_redemptions(caller, Ok(filter), &request).await?;
    let own_codes = match visitor.may(Permission::PromotionView) {
        true => app.customer_codes(caller, id.clone()).await?,
        false => Vec::new(),
    };
    let code_table = table_with_promotions(&visitor, &own_codes).await?;
    let erase = html! {
        @if visitor.may(Permission::RedemptionWrite) && orders.items.len() + own_codes.len() > 0 {
            (visitor.post_button(&url("/customers/erase", [("id", id.as_str())]), "Erase customer", "danger", Some(ERASE)))
        }
    };
    let body = html! {
        (heading(Some(("/orders", "Orders")), id.as_str(), erase))
        div.stack {
            @if !own_codes.is_empty() { section.card.flush { div.toolbar { h2 { "Codes for this customer only" } } (code_table) } }
            section.card.flush {
                div.toolbar { h2 { "Their orders" } }
                @if orders.items.is_empty() {
                    (empty("No orders", "No order has this id as its customer, or as an alias.", html! {}))
                } @else { (table(&visitor, &orders.items)) }
            }
        }
        (visitor.pager(&["id"], &orders.next_token))
    };
    Ok(visitor.page(id.as_str(), body))
}

pub(super) async fn erase(Posted(visitor, _): Posted) -> Outcome {
    let id = visitor.query.get("id").parse().map_err(|cause| Faults::one("id", cause));
    visitor.app.erase_customer(&visitor.caller, id).await?;
    let next = if visitor.may(Permission::RedemptionView) { "/orders" } else { "/search" };
    Ok(Redirect::to(&format!("{next}?done=erase")).into_response())
}
