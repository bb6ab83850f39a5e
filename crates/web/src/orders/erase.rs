//! Forgetting a customer, and saying what is left of them.

use haggle_app::{Erasure, Permission};
use haggle_domain::{CustomerId, Faults};
use maud::{Markup, html};

use crate::form::Form;
use crate::layout::{card, heading, url};
use crate::links;
use crate::posted::Posted;
use crate::problem::{Outcome, path_id};
use crate::visitor::Visitor;
use crate::words::counted;

pub(super) async fn ask(visitor: Visitor) -> Outcome {
    let id: CustomerId = path_id(visitor.query.get("id"))?;
    let (linked, back) =
        (visitor.app.linked_ids(&visitor.caller, &id).await?, links::customer(&id));
    let mut form = Form::default();
    form.set_flag("with_aliases", true);
    let body = html! {
        div.narrow-page {
            (heading(Some((&back, id.as_str())), "Erase this customer?", html! {}))
            form.card method="post" action=(url("/customers/erase", [("id", id.as_str())])) {
                (visitor.form_tokens())
                p {
                    "The id " strong { (id) } " and their carts are removed for good. The amounts of their orders stay, "
                    "their limits start afresh, and codes that are only for them are disabled."
                }
                @if !linked.is_empty() {
                    p { "Their orders also have these ids:" }
                    (ids(&linked))
                    (form.check("with_aliases", "Erase these too", "Also from the orders of anyone else who shares one."))
                }
                div.buttons { button.danger { "Erase for good" } a.button href=(back) { "Cancel" } }
            }
        }
    };
    Ok(visitor.page("Erase this customer?", body))
}

/// The answer is a page, since a redirect would have to put what is left in an address.
pub(super) async fn erase(Posted(visitor, form): Posted) -> Outcome {
    let id = visitor.query.get("id").parse().map_err(|cause| Faults::one("id", cause));
    let with_aliases = form.flag("with_aliases");
    let Erasure { orders, linked_ids, rules, .. } =
        visitor.app.erase(&visitor.caller, id, with_aliases).await?;
    let left = if with_aliases { Vec::new() } else { linked_ids };
    let body = html! {
        div.narrow-page {
            (heading(visitor.may(Permission::RedemptionView).then_some(("/orders", "Orders")), "Erased", html! {}))
            div.stack {
                p.notice.good role="status" {
                    "The id is gone from " (counted(orders, "order")) "." @if left.is_empty() && rules.is_empty() { " Nothing else names this customer." }
                }
                @if !left.is_empty() { (card("These ids are still on their orders", ids(&left))) }
                @if !rules.is_empty() {
                    (card("These rules still name them", html! {
                        ul.entries { @for rule in &rules { li { a href={ "/promotions/" (rule.promotion_id) } { "A promotion's rule on " (rule.attribute) } } } }
                    }))
                }
            }
        }
    };
    Ok(visitor.page("Erased", body))
}

fn ids(ids: &[CustomerId]) -> Markup {
    html! { ul.entries { @for id in ids { li { a href=(links::customer(id)) { (id) } } } } }
}
