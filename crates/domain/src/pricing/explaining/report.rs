//! From how each candidate fared to what the caller is told: reasons, and hints.

use foldhash::HashSet;

use super::{english, hints};
use crate::money::Currency;
use crate::pricing::candidates::calculation::Calculation;
use crate::pricing::choosing::choice::Choice;
use crate::pricing::discount::attempt::Note;
use crate::pricing::rejection::Miss;
use crate::pricing::{Applied, Catalog, Hint, Listing, Rejected};
use crate::rule::Facts;
use crate::text::{Excerpt, list};

/// Takes the promotion, unless it is an unknown code, its code and why it gave nothing.
pub(crate) trait OnRejected: FnMut(Option<&Listing>, Option<&str>, Miss<'_>) {}

impl<F: FnMut(Option<&Listing>, Option<&str>, Miss<'_>)> OnRejected for F {}

/// Reports the rejections in order of application. `notes` are of those that were not admitted.
pub(crate) fn report<'a>(
    calculation: &Calculation<'a>,
    catalog: &Catalog,
    choice: Choice<'a>,
    mut notes: Vec<Note<'a>>,
    on_rejected: &mut impl OnRejected,
) -> (Vec<Applied>, Vec<Hint>) {
    let Choice { winner, mut others } = choice;
    if notes.is_empty() && others.is_empty() && winner.notes.is_empty() {
        return (winner.applied, Vec::new());
    }
    let has_lost = |note: &&mut Note<'a>| matches!(note.outcome, Ok(()) | Err(Miss::Outbid(_)));
    for lost in others.iter_mut().filter(has_lost) {
        (lost.outcome, lost.shortfall) = (Err(Miss::NotCombinable { winner: "" }), None);
    }
    notes.extend(winner.notes.into_iter().chain(others));
    notes.sort_by_key(|note| note.candidate.order());

    let applied = winner.applied;
    let campaigns: HashSet<_> = applied.iter().filter_map(|winner| winner.campaign_id).collect();
    for Note { candidate, outcome, .. } in &notes {
        let (Err(miss), listing) = (*outcome, candidate.listing) else { continue };
        let code_gave_nothing = || {
            listing.campaign_id().is_some_and(|id| !campaigns.contains(&id))
                && calculation.answers_for_a_code(candidate)
        };
        if calculation.reports(candidate, miss.reason()) || code_gave_nothing() {
            let has_lost = matches!(miss, Miss::NotCombinable { winner: "" });
            let winner = if has_lost {
                who_beat(calculation, listing, &applied, catalog)
            } else {
                String::new()
            };
            let miss = if has_lost { Miss::NotCombinable { winner: &winner } } else { miss };
            on_rejected(Some(listing), calculation.candidates.code(candidate), miss);
        }
    }
    (applied, hints::nearest(&notes, calculation.request.cart))
}

/// Those of the winners that it does not go with: `"Lunch", "Happy hour" and 4 more`.
fn who_beat<'a>(
    calculation: &Calculation<'a>,
    loser: &Listing,
    applied: &[Applied],
    catalog: &Catalog,
) -> String {
    const SHOWN: usize = 3;
    let mut winners: Vec<_> = Vec::new();
    if let Some(its_deal) = loser.deal().filter(|deal| !deal.combining.stands_alone()) {
        let is_in_the_way = |other: &&Applied| {
            let deal = catalog.get(other.promotion_id).and_then(Listing::deal);
            calculation.effort().spend(2) && deal.is_some_and(|deal| !deal.combines_with(its_deal))
        };
        winners.extend(applied.iter().filter(is_in_the_way));
    }
    let count = if winners.is_empty() { applied.len() } else { winners.len() };
    winners.extend(applied.iter().take(if winners.is_empty() { SHOWN } else { 0 }));
    let names =
        winners.iter().take(SHOWN).map(|winner| Excerpt(winner.name.preferred()).to_string());
    list(names.chain((count > SHOWN).then(|| format!("{} more", count - SHOWN))), "and")
}

pub(crate) fn rejected(
    miss: Miss<'_>,
    listing: Option<&Listing>,
    code: Option<&str>,
    facts: &Facts<'_>,
    currency: Currency,
) -> Rejected {
    let (amount, quantity) = miss.missing();
    Rejected {
        promotion_id: listing.map(Listing::id),
        campaign_id: listing.and_then(Listing::campaign_id),
        name: listing.map(|listing| listing.name.clone()).unwrap_or_default(),
        code: code.map(Into::into),
        reason: miss.reason(),
        message: english::rejection(miss, facts, currency),
        missing_amount: (!amount.is_zero()).then_some(amount),
        missing_quantity: (!quantity.is_zero()).then_some(quantity),
    }
}
