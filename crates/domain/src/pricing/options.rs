//! The search for the option that gives the most.
//!
//! It starts from the contenders that give most alone, and swaps one in at a time while that
//! helps. Then it walks all the options, past those whose ceiling is below the best so far.

use std::cmp::{Ordering, Reverse};
use std::ops::ControlFlow;

use foldhash::HashSet;

use super::contest::{Contest, Entrant};
use super::rivals::{OutOfSteps, Rivals, Visitor};
use super::run::Run;
use crate::money::Amount;
use crate::promotion::Targets;

/// For one search: some thousands of options of an everyday cart.
const STEPS: usize = 10_000_000;

/// The contenders, and the free promotions that may give something beside them.
pub(super) struct Options<'a, 'c> {
    pub contest: &'c Contest<'a>,
    pub entrants: &'c [Entrant<'a>],
    pub rivals: &'c Rivals<'a>,
    /// Entrants that give nothing alone, and join any option that allows their target.
    pub extras: &'c [usize],
    /// The most that those can give.
    pub extras_ceiling: Amount,
    /// For each entrant, about how many steps it adds to a run.
    pub costs: &'c [usize],
}

/// An option, priced.
pub(super) struct Priced<'a> {
    pub rivals: Vec<usize>,
    /// Ascending.
    pub entrants: Vec<usize>,
    pub stackable: bool,
    pub run: Run<'a>,
}

impl Priced<'_> {
    /// A tie goes to stackable promotions, and then to the earlier ones.
    fn merit(&self) -> (Amount, bool, Reverse<&[usize]>) {
        (self.run.total, self.stackable, Reverse(&self.rivals))
    }
}

impl<'a> Options<'a, '_> {
    pub(super) fn best(&self) -> Priced<'a> {
        let rivals = self.rivals;
        let mut by_merit: Vec<_> = (0..rivals.all.len()).collect();
        by_merit.sort_by_key(|at| Reverse(rivals.all[*at].alone));
        let start = rivals.first_come(by_merit.iter().copied());
        let (best, priced) = (self.price(&start), HashSet::from_iter([start]));
        let mut search = Search { options: self, best, priced };
        rivals.allow(STEPS);
        if search.best.rivals.len() < rivals.all.len()
            && search.climb(&by_merit).and_then(|()| rivals.walk(|_| true, &mut search)).is_err()
        {
            self.contest.effort().settle_for_best_so_far();
        }
        search.best
    }

    /// The first option that holds only stackable promotions, if one is found.
    pub(super) fn first_stack(&self) -> Option<Vec<usize>> {
        let mut first = First(None);
        self.rivals.allow(STEPS / 100);
        self.rivals.walk(|rival| rival.stackable, &mut first).ok()?;
        first.0
    }

    fn entrants_of(&self, option: &[usize]) -> Vec<usize> {
        let rivals = || option.iter().map(|at| &self.rivals.all[*at]);
        let allowed = rivals().fold(Targets::ALL, |allowed, rival| allowed.and(rival.allows));
        let extras = self.extras.iter().filter(|at| allowed.has(self.entrants[**at].deal.target));
        let mut entrants: Vec<_> =
            rivals().flat_map(|rival| &rival.entrants).chain(extras).copied().collect();
        entrants.sort_unstable();
        entrants
    }

    pub(super) fn price(&self, option: &[usize]) -> Priced<'a> {
        let entrants = self.entrants_of(option);
        self.contest.effort().spend(self.contest.request.cart.lines.len() + entrants.len());
        let run =
            self.contest.run(&entrants.iter().map(|at| self.entrants[*at]).collect::<Vec<_>>());
        Priced { rivals: option.to_vec(), entrants, stackable: self.is_stackable(option), run }
    }

    fn is_stackable(&self, option: &[usize]) -> bool {
        option.iter().all(|at| self.rivals.all[*at].stackable)
    }
}

struct Search<'a, 'c> {
    options: &'c Options<'a, 'c>,
    best: Priced<'a>,
    priced: HashSet<Vec<usize>>,
}

impl Search<'_, '_> {
    fn climb(&mut self, by_merit: &[usize]) -> Result<(), OutOfSteps> {
        let (rivals, mut before) = (self.options.rivals, None);
        while before.replace(self.best.run.total) < Some(self.best.run.total) {
            for &newcomer in by_merit {
                if self.best.rivals.binary_search(&newcomer).is_err() {
                    rivals.spend(8 * by_merit.len())?;
                    let order = [newcomer]
                        .into_iter()
                        .chain(self.best.rivals.iter().chain(by_merit).copied());
                    let option = rivals.first_come(order);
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
        let ceiling = options.rivals.ceiling(chosen.iter().chain(open).copied());
        let at_most =
            (ceiling.saturating_add(options.extras_ceiling), options.is_stackable(chosen));
        match at_most.cmp(&(best.run.total, best.stackable)) {
            Ordering::Equal => {
                let earliest = chosen.iter().chain(open.first());
                earliest.le(best.rivals.iter().take(chosen.len() + 1))
            }
            unequal => unequal.is_gt(),
        }
    }

    fn visit(&mut self, option: &[usize]) -> Result<ControlFlow<()>, OutOfSteps> {
        let options = self.options;
        if self.priced.insert(option.to_vec()) {
            options
                .rivals
                .spend(options.entrants_of(option).iter().map(|at| options.costs[*at]).sum())?;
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
