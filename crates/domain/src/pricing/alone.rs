//! Trying promotions on the untouched cart, to learn which are contenders.

use super::basket::Basket;
use super::contest::{Contest, Drawn, Entrant, Note};
use super::plan::Plan;
use super::rejection::Miss;
use super::rivals::Contender;
use super::run::Run;
use crate::effort::Effort;
use crate::money::Amount;
use crate::promotion::{Base, Deal, Discount, Mechanic};
use crate::rule::Condition;

/// What is known of the entrants that have been tried alone. Each is named by its position.
pub(super) struct Trials<'a, 'c> {
    contest: &'c Contest<'a>,
    entrants: &'c [Entrant<'a>],
    basket: Basket<'a>,
    plan: Plan,
    /// Those that combine with some target.
    pub contenders: Vec<Contender<'a>>,
    /// The contenders that combine with nothing: the first two, and the best with its plan.
    pub loners: Vec<usize>,
    best_loner: Option<(usize, Plan)>,
    /// See [`super::options::Options`].
    pub extras: Vec<usize>,
    pub extras_ceiling: Amount,
    pub costs: Vec<usize>,
    pub notes: Vec<(usize, Note<'a>)>,
}

impl<'a, 'c> Trials<'a, 'c> {
    pub(super) fn new(contest: &'c Contest<'a>, entrants: &'c [Entrant<'a>]) -> Self {
        Self {
            contest,
            entrants,
            basket: Basket::new(contest.request.cart, contest.effort()),
            plan: Plan::default(),
            contenders: Vec::new(),
            loners: Vec::new(),
            best_loner: None,
            extras: Vec::new(),
            extras_ceiling: Amount::ZERO,
            costs: vec![0; entrants.len()],
            notes: Vec::new(),
        }
    }

    /// Tries the free entrants, or else the others.
    pub(super) fn try_all(&mut self, free: bool) {
        let (contest, drawn) = (self.contest, Drawn::default());
        for (at, entrant) in self.entrants.iter().enumerate() {
            if entrant.deal.combining.is_free() == free && !contest.effort().ran_out() {
                let outcome = contest.attempt(entrant, &self.basket, &drawn, &mut self.plan);
                let note = contest.note(entrant, outcome, &self.plan, &drawn);
                match outcome {
                    Ok(()) if entrant.deal.combining.stands_alone() => self.keep_loner(at),
                    Ok(()) => self.keep_contender(at),
                    Err(miss) if free => self.keep_extra(at, miss, note.is_some()),
                    Err(_) => {}
                }
                self.notes.extend(note.map(|note| (at, note)));
            }
        }
    }

    fn keep_loner(&mut self, at: usize) {
        self.loners.extend((self.loners.len() < 2).then_some(at));
        if self.best_loner.as_ref().is_none_or(|(_, best)| self.plan.total > best.total) {
            let spare = self.best_loner.take().map(|(_, plan)| plan).unwrap_or_default();
            self.best_loner = Some((at, std::mem::replace(&mut self.plan, spare)));
        }
    }

    fn keep_contender(&mut self, at: usize) {
        let deal = self.entrants[at].deal;
        self.contest.remember_targets(&self.entrants[at], &self.plan);
        self.costs[at] = self.cost(deal);
        self.contenders.push(Contender {
            entrant: at,
            deal,
            alone: self.plan.total,
            ceiling: self.ceiling(deal),
        });
    }

    /// A discount that is over its budget alone may fit after others. What a cart is short of
    /// stays short, so those join only to be explained, and do not count against the search.
    fn keep_extra(&mut self, at: usize, miss: Miss<'_>, is_noted: bool) {
        let deal = self.entrants[at].deal;
        match miss {
            Miss::BudgetExhausted | Miss::NothingToDiscount | Miss::BenefitNotInCart { .. }
                if !self.plan.targets.is_empty() =>
            {
                self.costs[at] = self.cost(deal);
                self.extras_ceiling = self.extras_ceiling.saturating_add(self.ceiling(deal));
                self.extras.push(at);
            }
            Miss::NoMatchingItems { .. } | Miss::CustomerLimitReached(_) => {}
            _ => self.extras.extend(is_noted.then_some(at)),
        }
    }

    /// The same whether or not the index narrowed its lines down, so that explaining a quote
    /// cannot change where a search stops.
    fn cost(&self, deal: &Deal) -> usize {
        let sources = deal.source().map(|source| &source.conditions).into_iter();
        let rules =
            sources.chain(deal.parts().iter().map(|part| &part.conditions)).chain([&deal.targets]);
        let per_line: usize = rules.map(|rules| 1 + Condition::weight(rules)).sum();
        Effort::ENTRY + self.basket.len() * per_line + Effort::SHARE * self.plan.targets.len()
    }

    /// Earlier promotions only lower a discount that is worked out once, on all its targets. Any
    /// other may pick dearer units or round otherwise, and is held only to what its targets cost.
    fn ceiling(&self, deal: &Deal) -> Amount {
        let is_pooled = matches!(
            deal.discount,
            Discount::Percentage(_, Base::Sum)
                | Discount::Fixed { per_unit: false, tax_inclusive: false, .. }
                | Discount::Price { per_unit: false, .. }
        );
        let is_uncapped = matches!(deal.mechanic, Mechanic::Standard(caps) if caps.is_none());
        if is_pooled && is_uncapped && (deal.tiers.is_none() || !deal.minimum.after_discounts) {
            return self.plan.total;
        }
        let targets: Amount =
            self.plan.targets.iter().map(|line| self.basket.subtotal(*line)).sum();
        deal.max_amount.map_or(targets, |cap| targets.min(cap))
    }

    /// The best of those that combine with nothing, and what it gives.
    pub(super) fn best_loner(&self) -> Option<(usize, Amount)> {
        self.best_loner.as_ref().map(|(at, plan)| (*at, plan.total))
    }

    /// That one as an option of its own.
    pub(super) fn run_best_loner(&mut self) -> Run<'a> {
        let Some((at, mut plan)) = self.best_loner.take() else { return Run::default() };
        let applied = self.contest.apply(
            &self.entrants[at],
            &mut plan,
            &mut self.basket,
            &mut Drawn::default(),
        );
        let notes =
            self.notes.extract_if(.., |(own, _)| *own == at).map(|(_, note)| note).collect();
        Run { total: applied.amount, applied: vec![applied], notes }
    }
}
