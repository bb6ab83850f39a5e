//! Which promotions apply: the best of the options, and how the others fared.
//!
//! In most shops each promotion either stacks or stands alone, and then there is nothing to search:
//! the stack is one option, and each of the others is one.

use std::cmp::Reverse;

use super::alone::Trials;
use super::contest::{Contest, Entrant, Note};
use super::options::{Options, Priced};
use super::rivals::Rivals;
use super::run::Run;
use super::{OnConflict, PricingError};
use crate::text::Excerpt;

pub(super) struct Choice<'a> {
    pub winner: Run<'a>,
    /// Of the entrants outside the winning option. One that gave a discount has lost.
    pub others: Vec<Note<'a>>,
}

impl<'a> Contest<'a> {
    pub(super) fn choose(&self, entrants: &[Entrant<'a>]) -> Result<Choice<'a>, PricingError> {
        if entrants.iter().all(|entrant| entrant.deal.combining.is_free()) {
            return Ok(Choice { winner: self.run(entrants), others: Vec::new() });
        }
        let mut trials = Trials::new(self, entrants);
        trials.try_all(false);
        let all_stack = trials.contenders.iter().all(|own| own.deal.combining.stackable);
        if all_stack
            && (trials.contenders.len() < 2
                || Rivals::new(&trials.contenders, self.effort()).conflict().is_none())
        {
            self.stack_or_loner(entrants, trials)
        } else {
            self.search(entrants, trials)
        }
    }

    fn stack_or_loner(
        &self,
        entrants: &[Entrant<'a>],
        mut trials: Trials<'a, '_>,
    ) -> Result<Choice<'a>, PricingError> {
        let contenders = std::mem::take(&mut trials.contenders);
        let stacks = |at: usize| {
            entrants[at].deal.combining.is_free()
                || contenders.binary_search_by_key(&at, |own| own.entrant).is_ok()
        };
        let stack: Vec<_> =
            (0..entrants.len()).filter(|at| stacks(*at)).map(|at| entrants[at]).collect();
        let stack = self.run(&stack);
        trials.notes.retain(|(at, _)| !stacks(*at));
        if self.request.on_conflict == OnConflict::Reject {
            let first = stack.applied.first().map(|applied| applied.promotion_id);
            let first = entrants.iter().position(|own| Some(own.candidate.listing.id()) == first);
            refuse(entrants, loner_conflict(&trials, first))?;
        }
        let (winner, mut others) = match trials.best_loner() {
            Some((_, alone)) if alone > stack.total => (trials.run_best_loner(), stack.notes),
            _ => (stack, Vec::new()),
        };
        others.extend(trials.notes.into_iter().map(|(_, note)| note));
        Ok(Choice { winner, others })
    }

    fn search(
        &self,
        entrants: &[Entrant<'a>],
        mut trials: Trials<'a, '_>,
    ) -> Result<Choice<'a>, PricingError> {
        trials.try_all(true);
        trials.contenders.sort_unstable_by_key(|own| own.entrant);
        let rivals = Rivals::new(&trials.contenders, self.effort());
        if self.request.on_conflict == OnConflict::Reject {
            let first = trials.contenders.first().map(|own| own.entrant);
            refuse(entrants, loner_conflict(&trials, first).or_else(|| rivals.conflict()))?;
        }
        let (extras, costs) =
            (std::mem::take(&mut trials.extras), std::mem::take(&mut trials.costs));
        let options = Options {
            contest: self,
            entrants,
            rivals: &rivals,
            extras: &extras,
            extras_ceiling: trials.extras_ceiling,
            costs: &costs,
        };
        let best = options.best();
        let first = best.rivals.first().map(|at| rivals.all[*at].entrants[0]);
        let loner_wins = trials.best_loner().is_some_and(|(at, alone)| {
            (alone, false, Reverse(Some(at))) > (best.run.total, best.stackable, Reverse(first))
        });
        let winner = if loner_wins {
            trials.run_best_loner()
        } else {
            trials.notes.retain(|(at, _)| best.entrants.binary_search(at).is_err());
            best.run
        };
        Ok(Choice { winner, others: outside_the_winner(&options, trials.notes) })
    }
}

/// Each has its outcome alone, but a free one has that in the first stack, if there is one.
fn outside_the_winner<'a>(
    options: &Options<'a, '_>,
    mut alone: Vec<(usize, Note<'a>)>,
) -> Vec<Note<'a>> {
    let is_free = |at: usize| options.entrants[at].deal.combining.is_free();
    let mut notes = Vec::new();
    let stack = alone.iter().any(|(at, _)| is_free(*at)).then(|| options.first_stack()).flatten();
    if let Some(Priced { entrants, run, .. }) = stack.map(|stack| options.price(&stack)) {
        let moved =
            alone.extract_if(.., |(at, _)| is_free(*at) && entrants.binary_search(at).is_ok());
        let mut moved: Vec<_> = moved.map(|(_, note)| note.candidate.order()).collect();
        moved.sort_unstable();
        notes = run.notes;
        notes.retain(|note| moved.binary_search(&note.candidate.order()).is_ok());
    }
    notes.extend(alone.into_iter().map(|(_, note)| note));
    notes
}

/// The first contender that stands alone, with the first other contender.
fn loner_conflict(
    trials: &Trials<'_, '_>,
    first_sociable: Option<usize>,
) -> Option<(usize, usize)> {
    let (first, rest) = trials.loners.split_first()?;
    Some((*first, rest.iter().copied().chain(first_sociable).min()?))
}

fn refuse(entrants: &[Entrant<'_>], conflict: Option<(usize, usize)>) -> Result<(), PricingError> {
    let name = |at: usize| Excerpt(entrants[at].candidate.listing.name.preferred()).to_string();
    match conflict {
        Some((first, second)) => {
            Err(PricingError::NotCombinable { first: name(first), second: name(second) })
        }
        None => Ok(()),
    }
}
