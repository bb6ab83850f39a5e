//! One code: whether it works, who used it, and stopping it.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect};
use haggle_app::{CodesToDisable, Error, FoundCode, PageRequest, Permission, RedemptionFilter};
use haggle_domain::Named;
use haggle_domain::promotion::Obstacle;
use haggle_domain::redemption::Redemption;
use maud::{Markup, html};

use super::table::until;
use crate::layout::{badge, card, empty, heading, url};
use crate::links;
use crate::orders::list::table as order_table;
use crate::problem::Outcome;
use crate::promotions::describing::headline::headline;
use crate::promotions::describing::standing::{self, campaigns_of, why_stopped};
use crate::visitor::{Posted, Visitor};

pub(super) async fn show(visitor: Visitor) -> Outcome {
    let (entered, now) = (visitor.query.get("code"), visitor.app.now());
    let found = match visitor.app.get_code(&visitor.caller, entered).await {
        Err(Error::NotFound(_)) => {
            let advice = "No promotion has it. It may be mistyped, or its promotion was deleted.";
            let body = html! { (heading(None, entered, html! {})) div.card { (empty("There is no such code", advice, html! {})) } };
            return Ok((StatusCode::NOT_FOUND, visitor.page(entered, body)).into_response());
        }
        found => found?,
    };
    let FoundCode { code, promotion, .. } = &found;
    let campaign = campaigns_of(&visitor, std::slice::from_ref(promotion)).await?.pop();
    let (used_by, stopped) =
        (orders_of(&visitor, &found).await?, why_stopped(promotion, campaign.as_ref(), now));
    let obstacle = Obstacle::of_code(code.status(now))
        .map(|obstacle| format!("It {}.", standing::in_words(&obstacle)))
        .or(stopped.map(|why| format!("Its promotion {why}.")));
    let status =
        if code.is_single_use() { code.status(now).name() } else { promotion.status(now).name() };
    let (owner, name) =
        (format!("/promotions/{}", promotion.id), promotion.definition.name.preferred());
    let title = html! { span.spelt { (code.code) } " " (badge(status)) };
    let body = html! {
        (heading(Some((&owner, name)), title, buttons(&visitor, &found)))
        div.stack {
            @match obstacle {
                Some(why) => p.notice.caution { strong { "This code does not work now. " } (why) },
                None => p.notice.good { strong { "This code works" } ", on a cart that meets its promotion's conditions, while its limits leave room." },
            }
            (card("Details", details(&visitor, &found)))
            @if !used_by.is_empty() {
                section.card.flush {
                    div.toolbar {
                        h2 { @if code.is_single_use() { "Used by" } @else { "Its promotion's latest orders" } }
                        @if !code.is_single_use() { a.more href={ "/orders?promotion=" (promotion.id) } { "See all" } }
                    }
                    (order_table(&visitor, &used_by))
                }
            }
        }
    };
    Ok(visitor.page(code.code.as_str(), body))
}

async fn orders_of(visitor: &Visitor, found: &FoundCode) -> haggle_app::Result<Vec<Redemption>> {
    let (app, caller) = (&visitor.app, &visitor.caller);
    Ok(match &found.code.order_id {
        _ if !visitor.may(Permission::RedemptionView) => Vec::new(),
        Some(id) => vec![app.order_story(caller, id.clone()).await?.order],
        None if found.code.is_single_use() => Vec::new(),
        None => {
            let filter =
                RedemptionFilter { promotion_id: Some(found.promotion.id), ..Default::default() };
            app.list_redemptions(caller, Ok(filter), &PageRequest::first(10)).await?.items
        }
    })
}

fn details(visitor: &Visitor, FoundCode { code, promotion, .. }: &FoundCode) -> Markup {
    let definition = &promotion.definition;
    let advice = match promotion.check_editable(visitor.app.now()) {
        Ok(()) => "To stop it, pause the promotion or change its code.",
        Err(_) => {
            "Another promotion can take it over, through the API or an import. This one keeps its orders."
        }
    };
    html! {
        dl.facts {
            dt { "Promotion" }
            dd {
                a href={ "/promotions/" (promotion.id) } { (definition.name.preferred()) } " " (badge(promotion.status(visitor.app.now()).name()))
                small { (headline(definition)) }
            }
            dt { "Kind" }
            @match code.batch_id {
                Some(batch) => dd {
                    "For one order · " a href={ "/promotions/" (promotion.id) "/codes/list?batch=" (batch) } { "See its batch" }
                    @if code.terms.disabled && code.order_id.is_some() { small { "It is disabled, so it stays unusable if its order is cancelled." } }
                },
                None => dd { "One code for everyone" small { (advice) } },
            }
            @if let Some(customer) = &code.terms.customer_id { dt { "Only for" } dd { a href=(links::customer(customer)) { (customer) } } }
            @if let Some(end) = code.terms.expires_at { dt { "Valid" } dd { (until(end, &definition.schedule.zone())) } }
            @if let (Some(order), false) = (&code.order_id, visitor.may(Permission::RedemptionView)) { dt { "Order" } dd { (order) } }
        }
    }
}

fn buttons(visitor: &Visitor, FoundCode { code, .. }: &FoundCode) -> Markup {
    let action = |which| url("/codes/disable", [("code", code.code.as_str()), ("which", which)]);
    let one = "Disable this code? That cannot be undone. An order that has it keeps its discount.";
    let all = "Disable every code that was generated or imported together with this one? That cannot be undone.";
    html! {
        @if code.is_single_use() && !code.terms.disabled && visitor.may(Permission::PromotionUpdate) {
            (visitor.post_button(&action(""), "Disable", "danger", Some(one)))
            (visitor.post_button(&action("batch"), "Disable its whole batch", "danger", Some(all)))
        }
    }
}

pub(super) async fn disable(Posted(visitor, _): Posted) -> Outcome {
    let (app, caller) = (&visitor.app, &visitor.caller);
    let code = app.get_code(caller, visitor.query.get("code")).await?.code;
    let which = match code.batch_id.filter(|_| visitor.query.get("which") == "batch") {
        Some(batch) => CodesToDisable::Batch(batch),
        None => CodesToDisable::Codes(vec![code.code.clone()]),
    };
    let changed = app.disable_codes(caller, code.promotion_id, Ok(which)).await?;
    let next = format!("{}&done=disable&changed={changed}", links::code(code.code.as_str()));
    Ok(Redirect::to(&next).into_response())
}
