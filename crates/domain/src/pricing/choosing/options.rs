//! The search for the option that gives the most.
//!
//! It starts from the promotions that give most alone, and swaps one in at a time while that
//! helps. Then it walks all the options, past those whose ceiling is below the best so far.

use std::cmp::{Ordering, Reverse};
use std::ops::ControlFlow;

use foldhash::HashSet;

use super::combinations::{Combinations, OutOfSteps, Visitor};
use super::in_turn::price_in_turn;
use super::run::Run;
use crate::money::Amount;
use crate::pricing::candidates::calculation::Calculation;
use crate::pricing::candidates::eligible::Eligible;
use crate::promotion::Targets;

/// For one search: some thousands of options of an everyday cart.
const STEPS: usize = 10_000_000;

/// The promotions, and the free promotions that may give something beside them.
pub(crate) struct Options<'a, 'c> {
    pub calculation: &'c Calculation<'a>,
    pub promotions: &'c [Eligible<'a>],
    pub combinations: &'c Combinations<'a>,
    /// Promotions that give nothing alone, and join any option that allows their target.
    pub extras: &'c [usize],
    /// The most that those can give.
    pub extras_ceiling: Amount,
    /// For each promotion, about how many steps it adds to a run.
    pub costs: &'c [usize],
}

/// An option, priced.
pub(crate) struct Priced<'a> {
    pub parts: Vec<usize>,
    /// Ascending.
    pub promotions: Vec<usize>,
    pub stackable: bool,
    pub run: Run<'a>,
}

impl Priced<'_> {
    /// A tie goes to stackable promotions, and then to the earlier ones.
    fn merit(&self) -> (Amount, bool, Reverse<&[usize]>) {
        (self.run.total, self.stackable, Reverse(&self.parts))
    }
}

impl<'a> Options<'a, '_> {
    pub(crate) fn best(&self) -> Priced<'a> {
        let combinations = self.combinations;
        let mut by_merit: Vec<_> = (0..combinations.all.len()).collect();
        by_merit.sort_by_key(|at| Reverse(combinations.all[*at].solo_discount));
        let start = combinations.first_come(by_merit.iter().copied());
        let (best, priced) = (self.price(&start), HashSet::from_iter([start]));
        let mut search = Search { options: self, best, priced };
        combinations.allow(STEPS);
        if search.best.parts.len() < combinations.all.len()
            && search
                .climb(&by_merit)
                .and_then(|()| combinations.walk(|_| true, &mut search))
                .is_err()
        {
            self.calculation.effort().settle_for_best_so_far();
        }
        search.best
    }

    /// The first option that holds only stackable promotions, if one is found.
    pub(crate) fn first_stack(&self) -> Option<Vec<usize>> {
        let mut first = First(None);
        self.combinations.allow(STEPS / 100);
        self.combinations.walk(|part| part.stackable, &mut first).ok()?;
        first.0
    }

    fn promotions_of(&self, option: &[usize]) -> Vec<usize> {
        let parts = || option.iter().map(|at| &self.combinations.all[*at]);
        let allowed = parts().fold(Targets::ALL, |allowed, part| allowed.and(part.allows));
        let extras = self.extras.iter().filter(|at| allowed.has(self.promotions[**at].deal.target));
        let mut promotions: Vec<_> =
            parts().flat_map(|part| &part.promotions).chain(extras).copied().collect();
        promotions.sort_unstable();
        promotions
    }

    pub(crate) fn price(&self, option: &[usize]) -> Priced<'a> {
        let promotions = self.promotions_of(option);
        self.calculation
            .effort()
            .spend(self.calculation.request.cart.lines.len() + promotions.len());
        let run = price_in_turn(
            self.calculation,
            &promotions.iter().map(|at| self.promotions[*at]).collect::<Vec<_>>(),
        );
        Priced { parts: option.to_vec(), promotions, stackable: self.is_stackable(option), run }
    }

    fn is_stackable(&self, option: &[usize]) -> bool {
        option.iter().all(|at| self.combinations.all[*at].stackable)
    }
}

struct Search<'a, 'c> {
    options: &'c Options<'a, 'c>,
    best: Priced<'a>,
    priced: HashSet<Vec<usize>>,
}

impl Search<'_, '_> {
    fn climb(&mut self, by_merit: &[usize]) -> Result<(), OutOfSteps> {
        let (combinations, mut before) = (self.options.combinations, None);
        while before.replace(self.best.run.total) < Some(self.best.run.total) {
            for &newcomer in by_merit {
                if self.best.parts.binary_search(&newcomer).is_err() {
                    combinations.spend(8 * by_merit.len())?;
                    let order = [newcomer]
                        .into_iter()
                        .chain(self.best.parts.iter().chain(by_merit).copied());
                    let option = combinations.first_come(order);
                    if self.is_worth_a_look(&option, &[]) {
                        let _ = self.visit(&option)?;
                    }
                }
            }
        }
        Ok(())
    }
}

impl Visitor for Search<'_, '_> {
    fn is_worth_a_look(&self, chosen: &[usize], open: &[usize]) -> bool {
        let (options, best) = (self.options, &self.best);
        let ceiling = options.combinations.ceiling(chosen.iter().chain(open).copied());
        let at_most =
            (ceiling.saturating_add(options.extras_ceiling), options.is_stackable(chosen));
        match at_most.cmp(&(best.run.total, best.stackable)) {
            Ordering::Equal => {
                let earliest = chosen.iter().chain(open.first());
                earliest.le(best.parts.iter().take(chosen.len() + 1))
            }
            unequal => unequal.is_gt(),
        }
    }

    fn visit(&mut self, option: &[usize]) -> Result<ControlFlow<()>, OutOfSteps> {
        let options = self.options;
        if self.priced.insert(option.to_vec()) {
            options
                .combinations
                .spend(options.promotions_of(option).iter().map(|at| options.costs[*at]).sum())?;
            let priced = options.price(option);
            if priced.merit() > self.best.merit() {
                self.best = priced;
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}

struct First(Option<Vec<usize>>);

impl Visitor for First {
    fn is_worth_a_look(&self, _: &[usize], _: &[usize]) -> bool {
        true
    }

    fn visit(&mut self, option: &[usize]) -> Result<ControlFlow<()>, OutOfSteps> {
        self.0 = Some(option.to_vec());
        Ok(ControlFlow::Break(()))
    }
}
