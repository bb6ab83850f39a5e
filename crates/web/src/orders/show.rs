//! One order: its receipt, its codes and what has happened to it.

use std::collections::BTreeMap;

use haggle_app::{OrderChange, OrderStory, Permission};
use haggle_domain::cart::Cart;
use haggle_domain::redemption::{RedemptionStatus, Refund};
use haggle_domain::text::list;
use haggle_domain::{Code, OrderId};
use maud::{Markup, html};

use super::list::status_badge;
use crate::layout::{card, heading, url};
use crate::links;
use crate::problem::{Outcome, path_id};
use crate::receipt::Receipt;
use crate::visitor::Visitor;
use crate::words::{money, zoned};

const NO_CART: &str =
    "Its cart is not kept, so lines show by their ids, and it cannot be priced again.";

pub(super) async fn show(visitor: Visitor) -> Outcome {
    let id: OrderId = path_id(visitor.exact("id"))?;
    let story = visitor.app.order_story(&visitor.caller, id.clone()).await?;
    let receipt =
        Receipt { quote: &story.order.quote, order: Some(&story.order), cart: story.cart.as_ref() };
    let name = format!("Order {id}");
    let title = html! { (name) " " (status_badge(&story.order, visitor.app.now())) };
    let playground = (story.cart.is_some() && visitor.may(Permission::QuoteCreate))
        .then(|| url("/playground", [("order", id.as_str())]));
    let actions = html! { @if let Some(page) = &playground { a.button href=(page) { "Open in the playground" } } };
    let body = html! {
        (heading(Some(("/orders", "Orders")), title, actions))
        div.columns {
            div.stack {
                @if let Some(words) = standing(&visitor, &story) { p.notice { (words) } }
                (card("Receipt", html! { (receipt.table()) @if story.cart.is_none() { p.hint { (NO_CART) } } }))
                (card("History", history(&visitor, &story, &receipt)))
            }
            aside.stack {
                (card("Customer", customer(&story)))
                (entered_codes(&story, playground.as_deref()))
            }
        }
    };
    Ok(visitor.page(&name, body))
}

/// What a status means for limits and codes, unless it is the usual one.
fn standing(visitor: &Visitor, story: &OrderStory) -> Option<String> {
    const GIVEN_BACK: &str = "It counts against no limit, and its single-use codes are free again.";
    let end = story.order.expires_at.map(|at| zoned(at, &visitor.zone)).unwrap_or_default();
    Some(match story.order.status {
        RedemptionStatus::Held => {
            format!("Its discounts are held until {end}, for the checkout to commit.")
        }
        RedemptionStatus::Expired => {
            format!("Its hold ran out before the checkout committed it. {GIVEN_BACK}")
        }
        RedemptionStatus::Released => format!("The checkout cancelled it. {GIVEN_BACK}"),
        RedemptionStatus::Committed if story.order.counts() => return None,
        RedemptionStatus::Committed => format!("All of it was returned. {GIVEN_BACK}"),
    })
}

fn customer(story: &OrderStory) -> Markup {
    html! {
        @match &story.order.customer_id {
            Some(id) => p { a href=(links::customer(id)) { (id) } },
            None => p.hint { "A guest, or a customer who has been erased." },
        }
        @if !story.aliases.is_empty() {
            ul.entries { @for alias in &story.aliases { li { small { "Also known as" } a href=(links::customer(alias)) { (alias) } } } }
        }
    }
}

/// Those that gave a discount, and those that the shopper entered in vain.
fn entered_codes(story: &OrderStory, playground: Option<&str>) -> Markup {
    let mut gave: BTreeMap<Code, Vec<&str>> = BTreeMap::new();
    for applied in &story.order.quote.applied {
        if let Some(code) = applied.code.as_deref().and_then(Code::entered) {
            gave.entry(code).or_default().push(applied.name.preferred());
        }
    }
    let is_unused =
        |code: &&Code| gave.keys().all(|used| used != *code && used.loose() != code.loose());
    let unused: Vec<_> = story.cart.iter().flat_map(Cart::codes).filter(is_unused).collect();
    let entry = |code: &Code, words: String| {
        html! { li { a.plain href=(links::code(code.as_str())) { code { (code) } } small { (words) } } }
    };
    let entries = html! {
        ul.entries {
            @for (code, names) in &gave { (entry(code, format!("Gave {}", list(names, "and")))) }
            @for code in &unused { (entry(code, "Entered, and gave nothing".into())) }
        }
        @if let Some(page) = playground.filter(|_| !unused.is_empty()) {
            p { a href={ (page) "#result" } { "See why, under today's promotions" } }
        }
    };
    html! { @if gave.len() + unused.len() > 0 { (card("Codes", entries)) } }
}

fn history(visitor: &Visitor, story: &OrderStory, receipt: &Receipt<'_>) -> Markup {
    let order = &story.order;
    let entry = |at, title: &str, detail: String| {
        html! { li { strong { (title) } small { (zoned(at, &visitor.zone)) } @if !detail.is_empty() { p { (detail) } } } }
    };
    let lapsed = order.expires_at.filter(|_| order.status == RedemptionStatus::Expired);
    html! {
        ol.timeline {
            @if let Some(at) = lapsed { (entry(at, "Hold ran out", String::new())) }
            @for (at, change) in &story.changes {
                @match change {
                    OrderChange::Redeemed => (entry(*at, "Redeemed", String::new())),
                    OrderChange::RedeemedAnew => (entry(*at, "Redeemed anew", String::new())),
                    OrderChange::Released => (entry(*at, "Released", String::new())),
                    OrderChange::Amended { id, discount_before, discount } => {
                        @let [before, after] = [discount_before, discount].map(|amount| money(order.quote.currency, *amount));
                        (entry(*at, "Amended", format!("The discount went from {before} to {after}. Reference: {id}")))
                    }
                    OrderChange::Refunded { id, refund, is_superseded } => {
                        @let what = if *is_superseded { "Before it was redeemed anew".into() } else { returned(refund, receipt) };
                        (entry(*at, &format!("Refunded {}", money(refund.currency, refund.amount())), format!("{what}. Reference: {id}")))
                    }
                    _ => {}
                }
            }
        }
    }
}

fn returned(refund: &Refund, receipt: &Receipt<'_>) -> String {
    const NAMED: usize = 10;
    let lines = refund.lines.iter().take(NAMED).map(|line| {
        let id = &line.returned.line_id;
        let index = receipt.quote.lines.iter().position(|priced| priced.id == *id);
        let name = index.map_or_else(|| id.to_string(), |index| receipt.line_name(index));
        format!("{} × {name}", line.returned.quantity)
    });
    let more = (refund.lines.len() > NAMED).then(|| format!("{} more", refund.lines.len() - NAMED));
    list(lines.chain(more), "and")
}
