//! Which promotions apply: the best of the options, and how the others fared.
//!
//! In most shops each promotion either stacks or stands alone, and then there is nothing to search:
//! the stack is one option, and each of the others is one.

use std::cmp::Reverse;

use super::combinations::Combinations;
use super::in_turn::price_in_turn;
use super::options::{Options, Priced};
use super::run::Run;
use super::solo::SoloPricing;
use crate::pricing::candidates::calculation::Calculation;
use crate::pricing::candidates::eligible::Eligible;
use crate::pricing::discount::attempt::Note;
use crate::pricing::{OnConflict, PricingError};
use crate::text::Excerpt;

pub(crate) struct Choice<'a> {
    pub winner: Run<'a>,
    /// Of the promotions outside the winning option. One that gave a discount has lost.
    pub others: Vec<Note<'a>>,
}

pub(crate) fn choose<'a>(
    calculation: &Calculation<'a>,
    promotions: &[Eligible<'a>],
) -> Result<Choice<'a>, PricingError> {
    if promotions.iter().all(|promotion| promotion.deal.combining.is_free()) {
        return Ok(Choice { winner: price_in_turn(calculation, promotions), others: Vec::new() });
    }
    let mut solo = SoloPricing::new(calculation, promotions);
    solo.try_all(false);
    let all_stack = solo.combinable.iter().all(|result| result.deal.combining.stackable);
    if all_stack
        && (solo.combinable.len() < 2
            || Combinations::new(&solo.combinable, calculation.effort()).conflict().is_none())
    {
        stack_or_exclusive(calculation, promotions, solo)
    } else {
        search(calculation, promotions, solo)
    }
}

fn stack_or_exclusive<'a>(
    calculation: &Calculation<'a>,
    promotions: &[Eligible<'a>],
    mut solo: SoloPricing<'a, '_>,
) -> Result<Choice<'a>, PricingError> {
    let combinable = std::mem::take(&mut solo.combinable);
    let stacks = |at: usize| {
        promotions[at].deal.combining.is_free()
            || combinable.binary_search_by_key(&at, |result| result.promotion).is_ok()
    };
    let stack: Vec<_> =
        (0..promotions.len()).filter(|at| stacks(*at)).map(|at| promotions[at]).collect();
    let stack = price_in_turn(calculation, &stack);
    solo.notes.retain(|(at, _)| !stacks(*at));
    if calculation.request.on_conflict == OnConflict::Reject {
        let first = stack.applied.first().map(|applied| applied.promotion_id);
        let first =
            promotions.iter().position(|promotion| Some(promotion.candidate.listing.id()) == first);
        refuse(promotions, exclusive_conflict(&solo, first))?;
    }
    let (winner, mut others) = match solo.best_exclusive() {
        Some((_, solo_discount)) if solo_discount > stack.total => {
            (solo.run_best_exclusive(), stack.notes)
        }
        _ => (stack, Vec::new()),
    };
    others.extend(solo.notes.into_iter().map(|(_, note)| note));
    Ok(Choice { winner, others })
}

fn search<'a>(
    calculation: &Calculation<'a>,
    promotions: &[Eligible<'a>],
    mut solo: SoloPricing<'a, '_>,
) -> Result<Choice<'a>, PricingError> {
    solo.try_all(true);
    solo.combinable.sort_unstable_by_key(|result| result.promotion);
    let combinations = Combinations::new(&solo.combinable, calculation.effort());
    if calculation.request.on_conflict == OnConflict::Reject {
        let first = solo.combinable.first().map(|result| result.promotion);
        refuse(promotions, exclusive_conflict(&solo, first).or_else(|| combinations.conflict()))?;
    }
    let (extras, costs) = (std::mem::take(&mut solo.extras), std::mem::take(&mut solo.costs));
    let options = Options {
        calculation,
        promotions,
        combinations: &combinations,
        extras: &extras,
        extras_ceiling: solo.extras_ceiling,
        costs: &costs,
    };
    let best = options.best();
    let first = best.parts.first().map(|at| combinations.all[*at].promotions[0]);
    let exclusive_wins = solo.best_exclusive().is_some_and(|(at, solo_discount)| {
        (solo_discount, false, Reverse(Some(at))) > (best.run.total, best.stackable, Reverse(first))
    });
    let winner = if exclusive_wins {
        solo.run_best_exclusive()
    } else {
        solo.notes.retain(|(at, _)| best.promotions.binary_search(at).is_err());
        best.run
    };
    Ok(Choice { winner, others: outside_the_winner(&options, solo.notes) })
}

/// Each has its outcome alone, but a free one has that in the first stack, if there is one.
fn outside_the_winner<'a>(
    options: &Options<'a, '_>,
    mut solo_notes: Vec<(usize, Note<'a>)>,
) -> Vec<Note<'a>> {
    let is_free = |at: usize| options.promotions[at].deal.combining.is_free();
    let mut notes = Vec::new();
    let stack =
        solo_notes.iter().any(|(at, _)| is_free(*at)).then(|| options.first_stack()).flatten();
    if let Some(Priced { promotions, run, .. }) = stack.map(|stack| options.price(&stack)) {
        let moved = solo_notes
            .extract_if(.., |(at, _)| is_free(*at) && promotions.binary_search(at).is_ok());
        let mut moved: Vec<_> = moved.map(|(_, note)| note.candidate.order()).collect();
        moved.sort_unstable();
        notes = run.notes;
        notes.retain(|note| moved.binary_search(&note.candidate.order()).is_ok());
    }
    notes.extend(solo_notes.into_iter().map(|(_, note)| note));
    notes
}

/// The first promotion that stands alone, with the first other promotion.
fn exclusive_conflict(
    solo: &SoloPricing<'_, '_>,
    first_combinable: Option<usize>,
) -> Option<(usize, usize)> {
    let (first, rest) = solo.exclusives.split_first()?;
    Some((*first, rest.iter().copied().chain(first_combinable).min()?))
}

fn refuse(
    promotions: &[Eligible<'_>],
    conflict: Option<(usize, usize)>,
) -> Result<(), PricingError> {
    let name = |at: usize| Excerpt(promotions[at].candidate.listing.name.preferred()).to_string();
    match conflict {
        Some((first, second)) => {
            Err(PricingError::NotCombinable { first: name(first), second: name(second) })
        }
        None => Ok(()),
    }
}
