//! Which promotions go together, and every largest set of those that do.
//!
//! Two welcome codes that share a `one_per_order` name, beside free delivery, make two options:
//! each code with the delivery.

use std::cell::Cell;
use std::ops::ControlFlow;

use foldhash::HashMap;
use smallvec::SmallVec;

use crate::effort::Effort;
use crate::money::Amount;
use crate::promotion::{Deal, Target, Targets};

/// Deeper than this, a search stops as it does when its steps run out.
const MAX_DEPTH: usize = 200;

/// What a promotion gives on the untouched cart.
#[derive(Clone, Copy)]
pub(crate) struct SoloResult<'a> {
    /// Its position among the eligible promotions.
    pub promotion: usize,
    pub deal: &'a Deal,
    pub solo_discount: Amount,
    /// The most that it can give in any option.
    pub ceiling: Amount,
}

/// A promotion, or several that are in just the same options.
pub(crate) struct OptionPart {
    pub promotions: Vec<usize>,
    pub allows: Targets,
    pub stackable: bool,
    pub solo_discount: Amount,
    ceiling: Amount,
    target: Target,
    /// Those of its `one_per_order` names that another promotion has too, by number.
    names: SmallVec<[usize; 2]>,
}

/// In order of application. An option is a list of their positions, ascending.
pub(crate) struct Combinations<'a> {
    pub all: Vec<OptionPart>,
    steps: Cell<usize>,
    effort: &'a Effort,
}

/// The steps have run out.
pub(crate) struct OutOfSteps;

/// What a walk through the options does with them.
pub(crate) trait Visitor {
    /// Whether to look at the options that add some of `open` to `chosen`.
    fn is_worth_a_look(&self, chosen: &[usize], open: &[usize]) -> bool;
    fn visit(&mut self, option: &[usize]) -> Result<ControlFlow<()>, OutOfSteps>;
}

impl<'a> Combinations<'a> {
    pub(crate) fn new(combinable: &[SoloResult<'_>], effort: &'a Effort) -> Self {
        let mut names = HashMap::<&str, (usize, usize)>::default();
        for name in combinable.iter().flat_map(|result| result.deal.combining.one_per_order()) {
            let number = names.len();
            names.entry(name).or_insert((number, 0)).1 += 1;
        }
        let (mut all, mut unrestricted) = (Vec::<OptionPart>::new(), Vec::<usize>::new());
        for &SoloResult { promotion, deal, solo_discount, ceiling } in combinable {
            let (target, allows, stackable) =
                (deal.target, deal.combining.allows, deal.combining.stackable);
            let users_by_name =
                deal.combining.one_per_order().iter().map(|name| names[name.as_str()]);
            let names: SmallVec<_> =
                users_by_name.filter(|(_, users)| *users > 1).map(|(number, _)| number).collect();
            if names.is_empty() && allows.has(target) {
                let is_alike =
                    |at: &&usize| (all[**at].target, all[**at].allows) == (target, allows);
                if let Some(alike) = unrestricted.iter().find(is_alike).map(|at| &mut all[*at]) {
                    alike.promotions.push(promotion);
                    alike.stackable &= stackable;
                    alike.solo_discount = alike.solo_discount.saturating_add(solo_discount);
                    alike.ceiling = alike.ceiling.saturating_add(ceiling);
                    continue;
                }
                unrestricted.push(all.len());
            }
            all.push(OptionPart {
                promotions: vec![promotion],
                allows,
                stackable,
                solo_discount,
                ceiling,
                target,
                names,
            });
        }
        Self { all, steps: Cell::new(0), effort }
    }

    /// Starts a search afresh, with this many steps of its own.
    pub(crate) fn allow(&self, steps: usize) {
        self.steps.set(steps);
    }

    pub(crate) fn spend(&self, steps: usize) -> Result<(), OutOfSteps> {
        self.steps.set(self.steps.get().saturating_sub(steps));
        if self.steps.get() == 0 || self.effort.is_half_spent() { Err(OutOfSteps) } else { Ok(()) }
    }

    fn combine(&self, a: usize, b: usize) -> bool {
        let (a, b) = (&self.all[a], &self.all[b]);
        let steps = 1 + a.names.len() * b.names.len() / 16;
        self.effort.spend(steps);
        self.steps.set(self.steps.get().saturating_sub(steps));
        a.allows.has(b.target)
            && b.allows.has(a.target)
            && a.names.iter().all(|name| !b.names.contains(name))
    }

    /// The option that takes each of these in turn, if it goes with those taken before.
    pub(crate) fn first_come(&self, order: impl Iterator<Item = usize>) -> Vec<usize> {
        let (mut allowed, mut targets) = (Targets::ALL, SmallVec::<[Target; 3]>::new());
        let (mut names, mut is_taken) = (foldhash::HashSet::default(), vec![false; self.all.len()]);
        self.effort.spend(4 * self.all.len());
        for at in order {
            let part = &self.all[at];
            if allowed.has(part.target)
                && targets.iter().all(|target| part.allows.has(*target))
                && part.names.iter().all(|name| !names.contains(name))
            {
                (allowed, is_taken[at]) = (allowed.and(part.allows), true);
                targets.extend((!targets.contains(&part.target)).then_some(part.target));
                names.extend(part.names.iter().copied());
            }
        }
        (0..self.all.len()).filter(|at| is_taken[*at]).collect()
    }

    /// Two promotions that do not go together, if there is more than one option.
    pub(crate) fn conflict(&self) -> Option<(usize, usize)> {
        let first = self.first_come(0..self.all.len());
        let left_out = (0..self.all.len()).find(|at| first.binary_search(at).is_err())?;
        let other = first.into_iter().find(|other| !self.combine(left_out, *other))?;
        Some((self.all[left_out].promotions[0], self.all[other].promotions[0]))
    }

    /// No option made of some of these gives more. Of those that share a name, one can be in it.
    pub(crate) fn ceiling(&self, parts: impl Iterator<Item = usize>) -> Amount {
        let (mut sum, mut by_name) = (Amount::ZERO, HashMap::<usize, Amount>::default());
        for part in parts.map(|at| &self.all[at]) {
            let before = match part.names.first() {
                Some(name) => {
                    let most = by_name.entry(*name).or_default();
                    std::mem::replace(most, part.ceiling.max(*most))
                }
                None => Amount::ZERO,
            };
            sum = sum.saturating_add(part.ceiling.saturating_sub(before));
        }
        sum
    }

    /// Visits the options that hold only parts which `may_join`, earliest first.
    pub(crate) fn walk(
        &self,
        may_join: impl Fn(&OptionPart) -> bool,
        visitor: &mut impl Visitor,
    ) -> Result<(), OutOfSteps> {
        let (open, closed): (Vec<_>, _) =
            (0..self.all.len()).partition(|at| may_join(&self.all[*at]));
        self.extend(&mut Vec::new(), &open, closed, visitor).map(drop)
    }

    /// After Bron and Kerbosch. Each of `open` and of `closed` goes with all that is `chosen`. The
    /// closed ones are left out, so a set that one of them could join is not a largest one.
    fn extend(
        &self,
        chosen: &mut Vec<usize>,
        mut open: &[usize],
        mut closed: Vec<usize>,
        visitor: &mut impl Visitor,
    ) -> Result<ControlFlow<()>, OutOfSteps> {
        if open.is_empty() && closed.is_empty() && visitor.is_worth_a_look(chosen, open) {
            return visitor.visit(chosen);
        }
        while let [next, rest @ ..] = open {
            let steps =
                if chosen.len() < MAX_DEPTH { 4 * (chosen.len() + open.len()) } else { usize::MAX };
            self.spend(steps)?;
            self.effort.spend(steps);
            let fits_all =
                |left_out: &usize| open.iter().all(|part| self.combine(*left_out, *part));
            if closed.iter().any(fits_all) || !visitor.is_worth_a_look(chosen, open) {
                break;
            }
            let with_next = |parts: &[usize]| -> Vec<_> {
                parts.iter().copied().filter(|part| self.combine(*next, *part)).collect()
            };
            chosen.push(*next);
            if self.extend(chosen, &with_next(rest), with_next(&closed), visitor)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
            chosen.pop();
            closed.push(*next);
            open = rest;
        }
        Ok(ControlFlow::Continue(()))
    }
}
