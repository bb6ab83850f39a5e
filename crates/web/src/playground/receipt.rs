//! What a cart got, and what it could still get.

use haggle_domain::cart::{Cart, Goods};
use haggle_domain::pricing::{Applied, Quote};
use haggle_domain::text::list;
use maud::{Markup, html};

use crate::layout;
use crate::words::{count, money};

fn name_of(cart: &Cart, line: usize) -> &str {
    match cart.lines().get(line).map(|line| &line.goods) {
        Some(Goods::Shipping { .. }) => "Shipping",
        Some(Goods::Item { product_id, .. }) if !product_id.is_empty() => product_id,
        _ => "item",
    }
}

pub(super) fn card(cart: &Cart, quote: &Quote) -> Markup {
    let amount = |amount| count(quote.currency.format(amount));
    let mut shares = vec![Vec::new(); quote.lines.len()];
    for applied in &quote.applied {
        for share in &applied.shares {
            shares[share.line].push((applied.name.preferred(), share.amount));
        }
    }
    let body = html! {
        table.receipt {
            tbody {
                @for (index, (priced, shares)) in quote.lines.iter().zip(shares).enumerate() {
                    tr {
                        td { @if !priced.is_shipping { (priced.quantity) " × " } (name_of(cart, index)) }
                        td.number { (amount(priced.subtotal)) }
                    }
                    @for (name, share) in shares { tr.share { td { (name) } td.number { "−" (amount(share)) } } }
                }
            }
            tfoot {
                tr { th scope="row" { "Before discounts" } td.number { (amount(quote.subtotal() + quote.shipping_subtotal())) } }
                @for applied in &quote.applied {
                    tr.saving {
                        th scope="row" { (applied.name.preferred()) @if let Some(code) = &applied.code { " " code { (code) } } (sets(cart, applied)) }
                        td.number { "−" (amount(applied.amount)) }
                    }
                }
                tr.total { th scope="row" { "Total" } td.number { (money(quote.currency, quote.total())) } }
            }
        }
        @if quote.best_deal_unproven { p.hint { "This cart can be divided in too many ways to try them all, so a slightly better deal may exist." } }
    };
    layout::card("Receipt", body)
}

fn sets(cart: &Cart, applied: &Applied) -> Markup {
    html! {
        @for set in &applied.sets {
            @let units = set.lines.iter().map(|set_line| format!("{} {}{}", set_line.quantity, name_of(cart, set_line.line), if set_line.paid { " at full price" } else { "" }));
            small { (count(set.count)) " × set of " (list(units, "and")) }
        }
    }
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
