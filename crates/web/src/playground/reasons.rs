//! Why promotions gave a cart nothing: first those that matter to it, and the rest folded away.

use std::collections::{BTreeMap, HashMap};

use haggle_app::{PageRequest, Permission, PromotionFilter, Trial};
use haggle_domain::PromotionId;
use haggle_domain::pricing::{Quote, Reason, Rejected};
use haggle_domain::promotion::{Kind, Promotion, Status, Trigger};
use jiff::Timestamp;
use maud::{Markup, html};

use crate::layout;
use crate::promotions::describing::standing::why_stopped;
use crate::visitor::Visitor;
use crate::words::{count, money};

const SHOWN: usize = 50;
const CODED_SHOWN: i32 = 3;

/// How the promotion that is being tried has fared.
pub(super) fn verdict(tried: &Promotion, quote: &Quote) -> Markup {
    let is_own = |id, campaign| id == Some(tried.id) || campaign == Some(tried.id);
    let applied =
        quote.applied.iter().filter(|given| is_own(Some(given.promotion_id), given.campaign_id));
    let amounts: Vec<_> = applied.map(|given| given.amount).collect();
    let rejected =
        quote.rejected.iter().find(|refusal| is_own(refusal.promotion_id, refusal.campaign_id));
    let is_campaign = tried.definition.kind == Kind::Campaign;
    html! {
        @if !amounts.is_empty() {
            p.notice.good #verdict { "It takes " strong { (money(quote.currency, amounts.into_iter().sum())) } " off this cart." }
        } @else {
            p.notice.caution #verdict {
                "It gives this cart nothing. "
                @match rejected {
                    Some(refusal) if is_campaign && refusal.reason == Reason::NotActive => "No promotion in it is ready.",
                    Some(refusal) => (refusal.message),
                    None if is_campaign && tried.definition.code.is_none() => "No promotion has joined it yet.",
                    None => "Its code was not entered.",
                }
            }
        }
    }
}

/// The heading to fold it under, if it has nothing to do with this cart.
fn fold_of(rejected: &Rejected) -> Option<&'static str> {
    Some(match rejected.reason {
        _ if rejected.code.is_some() => return None,
        Reason::NoMatchingItems => "For other items",
        Reason::NotEligible | Reason::CustomerRequired => "For other customers or carts",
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

/// A shopper is only told that it is "not available". Staff may know why.
fn why_not_active(
    rejected: &Rejected,
    stored: &HashMap<PromotionId, Promotion>,
    now: Timestamp,
) -> Option<String> {
    let whose = [("It", rejected.promotion_id), ("Its campaign", rejected.campaign_id)];
    let why = |id: Option<_>| why_stopped(stored.get(&id?)?, None, now);
    whose.into_iter().find_map(|(who, id)| Some(format!("{who} {}.", why(id)?)))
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
    let (may_view, mut stored) = (visitor.may(Permission::PromotionView), HashMap::new());
    let shown = folds.values().flat_map(|fold| fold.iter().take(SHOWN));
    let idle = shown.filter(|refusal| may_view && refusal.reason == Reason::NotActive);
    let ids: Vec<_> =
        idle.flat_map(|refusal| [refusal.promotion_id, refusal.campaign_id]).flatten().collect();
    if !ids.is_empty() {
        let found = visitor.app.get_promotions(&visitor.caller, ids).await?;
        stored.extend(found.into_iter().map(|promotion| (promotion.id, promotion)));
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
                @let why = why_not_active(refusal, &stored, visitor.app.now()).filter(|_| refusal.reason == Reason::NotActive);
                (entry(refusal.promotion_id, name, why.as_deref().unwrap_or(&refusal.message)))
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
