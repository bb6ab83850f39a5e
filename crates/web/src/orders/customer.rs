//! One customer's orders and codes.

use haggle_app::{PageRequest, Permission, RedemptionFilter};
use haggle_domain::CustomerId;
use maud::html;

use super::list::table;
use crate::codes::table::table_with_promotions;
use crate::layout::{empty, heading, url};

use crate::problem::{Outcome, path_id};
use crate::visitor::Visitor;

pub(super) async fn show(visitor: Visitor) -> Outcome {
    let (app, caller, query) = (&visitor.app, &visitor.caller, &visitor.query);
    let id: CustomerId = path_id(query.get("id"))?;
    let filter = RedemptionFilter { customer_id: Some(id.clone()), ..Default::default() };
    let request = PageRequest { size: 25, token: query.get("page").into() };
    let orders = app.list_orders(caller, Ok(filter.into()), &request).await?;
    let own_codes = match visitor.may(Permission::PromotionView) {
        true => app.customer_codes(caller, id.clone()).await?,
        false => Vec::new(),
    };
    let code_table = table_with_promotions(&visitor, &own_codes).await?;
    let erase = html! {
        @if visitor.may(Permission::RedemptionWrite) && orders.items.len() + own_codes.len() > 0 {
            a.button.danger href=(url("/customers/erase", [("id", id.as_str())])) { "Erase customer" }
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
