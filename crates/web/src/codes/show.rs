//! One code: whether it works, who used it, and stopping it.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect};
use haggle_app::{CodesToDisable, Error, FoundCode, PageRequest, Permission, RedemptionFilter};
use haggle_domain::CustomerId;
use haggle_domain::promotion::{Kind, Obstacle, Promotion, Status};
use haggle_domain::redemption::OrderRecord;
use maud::{Markup, html};

use super::table::{status_badge, until};
use crate::form::Reader;
use crate::layout::{card, empty, heading, url};
use crate::links;
use crate::orders::list::table as order_table;
use crate::posted::Posted;
use crate::problem::Outcome;
use crate::promotions::describing::standing::{Standings, budget_left, in_words};
use crate::promotions::describing::summary::summary;
use crate::visitor::Visitor;
use crate::words::counted;

const MAX_MEMBERS: usize = 20;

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
    let (mut query, mut reader) = (visitor.query.clone(), Reader::new(&visitor.query));
    let customer = reader.parse("customer").or(code.terms.customer_id.clone());
    query.faults = reader.faults;
    let obstacle =
        visitor.app.obstacle_to_code(&visitor.caller, promotion, &code.code, customer.clone());
    let (obstacle, used_by) = (obstacle.await?, orders_of(&visitor, &found).await?);
    let (owner, name) =
        (format!("/promotions/{}", promotion.id), promotion.definition.name.preferred());
    let standings = Standings::of(&visitor, std::slice::from_ref(promotion)).await?;
    let title =
        html! { span.spelt { (code.code) } " " (status_badge(code, promotion, &standings, now)) };
    let body = html! {
        (heading(Some((&owner, name)), title, buttons(&visitor, &found)))
        div.stack {
            (verdict(obstacle.as_ref(), customer.as_ref()))
            (card("Conditions", html! {
                (conditions(&visitor, promotion).await?)
                form.with-button action="/codes/view" {
                    input type="hidden" name="code" value=(code.code);
                    (query.field("customer", "Check it for a customer").placeholder("Their id or e-mail address"))
                    button { "Check" }
                }
            }))
            (card("Details", details(&visitor, &found, &standings)))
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

fn verdict(obstacle: Option<&Obstacle>, customer: Option<&CustomerId>) -> Markup {
    use Obstacle::{CodeDisabled, CodeExpired, CodeOfAnotherCustomer, CodeUsed};
    let for_whom = html! { @if let Some(customer) = customer { " for " (customer) } };
    html! {
        @match obstacle {
            Some(why) => p.notice.caution #verdict {
                strong { "This code does not work now" (for_whom) ". " }
                @if matches!(why, CodeUsed | CodeDisabled | CodeExpired | CodeOfAnotherCustomer) { "It " } @else { "Its promotion " }
                (in_words(why)) "."
                @if matches!(why.root(), Obstacle::BudgetTooLow(..)) { " Only an order so small that it saves no more than that can get it." }
            },
            None => p.notice.good #verdict { strong { "This code works" (for_whom) } ", on a cart that meets the conditions below." },
        }
    }
}

/// Those of its promotion, and of the campaign or the live members that come with that.
async fn conditions(visitor: &Visitor, promotion: &Promotion) -> haggle_app::Result<Markup> {
    let (app, caller) = (&visitor.app, &visitor.caller);
    let mut ids = app.campaign_members(caller, promotion.id).await?;
    let unlisted = ids.split_off(ids.len().min(MAX_MEMBERS)).len();
    ids.extend(promotion.definition.campaign_id);
    let mut others = app.get_promotions(caller, ids).await?;
    others.retain(|it| {
        it.definition.kind == Kind::Campaign || it.status(app.now()) == Status::Active
    });
    let standings = Standings::of(visitor, &others).await?;
    let terms = |promotion: &Promotion| {
        html! {
            (summary(&promotion.definition))
            @if let Some(left) = budget_left(promotion) { p.hint { "An order that would save more than the " (left) " left of its budget does not get it." } }
            @if promotion.definition.limits.per_customer.is_some() { p.hint { "A guest does not get it: the checkout must know the customer." } }
        }
    };
    Ok(html! {
        div { (terms(promotion)) }
        @for other in &others {
            div.related {
                p { a.name href={ "/promotions/" (other.id) } { (other.definition.name.preferred()) } " " (standings.noted_badge(other)) }
                (terms(other))
            }
        }
        @if unlisted > 0 { p.hint { "The campaign has " (counted(unlisted, "more promotion")) "." } }
    })
}

async fn orders_of(visitor: &Visitor, found: &FoundCode) -> haggle_app::Result<Vec<OrderRecord>> {
    let (app, caller) = (&visitor.app, &visitor.caller);
    Ok(match &found.code.order_id {
        _ if !visitor.may(Permission::RedemptionView) => Vec::new(),
        Some(id) => vec![app.get_order(caller, Ok(id.clone())).await?.0],
        None if found.code.is_single_use() => Vec::new(),
        None => {
            let filter =
                RedemptionFilter { promotion_id: Some(found.promotion.id), ..Default::default() };
            app.list_orders(caller, Ok(filter.into()), &PageRequest::first(10)).await?.items
        }
    })
}

fn details(
    visitor: &Visitor,
    FoundCode { code, promotion, .. }: &FoundCode,
    standings: &Standings,
) -> Markup {
    let definition = &promotion.definition;
    let advice = match promotion.check_editable(visitor.app.now()) {
        Ok(()) => "To stop it, pause the promotion or change its code.",
        Err(_) => {
            "To use it again, press “Run again” on its promotion's page, which keeps its orders."
        }
    };
    html! {
        dl.facts {
            dt { "Promotion" }
            dd {
                a href={ "/promotions/" (promotion.id) } { (definition.name.preferred()) } " " (standings.badge(promotion))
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
