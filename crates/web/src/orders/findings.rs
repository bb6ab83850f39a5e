//! What would have stopped a sale that a till made while it was offline.

use haggle_app::{OrderStory, Permission};
use haggle_domain::redemption::{Finding, FindingKind};
use maud::{Markup, html};

use crate::layout;
use crate::visitor::Visitor;
use crate::words::money;

pub(super) async fn card(visitor: &Visitor, story: &OrderStory) -> haggle_app::Result<Markup> {
    let Some(findings) = &story.history.findings else { return Ok(html! {}) };
    let quote = &story.order.quote;
    let promotions = match visitor.may(Permission::PromotionView) {
        true => {
            let ids = findings.iter().map(|it| it.promotion_id).collect();
            visitor.app.get_promotions(&visitor.caller, ids).await?
        }
        false => Vec::new(),
    };
    let name = |id| {
        let given = quote.applied.iter().find(|it| it.promotion_id == id).map(|it| &it.name);
        let stored = || promotions.iter().find(|it| it.id == id).map(|it| &it.definition.name);
        given.or_else(stored).map_or("A promotion", |name| name.preferred())
    };
    let words = |finding: &Finding| match finding.kind {
        FindingKind::OverLimit => "It had reached its limit of orders.".into(),
        FindingKind::OverBudget => "It had too little budget left.".into(),
        FindingKind::OverCustomerLimit => "This customer had used it as often as they may.".into(),
        FindingKind::CodeNotFree => {
            "The code was used, disabled, expired, someone else's or unknown.".into()
        }
        _ => format!(
            "On the terms of that time it would have given {}.",
            money(quote.currency, finding.discount.unwrap_or_default())
        ),
    };
    let body = html! {
        p.hint {
            "A till priced this sale by itself, and recorded it afterwards."
            @if findings.is_empty() { " Nothing was amiss." }
        }
        @if !findings.is_empty() {
            ul.entries {
                @for finding in findings {
                    li { a href={ "/promotions/" (finding.promotion_id) } { (name(finding.promotion_id)) } small { (words(finding)) } }
                }
            }
        }
    };
    Ok(layout::card("Findings", body))
}
