//! "Did it pay?", for a promotion with a holdout.

use std::time::Duration;

use axum::extract::Path;
use haggle_domain::PromotionId;
use haggle_domain::lift::{Estimate, Lift, Verdict};
use maud::{Markup, html};
use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use crate::layout::{card, heading};
use crate::problem::{Outcome, path_id};
use crate::visitor::Visitor;
use crate::words::{count, counted};

const TITLE: &str = "Did it pay?";
/// The promotion's own page waits no longer for it.
const PATIENCE: Duration = Duration::from_secs(2);

pub(super) async fn section(visitor: &Visitor, id: PromotionId) -> haggle_app::Result<Markup> {
    let body = match tokio::time::timeout(PATIENCE, answer(visitor, id)).await {
        Ok(answer) => answer?,
        Err(_) => {
            html! { p { "There are many orders to read. " a href={ "/promotions/" (id) "/lift" } { "Work it out" } } }
        }
    };
    Ok(card(TITLE, body))
}

pub(super) async fn show(visitor: Visitor, Path(id): Path<String>) -> Outcome {
    let id = path_id(&id)?;
    let body = html! {
        div.narrow-page {
            (heading(Some((&format!("/promotions/{id}"), "The promotion")), TITLE, html! {}))
            section.card { (answer(&visitor, id).await?) }
        }
    };
    Ok(visitor.page(TITLE, body))
}

async fn answer(visitor: &Visitor, id: PromotionId) -> haggle_app::Result<Markup> {
    let (percent, lifts) = visitor.app.promotion_lift(&visitor.caller, id).await?;
    Ok(html! {
        @if lifts.is_empty() { p.lead { "Too early to say. No customer has ordered while it ran." } }
        @for lift in &lifts {
            p.lead { (sentence(lift)) }
            @if lift.revenue.verdict != Verdict::TooEarly { (chart(lift)) }
            p.hint {
                "This compares all " (lift.currency) " orders, since it went live, of " (counted(lift.offered_customers, "customer"))
                " who could get it and " (count(lift.held_out_customers)) " who could not."
                @if lift.revenue.verdict != Verdict::TooEarly {
                    " The dot is the best guess. The bar is how far chance may have moved it, since some customers spend far more than others."
                }
            }
        }
        p.hint {
            "It is kept from a random " (percent) "% of customers, whose orders show what the others would have done without it. "
            "This holds only if every order reaches haggle, discounted or not. "
            "Decide beforehand when you will judge it: looking again and again until it shows a gain finds gains that are not there."
        }
    })
}

fn bounds(estimate: Estimate) -> [Decimal; 2] {
    [
        estimate.added.saturating_sub(estimate.margin).floor(),
        estimate.added.saturating_add(estimate.margin).ceil(),
    ]
}

fn sentence(Lift { currency, revenue, .. }: &Lift) -> String {
    let [low, high] = bounds(*revenue).map(|bound| count(bound.abs()));
    match revenue.verdict {
        Verdict::More => format!(
            "It has added between {low} and {high} {currency} of revenue, after its discount."
        ),
        Verdict::Less => format!(
            "It has cost between {high} and {low} {currency} of revenue, with its discount."
        ),
        Verdict::Unclear => format!(
            "No clear effect yet. It may have cost up to {low} {currency} of revenue, or added up to {high}."
        ),
        _ => "Too early to say. That takes orders from 30 customers who could not get it.".into(),
    }
}

/// The range as a bar, with a mark at the best guess and a line at zero.
fn chart(lift: &Lift) -> Markup {
    let [low, high] = bounds(lift.revenue);
    let (left, right) = (low.min(Decimal::ZERO), high.max(Decimal::ZERO));
    let x = |value: Decimal| {
        let part =
            value.saturating_sub(left).checked_div(right.saturating_sub(left)).unwrap_or_default();
        10 + (part * Decimal::from(280)).to_i32().unwrap_or(0)
    };
    let label = |value: Decimal| {
        format!("{}{}", if value < Decimal::ZERO { "−" } else { "+" }, count(value.abs()))
    };
    html! {
        svg.margin viewBox="0 0 300 56" role="img" aria-label=(sentence(lift)) {
            rect x=(x(low)) y="18" width=(x(high) - x(low)) height="16" rx="3" {}
            line x1=(x(Decimal::ZERO)) x2=(x(Decimal::ZERO)) y1="12" y2="40" {}
            circle cx=(x(lift.revenue.added)) cy="26" r="5" {}
            text x=(x(Decimal::ZERO)) y="9" text-anchor="middle" { "0" }
            text x=(x(low).min(180)) y="52" { (label(low)) }
            text x=(x(high).max(120)) y="52" text-anchor="end" { (label(high)) " " (lift.currency) }
        }
    }
}
