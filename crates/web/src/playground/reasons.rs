//! Why promotions gave a cart nothing: first those that matter to it, and the rest folded away.

use std::collections::{BTreeMap, HashMap};

use haggle_app::{PageRequest, Permission, PromotionFilter, Trial};
use haggle_domain::PromotionId;
use haggle_domain::pricing::{Quote, Reason, Rejected};
use haggle_domain::promotion::{Promotion, Status, Trigger};

use maud::{Markup, html};

use crate::layout;
use crate::promotions::describing::standing::{Standings, in_words};
use crate::visitor::Visitor;
use crate::words::count;

const SHOWN: usize = 50;
const CODED_SHOWN: i32 = 3;

/// The heading to fold it under, if it has nothing to do with this cart.
fn fold_of(rejected: &Rejected) -> Option<&'static str> {
    Some(match rejected.reason {
        _ if rejected.code.is_some() => return None,
        Reason::NoMatchingItems => "For other items",
        Reason::NotEligible | Reason::CustomerRequired | Reason::HeldOut => {
            "For other customers or carts"
        }
        Reason::WrongChannel | Reason::WrongLocation | Reason::WrongCurrency => {
            "For another channel, location or currency"
        }
        Reason::OutsideSchedule | Reason::NotStarted => "For another time",
        Reason::NotActive | Reason::Expired | Reason::UsageLimitReached => "Not running",
        // Those that the cart has made a start on are among the hints.
        Reason::SetIncomplete | Reason::SourceNotMet => "For other purchases",
        _ => return None,
    })
}

pub(super) async fn card(
    visitor: &Visitor,
    quote: &Quote,
    trial: &Trial,
) -> haggle_app::Result<Markup> {
    let is_hinted = |refusal: &Rejected| {
        refusal.code.is_none()
            && quote.hints.iter().any(|hint| Some(hint.promotion_id) == refusal.promotion_id)
    };
    let mut folds = BTreeMap::<_, Vec<_>>::new();
    for rejected in quote.rejected.iter().filter(|refusal| !is_hinted(refusal)) {
        folds.entry(fold_of(rejected)).or_default().push(rejected);
    }
    folds.entry(None).or_default().sort_by_key(|refusal| refusal.code.is_none());
    let (may_view, mut why_not_active) = (visitor.may(Permission::PromotionView), HashMap::new());
    let shown = folds.values().flat_map(|fold| fold.iter().take(SHOWN));
    let idle = shown.filter(|refusal| may_view && refusal.reason == Reason::NotActive);
    let ids: Vec<_> = idle.filter_map(|refusal| refusal.promotion_id).collect();
    // A shopper is only told that it is "not available". Staff may know why.
    if !ids.is_empty() {
        let found = visitor.app.get_promotions(&visitor.caller, ids).await?;
        let standings = Standings::of(visitor, &found).await?;
        let why = |it: &Promotion| {
            Some((Some(it.id), format!("It {}.", in_words(standings.obstacle(it)?))))
        };
        why_not_active.extend(found.iter().filter_map(why));
    }
    let (coded, has_more_coded) =
        if trial.alone { Default::default() } else { coded(visitor, quote).await? };
    let entry = |id: Option<PromotionId>, name: &str, why: &str| {
        html! {
            li {
                @match id.filter(|_| may_view) {
                    Some(id) => { a href={ "/promotions/" (id) } { (name) } a.try href={ "/playground?promotion=" (id) } aria-label={ "Try " (name) } { "Try" } }
                    None => strong { (name) },
                }
                small { (why) }
            }
        }
    };
    let entries = |fold: &[&Rejected]| {
        html! {
            @for refusal in fold.iter().take(SHOWN) {
                @let name = if refusal.name.is_empty() { refusal.code.as_deref().unwrap_or("A promotion") } else { refusal.name.preferred() };
                @let why = why_not_active.get(&refusal.promotion_id).filter(|_| refusal.reason == Reason::NotActive);
                (entry(refusal.promotion_id, name, why.unwrap_or(&refusal.message)))
            }
            @if fold.len() > SHOWN { li.hint { "And " (count(fold.len() - SHOWN)) " more. Find one by its name to try it." } }
        }
    };
    let body = html! {
        @for (title, fold) in &folds {
            @match title {
                Some(title) => details.more { summary { (title) " (" (count(fold.len())) ")" } ul.reasons { (entries(fold)) } },
                None => ul.reasons {
                    (entries(fold))
                    @for promotion in &coded { (entry(Some(promotion.id), promotion.definition.name.preferred(), "Its code was not entered.")) }
                    @if has_more_coded { li.hint { "More promotions need a code. Enter it, or find one by its name to try it." } }
                },
            }
        }
    };
    let is_empty = coded.is_empty() && folds.values().all(Vec::is_empty);
    Ok(if is_empty {
        html! {}
    } else {
        layout::card("Did not apply", body)
    })
}

/// The newest whose code was not entered, which a quote does not try, and whether there are more.
async fn coded(visitor: &Visitor, quote: &Quote) -> haggle_app::Result<(Vec<Promotion>, bool)> {
    if !visitor.may(Permission::PromotionList) {
        return Ok(Default::default());
    }
    let (status, trigger) = (Some(Status::Active), Some(Trigger::Code));
    let (filter, first) = (
        PromotionFilter { status, trigger, ..Default::default() },
        PageRequest::first(CODED_SHOWN),
    );
    let mut page = visitor.app.list_promotions(&visitor.caller, filter.into(), &first).await?;
    let applied =
        quote.applied.iter().flat_map(|given| [Some(given.promotion_id), given.campaign_id]);
    let rejected =
        quote.rejected.iter().flat_map(|refusal| [refusal.promotion_id, refusal.campaign_id]);
    let met: Vec<_> = applied.chain(rejected).flatten().collect();
    page.items.retain(|promotion| !met.contains(&promotion.id));
    Ok((page.items, !page.next_token.is_empty()))
}
