//! Trying promotions on the untouched cart, to learn which give a discount by themselves.

use super::combinations::SoloResult;
use super::run::Run;
use crate::effort::Effort;
use crate::money::Amount;
use crate::pricing::candidates::calculation::Calculation;
use crate::pricing::candidates::eligible::{CampaignSpend, Eligible};
use crate::pricing::discount::attempt::{Note, apply, attempt, note};
use crate::pricing::discount::basket::Basket;
use crate::pricing::discount::plan::Plan;
use crate::pricing::discount::targets::remember_targets;
use crate::pricing::rejection::Miss;
use crate::promotion::{Base, Deal, Discount, Mechanic};
use crate::rule::Condition;

/// What is known of the promotions that have been tried alone. Each is named by its position.
pub(crate) struct SoloPricing<'a, 'c> {
    calculation: &'c Calculation<'a>,
    promotions: &'c [Eligible<'a>],
    basket: Basket<'a>,
    plan: Plan,
    /// Those that combine with some target.
    pub combinable: Vec<SoloResult<'a>>,
    /// The promotions that combine with nothing: the first two, and the best with its plan.
    pub exclusives: Vec<usize>,
    best_exclusive: Option<(usize, Plan)>,
    /// See [`super::options::Options`].
    pub extras: Vec<usize>,
    pub extras_ceiling: Amount,
    pub costs: Vec<usize>,
    pub notes: Vec<(usize, Note<'a>)>,
}

impl<'a, 'c> SoloPricing<'a, 'c> {
    pub(crate) fn new(calculation: &'c Calculation<'a>, promotions: &'c [Eligible<'a>]) -> Self {
        Self {
            calculation,
            promotions,
            basket: Basket::new(calculation.request.cart, calculation.effort()),
            plan: Plan::default(),
            combinable: Vec::new(),
            exclusives: Vec::new(),
            best_exclusive: None,
            extras: Vec::new(),
            extras_ceiling: Amount::ZERO,
            costs: vec![0; promotions.len()],
            notes: Vec::new(),
        }
    }

    /// Tries the free promotions, or else the others.
    pub(crate) fn try_all(&mut self, free: bool) {
        let (calculation, campaign_spend) = (self.calculation, CampaignSpend::default());
        for (at, promotion) in self.promotions.iter().enumerate() {
            if promotion.deal.combining.is_free() == free && !calculation.effort().ran_out() {
                let outcome =
                    attempt(calculation, promotion, &self.basket, &campaign_spend, &mut self.plan);
                let note = note(calculation, promotion, outcome, &self.plan, &campaign_spend);
                match outcome {
                    Ok(()) if promotion.deal.combining.stands_alone() => self.keep_exclusive(at),
                    Ok(()) => self.keep_combinable(at),
                    Err(miss) if free => self.keep_extra(at, miss, note.is_some()),
                    Err(_) => {}
                }
                self.notes.extend(note.map(|note| (at, note)));
            }
        }
    }

    fn keep_exclusive(&mut self, at: usize) {
        self.exclusives.extend((self.exclusives.len() < 2).then_some(at));
        if self.best_exclusive.as_ref().is_none_or(|(_, best)| self.plan.total > best.total) {
            let spare = self.best_exclusive.take().map(|(_, plan)| plan).unwrap_or_default();
            self.best_exclusive = Some((at, std::mem::replace(&mut self.plan, spare)));
        }
    }

    fn keep_combinable(&mut self, at: usize) {
        let deal = self.promotions[at].deal;
        remember_targets(self.calculation, &self.promotions[at], &self.plan);
        self.costs[at] = self.cost(deal);
        self.combinable.push(SoloResult {
            promotion: at,
            deal,
            solo_discount: self.plan.total,
            ceiling: self.ceiling(deal),
        });
    }

    /// A discount that is over its budget alone may fit after others. What a cart is short of
    /// stays short, so those join only to be explained, and do not count against the search.
    fn keep_extra(&mut self, at: usize, miss: Miss<'_>, is_noted: bool) {
        let deal = self.promotions[at].deal;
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
    pub(crate) fn best_exclusive(&self) -> Option<(usize, Amount)> {
        self.best_exclusive.as_ref().map(|(at, plan)| (*at, plan.total))
    }

    /// That one as an option of its own.
    pub(crate) fn run_best_exclusive(&mut self) -> Run<'a> {
        let Some((at, mut plan)) = self.best_exclusive.take() else { return Run::default() };
        let applied = apply(
            self.calculation,
            &self.promotions[at],
            &mut plan,
            &mut self.basket,
            &mut CampaignSpend::default(),
        );
        let notes = self
            .notes
            .extract_if(.., |(position, _)| *position == at)
            .map(|(_, note)| note)
            .collect();
        Run { total: applied.amount, applied: vec![applied], notes }
    }
}
