//! Deals that share a `one_per_unit` name, and so divide the units among them.
//!
//! "3 for 2" competes with a 20% sale for four units at 10.00. Under the sale each saves 2.00, so a
//! set has to beat 6.00. It saves 10.00, and the sale takes the fourth unit: 12.00 in all.

mod losers;

use super::run::Run;
use crate::effort::Effort;
use crate::pricing::candidates::calculation::Calculation;
use crate::pricing::candidates::eligible::{CampaignSpend, Eligible, budget_left};
use crate::pricing::discount::attempt::{award, note};
use crate::pricing::discount::basket::{Among, Basket, Pick};
use crate::pricing::discount::bundle::gap::Gap;
use crate::pricing::discount::bundle::supply::{Supply, saving_of};
use crate::pricing::discount::plan::Plan;
use crate::pricing::discount::targets::qualify;
use crate::pricing::division::{self, Sets, Worth};
use crate::pricing::rejection::Miss;
use crate::promotion::Mechanic;

struct Member<'a> {
    promotion: Eligible<'a>,
    plan: Plan,
    /// Its place among the group's bundles, if it is one.
    bundle: Option<usize>,
    /// Why it has dropped out.
    miss: Option<Miss<'a>>,
}

struct Group<'a, 'c> {
    calculation: &'c Calculation<'a>,
    /// In order of application.
    members: Vec<Member<'a>>,
    supply: Supply,
    bundles: Vec<division::Bundle>,
    sets: Vec<Sets>,
}

/// The turn of one name's promotions, each of which gives a discount alone.
pub(crate) fn compete<'a>(
    calculation: &Calculation<'a>,
    promotions: &[Eligible<'a>],
    basket: &mut Basket<'_>,
    campaign_spend: &mut CampaignSpend,
    run: &mut Run<'a>,
) {
    let mut group = Group::new(calculation, promotions, basket);
    group.divide(basket, campaign_spend);
    if calculation.effort().ran_out() {
        return;
    }
    group.explain_losers(basket);
    if calculation.wants_hints {
        group.find_gaps();
    }
    // Nothing is taken off until all have their shares, since that renumbers the portions.
    let mut cuts = Vec::with_capacity(group.supply.portions.len());
    for Member { promotion, plan, bundle, miss } in &mut group.members {
        if miss.is_some() || !plan.picks.is_empty() {
            run.notes.extend(note(
                calculation,
                promotion,
                miss.map_or(Ok(()), Err),
                plan,
                campaign_spend,
            ));
        }
        if miss.is_none() && !plan.picks.is_empty() {
            run.total += plan.total;
            run.applied.push(award(calculation, promotion, plan, basket, campaign_spend));
            cuts.extend(plan.picks.iter().map(|pick| (*pick, bundle.is_some())));
        }
    }
    cuts.sort_by_key(|(pick, in_set)| (pick.place(), !in_set));
    let picks: Vec<_> = cuts.iter().map(|(pick, _)| *pick).collect();
    basket.take_each(&picks, |index| cuts[index].1);
}

impl<'a, 'c> Group<'a, 'c> {
    /// Judges the targets, minimums and tiers, before any unit is handed out.
    fn new(
        calculation: &'c Calculation<'a>,
        promotions: &[Eligible<'a>],
        basket: &Basket<'_>,
    ) -> Self {
        let by_product = |it: &Eligible<'_>| matches!(&it.deal.mechanic, Mechanic::Bundle(it) if it.same_product);
        let lines: Vec<_> = (0..basket.len()).collect();
        let supply = Supply::new(&lines, promotions.iter().any(by_product), basket);
        let mut bundles = Vec::new();
        let member = |promotion: &Eligible<'a>| {
            let (deal, mut plan, mut number) = (promotion.deal, Plan::default(), None);
            let qualified = qualify(calculation, promotion, basket, &mut plan);
            let miss = qualified.as_ref().err().copied();
            if let (Ok(matches), Mechanic::Bundle(bundle)) = (qualified, &deal.mechanic) {
                number = Some(bundles.len());
                bundles.push(supply.offer(deal, bundle, &matches.unwrap_or_default(), basket));
            }
            Member { promotion: *promotion, plan, bundle: number, miss }
        };
        let members = promotions.iter().map(member).collect();
        Self { calculation, members, supply, bundles, sets: Vec::new() }
    }

    /// Divides the units, and again without each member that is then rejected.
    fn divide(&mut self, basket: &Basket<'_>, campaign_spend: &CampaignSpend) {
        let effort = self.calculation.effort();
        let mut sales = self.best_sales(basket);
        self.sets = self.supply.divide(&self.bundles, effort);
        while let Some(rejected) =
            self.hand_out(&sales, basket, campaign_spend).filter(|_| !effort.ran_out())
        {
            match self.members[rejected].bundle {
                Some(bundle) => self.bundles[bundle].fits.clear(),
                None => sales = self.best_sales(basket),
            }
            if Supply::can_divide(&self.bundles, effort) {
                self.sets = self.supply.divide(&self.bundles, effort);
            } else {
                self.sets.retain(|sets| Some(sets.bundle) != self.members[rejected].bundle);
                effort.settle_for_best_so_far();
            }
        }
    }

    /// For each lot, the member that is no bundle and saves most on it. The lot notes how much.
    fn best_sales(&mut self, basket: &Basket<'_>) -> Vec<Option<usize>> {
        let mut best = vec![(0, None); self.supply.lots.len()];
        let is_sale = |(_, it): &(_, &Member<'_>)| it.bundle.is_none() && it.miss.is_none();
        for (index, member) in self.members.iter().enumerate().filter(is_sale) {
            self.calculation.effort().spend(Effort::PORTION * member.plan.targets.len());
            member.each_saving(&self.supply, basket, |lot, saving| {
                if saving > best[lot].0 {
                    best[lot] = (saving, Some(index));
                }
            });
        }
        self.supply
            .lots
            .iter_mut()
            .zip(&best)
            .for_each(|(lot, (saving, _))| lot.otherwise = *saving);
        best.into_iter().map(|(_, member)| member).collect()
    }

    /// Gives each member its units and its total, up to the first that has to drop out.
    fn hand_out(
        &mut self,
        sales: &[Option<usize>],
        basket: &Basket<'_>,
        campaign_spend: &CampaignSpend,
    ) -> Option<usize> {
        let calculation = self.calculation;
        calculation.effort().spend(Effort::PORTION * (self.supply.lots.len() + self.members.len()));
        let mut rest: Vec<Pick> = self.supply.portions.clone();
        for Member { promotion, plan, bundle, .. } in &mut self.members {
            plan.picks.clear();
            let its_sets = sets_of(*bundle, &self.sets);
            if !its_sets.is_empty() {
                // A total of zero is dealt with below, in its turn.
                _ = plan.take_sets(promotion.deal, its_sets, &self.supply, &mut rest, basket);
            }
        }
        for (portion, sale) in rest.into_iter().zip(sales).filter(|(it, _)| !it.amount.is_zero()) {
            if let Some(sale) = sale {
                self.members[*sale].plan.picks.push(portion);
            }
        }
        let mut campaign_spend = campaign_spend.clone();
        for (index, member) in
            self.members.iter_mut().enumerate().filter(|(_, it)| !it.plan.picks.is_empty())
        {
            let Member { promotion, plan, bundle, miss } = member;
            if bundle.is_none() {
                _ = plan.add_up(promotion.deal, basket);
            }
            if plan.total.is_zero() {
                *miss = Some(Miss::NothingToDiscount);
            } else if budget_left(calculation, promotion, &campaign_spend)
                .is_some_and(|left| plan.total > left)
            {
                *miss = Some(Miss::BudgetExhausted);
            }
            if miss.is_some() {
                return Some(index);
            }
            promotion.spend_from_campaign(plan.total, &mut campaign_spend);
        }
        None
    }

    /// A unit that only a sale has is still spare: with others it could make a set.
    fn find_gaps(&mut self) {
        let spare = self.supply.spare(&self.sets);
        for Member { plan, bundle, .. } in &mut self.members {
            let its_sets = sets_of(*bundle, &self.sets);
            plan.gap =
                bundle.and_then(|it| Gap::after(its_sets, &self.bundles[it], &spare, &self.supply));
        }
    }
}

impl Member<'_> {
    /// For one that is no bundle: its lots, and what it would save on a unit of each.
    fn each_saving(
        &self,
        supply: &Supply,
        basket: &Basket<'_>,
        mut visit: impl FnMut(usize, Worth),
    ) {
        let (deal, mut lots) = (self.promotion.deal, 0..0);
        let among = Among { used: true, discounted: !deal.skip_discounted };
        for &line in &self.plan.targets {
            lots = supply.lots_of(line, lots.end);
            let saving = saving_of(self.plan.discount_on(deal, line));
            for lot in lots.clone().filter(|&lot| basket.is_among(&supply.portions[lot], among)) {
                visit(lot, saving.on(supply.lots[lot].price));
            }
        }
    }
}

fn sets_of(bundle: Option<usize>, sets: &[Sets]) -> &[Sets] {
    let Some(bundle) = bundle else { return &[] };
    &sets[sets.partition_point(|it| it.bundle < bundle)
        ..sets.partition_point(|it| it.bundle <= bundle)]
}
