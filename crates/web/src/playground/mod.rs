//! Building a cart, and seeing what it would get and why.

mod cart_form;
mod fitting;
mod passing_facts;
mod reasons;
mod receipt;
mod verdict;
mod view;

use axum::response::{Html, IntoResponse};
use haggle_app::{Permission, Trial};
use haggle_domain::cart::Cart;
use haggle_domain::pricing::TermsOf;
use haggle_domain::promotion::Promotion;
use haggle_domain::{Faults, OrderId};
use maud::{Markup, html};

use crate::form::Form;
use crate::posted::Asked;
use crate::problem::{Outcome, Problem, path_id};
use crate::suggestions::vocabulary;
use crate::visitor::Visitor;
use crate::words::{count, money};

/// With `?promotion=`, a cart that fits it; with `?order=`, that order's; else an example.
pub(crate) async fn show(visitor: Visitor) -> Outcome {
    visitor.caller.require(Permission::QuoteCreate)?;
    let (known, tried) = (vocabulary(&visitor).await, tried(&visitor, &visitor.query).await?);
    let (mut form, mut result) = (fitting::example(&known), view::no_receipt_yet());
    if let Some(order) = visitor.query.text("order") {
        result = open_order(&visitor, path_id(&order)?, &mut form).await?;
    } else if let Some(first) = tried.first() {
        form = fitting::cart_for(&tried, &known, visitor.app.now());
        form.set("promotion", first.id);
        match price_form(&visitor, &form, &tried).await {
            Ok(priced) => result = priced,
            Err(error) => _ = form.refuse(error, str::to_owned)?,
        }
    }
    view::page(&visitor, &form, tried.first(), &known, result).await
}

pub(crate) async fn price(Asked(visitor, mut form): Asked) -> Outcome {
    visitor.caller.require(Permission::QuoteCreate)?;
    let tried = tried(&visitor, &form).await?;
    let priced = price_form(&visitor, &form, &tried).await;
    // The script asks for the result alone, as the cart is typed.
    if visitor.query.flag("live") {
        let unfinished = |error| html! { p.notice { "This cart cannot be priced yet. " (Problem::from(error).message) } };
        return Ok(Html(priced.unwrap_or_else(unfinished).into_string()).into_response());
    }
    let (status, result) = match priced {
        Ok(result) => (Default::default(), result),
        Err(error) => (form.refuse(error, str::to_owned)?, html! {}),
    };
    let known = vocabulary(&visitor).await;
    Ok((status, view::page(&visitor, &form, tried.first(), &known, result).await?).into_response())
}

/// The promotion that these values name, and those that must be live with it.
async fn tried(visitor: &Visitor, values: &Form) -> Result<Vec<Promotion>, Problem> {
    let Some(id) = values.text("promotion") else { return Ok(Vec::new()) };
    Ok(visitor.app.promotions_to_try(&visitor.caller, path_id(&id)?).await?)
}

/// Prices the kept cart itself, since the form cannot hold every detail of every cart.
async fn open_order(visitor: &Visitor, id: OrderId, form: &mut Form) -> Result<Markup, Problem> {
    let (order, cart) = visitor.app.get_redemption_with_cart(&visitor.caller, Ok(id)).await?;
    let Some(cart) = cart else {
        return Ok(html! {
            p.notice.caution { "The cart of order " (order.order_id) " is not kept, so this is an example." }
        });
    };
    *form = cart_form::write(&cart);
    form.set("order", &order.order_id);
    form.set_flag("as_order", true);
    form.set_flag("past_terms", true);
    let mut trial = Trial::default();
    (trial.order, trial.terms) = (Some(order.order_id.clone()), TermsOf::Then);
    Ok(html! {
        p.notice {
            "Order " strong { (order.order_id) } " got " (money(order.quote.currency, order.quote.discount()))
            " off. This is what its cart gets from the promotions as they were then."
            @if cart.lines().len() > cart_form::MAX_LINES { " The form holds its first " (count(cart_form::MAX_LINES)) " lines." }
        }
        (outcome(visitor, &cart, &trial).await?)
    })
}

async fn price_form(
    visitor: &Visitor,
    form: &Form,
    tried: &[Promotion],
) -> haggle_app::Result<Markup> {
    let (cart, mut trial) = cart_form::read(form)?;
    let lacks =
        |first: &Promotion| visitor.app.check_complete(first.definition.clone().into()).err();
    let lacking: Option<Faults> = tried.first().and_then(lacks);
    if lacking.is_none() {
        (trial.promotions, trial.alone) = (tried.to_vec(), !tried.is_empty() && form.flag("alone"));
    }
    Ok(html! {
        @if lacking.is_some() {
            p.notice.caution { "This draft is not finished, so the cart is priced without it. Edit it, and press “Save and try” to see what it lacks." }
        }
        (outcome(visitor, &cart, &trial).await?)
    })
}

async fn outcome(visitor: &Visitor, cart: &Cart, trial: &Trial) -> haggle_app::Result<Markup> {
    let quote = visitor.app.try_cart(&visitor.caller, cart, trial).await?;

    let reasons = reasons::card(visitor, &quote, trial).await?;
    Ok(html! {
        (verdict::verdict(visitor, cart, trial, &quote).await?)
        (receipt::card(cart, &quote)) (receipt::hints(&quote)) (reasons)
    })
}
