//! How the promotion that is being tried has fared, and whether the checkout would agree.

use haggle_app::Trial;
use haggle_domain::cart::Cart;
use haggle_domain::money::Amount;
use haggle_domain::pricing::{Quote, Reason};
use haggle_domain::promotion::{Kind, Promotion, Stage};
use haggle_domain::text::some_of;
use maud::{Markup, html};

use crate::visitor::Visitor;
use crate::words::money;

pub(super) async fn verdict(
    visitor: &Visitor,
    cart: &Cart,
    trial: &Trial,
    quote: &Quote,
) -> haggle_app::Result<Markup> {
    let Some(tried) = trial.promotions.first() else { return Ok(html! {}) };
    let discount = discount_of(tried, quote);
    if discount.is_zero() {
        return Ok(
            html! { p.notice.caution #verdict { "It gives this cart nothing. " (why_not(tried, quote)) } },
        );
    }
    let is_live =
        |promotion: &Promotion| promotion.stage == Stage::Published && !promotion.archived;
    let takes_part = |it: &Promotion| !discount_of(it, quote).is_zero();
    let pretended = trial.promotions.iter().filter(|it| !is_live(it) && takes_part(it));
    let names: Vec<_> =
        pretended.map(|it| format!("“{}”", it.definition.name.preferred())).collect();
    let amount = html! { strong { (money(quote.currency, discount)) } };
    if names.is_empty() {
        let alone = if trial.alone { ", with the other promotions left out" } else { "" };
        return Ok(
            html! { p.notice.good #verdict { "It takes " (amount) " off this cart" (alone) "." } },
        );
    }
    let mut as_it_is = trial.clone();
    as_it_is.alone = false;
    as_it_is.promotions.retain(is_live);
    let today = discount_of(tried, &visitor.app.try_cart(&visitor.caller, cart, &as_it_is).await?);
    Ok(html! {
        p.notice #verdict {
            "It would take " (amount) " off this cart if " (some_of(&names, "and")) " were live. "
            "At the checkout today it gives " @if today.is_zero() { "nothing" } @else { (money(quote.currency, today)) } "."
        }
    })
}

/// A campaign's is that of its members.
fn discount_of(promotion: &Promotion, quote: &Quote) -> Amount {
    let applied = quote.applied.iter();
    let its = applied
        .filter(|it| it.promotion_id == promotion.id || it.campaign_id == Some(promotion.id));
    its.map(|applied| applied.amount).sum()
}

fn why_not<'a>(tried: &Promotion, quote: &'a Quote) -> &'a str {
    let is_campaign = tried.definition.kind == Kind::Campaign;
    let mut rejected = quote.rejected.iter();
    match rejected.find(|it| [it.promotion_id, it.campaign_id].contains(&Some(tried.id))) {
        Some(refusal) if is_campaign && refusal.reason == Reason::NotActive => {
            "No promotion in it is ready."
        }
        Some(refusal) => &refusal.message,
        None if is_campaign && tried.definition.code.is_none() => "No promotion has joined it yet.",
        None => "Its code was not entered.",
    }
}
