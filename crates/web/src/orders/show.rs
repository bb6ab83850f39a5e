//! One order: its receipt, its codes and what has happened to it.

use std::collections::BTreeMap;

use haggle_app::{OrderStory, Permission};

use haggle_domain::OrderId;
use haggle_domain::redemption::RedemptionStatus;
use haggle_domain::text::list;
use maud::{Markup, html};

use super::findings;
use super::history::timeline;
use super::list::{is_all_back, status_badge};
use crate::layout::{card, heading, url};
use crate::links;
use crate::problem::{Outcome, path_id};
use crate::receipt::Receipt;
use crate::visitor::Visitor;
use crate::words::{money, zoned};

const NO_CART: &str = "Its cart is not kept, so lines show by their ids, and it cannot be priced again or returned here.";

pub(super) async fn show(visitor: Visitor) -> Outcome {
    let id: OrderId = path_id(visitor.exact("id"))?;
    let story = visitor.app.order_story(&visitor.caller, id.clone()).await?;
    let receipt =
        Receipt { quote: &story.order.quote, order: Some(&story.order), cart: story.cart.as_ref() };
    let name = format!("Order {id}");
    let title =
        html! { (name) " " (status_badge(&story.order, &story.history, visitor.app.now())) };
    let playground = (story.cart.is_some() && visitor.may(Permission::QuoteCreate))
        .then(|| url("/playground", [("order", id.as_str())]));
    let can_come_back = story.order.status == RedemptionStatus::Committed
        && story.cart.as_ref().is_some_and(|cart| !cart.lines().is_empty())
        && story.order.counts();
    let actions = html! {
        @if can_come_back && visitor.may(Permission::RedemptionWrite) {
            a.button href=(url("/orders/return", [("id", id.as_str())])) { "Return or exchange" }
        }
        @if let Some(page) = &playground { a.button href=(page) { "Open in the playground" } }
    };
    let body = html! {
        (heading(Some(("/orders", "Orders")), title, actions))
        div.columns {
            div.stack {
                @if let Some(words) = standing(&visitor, &story) { p.notice { (words) } }
                (card("Receipt", html! { (receipt.table()) (after_returns(&story)) @if story.cart.is_none() { p.hint { (NO_CART) } } }))
                (card("History", timeline(&visitor, &story, &receipt).await?))
            }
            aside.stack {
                (findings::card(&visitor, &story).await?)
                (card("Customer", customer(&story)))
                (entered_codes(&story))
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
        RedemptionStatus::Committed if !is_all_back(&story.order, &story.history) => return None,
        RedemptionStatus::Committed => format!("All of it was returned. {GIVEN_BACK}"),
    })
}

fn after_returns(story: &OrderStory) -> Markup {
    let (history, currency) = (&story.history, story.order.quote.currency);
    html! {
        @if history.returns.is_some() {
            p.hint {
                "This is what the shopper has kept. They have paid " (money(currency, history.paid(&story.order))) " for it"
                @if history.waived().is_zero() { "." } @else {
                    ", since " (money(currency, history.waived())) " is waived. While it is, the order keeps the codes and uses that it had."
                }
            }
        }
    }
}

fn customer(story: &OrderStory) -> Markup {
    html! {
        @match &story.order.customer_id {
            Some(id) => p { a href=(links::customer(id)) { (id) } },
            None if story.aliases.is_empty() => p.hint { "A guest, or a customer who has been erased." },
            None => p.hint { "Their own id has been erased, and the ids below have not." },
        }
        @if !story.aliases.is_empty() {
            ul.entries { @for alias in &story.aliases { li { small { "Also known as" } a href=(links::customer(alias)) { (alias) } } } }
        }
    }
}

/// Those that gave a discount, and what the shopper was told of the others.
fn entered_codes(story: &OrderStory) -> Markup {
    let (quote, mut gave) = (&story.order.quote, BTreeMap::<_, Vec<_>>::new());
    for applied in &quote.applied {
        if let Some(code) = &applied.code {
            gave.entry(code).or_default().push(applied.name.preferred());
        }
    }
    let refused = quote.rejected.iter().filter_map(|it| Some((it.code.as_ref()?, it)));
    let refused: Vec<_> = refused.filter(|(code, _)| !gave.contains_key(code)).collect();
    let entry = |code: &str, words: String| {
        html! { li { a.plain href=(links::code(code)) { code { (code) } } small { (words) } } }
    };
    let lead = match story.history.returns {
        Some(_) => "It gives nothing on what was kept:",
        None => "Entered, and gave nothing. The shopper was told:",
    };
    let entries = html! {
        ul.entries {
            @for (code, names) in &gave { (entry(code, format!("Gave {}", list(names, "and")))) }
            @for (code, why) in &refused {
                (entry(code, format!("{lead} “{}”", why.message)))
            }
        }
    };
    html! { @if gave.len() + refused.len() > 0 { (card("Codes", entries)) } }
}
