//! What a cart got, and what it could still get.

use haggle_domain::cart::Cart;
use haggle_domain::pricing::Quote;
use maud::{Markup, html};

use crate::layout;
use crate::receipt::Receipt;

pub(super) fn card(cart: &Cart, quote: &Quote) -> Markup {
    let body = html! {
            (Receipt { quote, order: None, cart: Some(cart) }.table())
    @if quote.best_deal_unproven { p.hint { "This cart can be divided in too many ways to try them all, so a slightly better deal may exist." } }
        };
    layout::card("Receipt", body)
}

/// As a checkout would be told them, with the ids that it could offer.
pub(super) fn hints(quote: &Quote) -> Markup {
    let body = html! {
        ul.reasons {
            @for hint in &quote.hints {
                li {
                    strong { (hint.name.preferred()) }
                    small { (hint.message) }
                    @let ids = hint.product_ids.iter().chain(&hint.variant_ids).chain(&hint.group_ids);
                    span.ids { @for id in ids.take(8) { code { (id) } " " } }
                }
            }
        }
    };
    html! { @if !quote.hints.is_empty() { (layout::card("Within reach", body)) } }
}
