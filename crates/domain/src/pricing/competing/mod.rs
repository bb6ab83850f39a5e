//! Deals that share a `one_per_unit` name, and so divide the units among them.
//!
//! "3 for 2" competes with a 20% sale for four units at 10.00. Under the sale each saves 2.00, so a
//! set has to beat 6.00. It saves 10.00, and the sale takes the fourth unit: 12.00 in all.

mod losers;

use super::basket::{Among, Basket, Pick};
use super::bundle::{Gap, Shelf, saving_of};
use super::contest::{Contest, Drawn, Entrant};
use super::division::{self, Sets, Worth};
use super::plan::Plan;
use super::rejection::Miss;
use super::run::Run;
use crate::effort::Effort;
use crate::promotion::Mechanic;

struct Member<'a> {
    entrant: Entrant<'a>,
    plan: Plan,
    /// Its place among the group's bundles, if it is one.
    bundle: Option<usize>,
    /// Why it has dropped out.
    miss: Option<Miss<'a>>,
}

struct Group<'a, 'c> {
    contest: &'c Contest<'a>,
    /// In order of application.
    members: Vec<Member<'a>>,
    shelf: Shelf,
    bundles: Vec<division::Bundle>,
    sets: Vec<Sets>,
}

impl<'a> Contest<'a> {
    /// The turn of one name's entrants, each of which gives a discount alone.
    pub(super) fn compete(
        &self,
        entrants: &[Entrant<'a>],
        basket: &mut Basket<'_>,
        drawn: &mut Drawn,
        run: &mut Run<'a>,
    ) {
        let mut group = Group::new(self, entrants, basket);
        group.divide(basket, drawn);
        if self.effort().ran_out() {
            return;
        }
        group.explain_losers(basket);
        if self.wants_hints {
            group.find_gaps();
        }
        // Nothing is taken off until all have their shares, since that renumbers the portions.
        let mut cuts = Vec::with_capacity(group.shelf.portions.len());
        for Member { entrant, plan, bundle, miss } in &mut group.members {
            if miss.is_some() || !plan.picks.is_empty() {
                run.notes.extend(self.note(entrant, miss.map_or(Ok(()), Err), plan, drawn));
            }
            if miss.is_none() && !plan.picks.is_empty() {
                run.total += plan.total;
                run.applied.push(self.award(entrant, plan, basket, drawn));
                cuts.extend(plan.picks.iter().map(|pick| (*pick, bundle.is_some())));
            }
        }
        cuts.sort_by_key(|(pick, in_set)| (pick.place(), !in_set));
        let picks: Vec<_> = cuts.iter().map(|(pick, _)| *pick).collect();
        basket.take_each(&picks, |index| cuts[index].1);
    }
}

impl<'a, 'c> Group<'a, 'c> {
    /// Judges the targets, minimums and tiers, before any unit is handed out.
    fn new(contest: &'c Contest<'a>, entrants: &[Entrant<'a>], basket: &Basket<'_>) -> Self {
        let by_product =
            |it: &Entrant<'_>| matches!(&it.deal.mechanic, Mechanic::Bundle(it) if it.same_product);
        let lines: Vec<_> = (0..basket.len()).collect();
        let shelf = Shelf::new(&lines, entrants.iter().any(by_product), basket);
        let mut bundles = Vec::new();
        let member = |entrant: &Entrant<'a>| {
            let (deal, mut plan, mut number) = (entrant.deal, Plan::default(), None);
            let qualified = contest.qualify(entrant, basket, &mut plan);
            let miss = qualified.as_ref().err().copied();
            if let (Ok(matches), Mechanic::Bundle(bundle)) = (qualified, &deal.mechanic) {
                number = Some(bundles.len());
                bundles.push(shelf.offer(deal, bundle, &matches.unwrap_or_default(), basket));
            }
            Member { entrant: *entrant, plan, bundle: number, miss }
        };
        let members = entrants.iter().map(member).collect();
        Self { contest, members, shelf, bundles, sets: Vec::new() }
    }

    /// Divides the units, and again without each member that is then rejected.
    fn divide(&mut self, basket: &Basket<'_>, drawn: &Drawn) {
        let effort = self.contest.effort();
        let mut sales = self.best_sales(basket);
        self.sets = self.shelf.divide(&self.bundles, effort);
        while let Some(rejected) =
            self.hand_out(&sales, basket, drawn).filter(|_| !effort.ran_out())
        {
            match self.members[rejected].bundle {
                Some(bundle) => self.bundles[bundle].fits.clear(),
                None => sales = self.best_sales(basket),
            }
            if Shelf::can_divide(&self.bundles, effort) {
                self.sets = self.shelf.divide(&self.bundles, effort);
            } else {
                self.sets.retain(|sets| Some(sets.bundle) != self.members[rejected].bundle);
                effort.settle_for_best_so_far();
            }
        }
    }

    /// For each lot, the member that is no bundle and saves most on it. The lot notes how much.
    fn best_sales(&mut self, basket: &Basket<'_>) -> Vec<Option<usize>> {
        let mut best = vec![(0, None); self.shelf.lots.len()];
        let is_sale = |(_, it): &(_, &Member<'_>)| it.bundle.is_none() && it.miss.is_none();
        for (index, member) in self.members.iter().enumerate().filter(is_sale) {
            self.contest.effort().spend(Effort::PORTION * member.plan.targets.len());
            member.each_saving(&self.shelf, basket, |lot, saving| {
                if saving > best[lot].0 {
                    best[lot] = (saving, Some(index));
                }
            });
        }
        self.shelf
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
        drawn: &Drawn,
    ) -> Option<usize> {
        let contest = self.contest;
        contest.effort().spend(Effort::PORTION * (self.shelf.lots.len() + self.members.len()));
        let mut rest: Vec<Pick> = self.shelf.portions.clone();
        for Member { entrant, plan, bundle, .. } in &mut self.members {
            plan.picks.clear();
            let own = sets_of(*bundle, &self.sets);
            if !own.is_empty() {
                // A total of zero is dealt with below, in its turn.
                _ = plan.take_sets(entrant.deal, own, &self.shelf, &mut rest, basket);
            }
        }
        for (portion, sale) in rest.into_iter().zip(sales).filter(|(it, _)| !it.amount.is_zero()) {
            if let Some(sale) = sale {
                self.members[*sale].plan.picks.push(portion);
            }
        }
        let mut drawn = drawn.clone();
        for (index, member) in
            self.members.iter_mut().enumerate().filter(|(_, it)| !it.plan.picks.is_empty())
        {
            let Member { entrant, plan, bundle, miss } = member;
            if bundle.is_none() {
                _ = plan.add_up(entrant.deal, basket);
            }
            if plan.total.is_zero() {
                *miss = Some(Miss::NothingToDiscount);
            } else if contest.budget_left(entrant, &drawn).is_some_and(|left| plan.total > left) {
                *miss = Some(Miss::BudgetExhausted);
            }
            if miss.is_some() {
                return Some(index);
            }
            entrant.draw(plan.total, &mut drawn);
        }
        None
    }

    /// A unit that only a sale has is still spare: with others it could make a set.
    fn find_gaps(&mut self) {
        let spare = self.shelf.spare(&self.sets);
        for Member { plan, bundle, .. } in &mut self.members {
            let own = sets_of(*bundle, &self.sets);
            plan.gap =
                bundle.and_then(|it| Gap::after(own, &self.bundles[it], &spare, &self.shelf));
        }
    }
}

impl Member<'_> {
    /// For one that is no bundle: its lots, and what it would save on a unit of each.
    fn each_saving(&self, shelf: &Shelf, basket: &Basket<'_>, mut visit: impl FnMut(usize, Worth)) {
        let (deal, mut lots) = (self.entrant.deal, 0..0);
        let among = Among { used: true, discounted: !deal.skip_discounted };
        for &line in &self.plan.targets {
            lots = shelf.lots_of(line, lots.end);
            let saving = saving_of(self.plan.discount_on(deal, line));
            for lot in lots.clone().filter(|&lot| basket.is_among(&shelf.portions[lot], among)) {
                visit(lot, saving.on(shelf.lots[lot].price));
            }
        }
    }
}

fn sets_of(bundle: Option<usize>, sets: &[Sets]) -> &[Sets] {
    let Some(bundle) = bundle else { return &[] };
    &sets[sets.partition_point(|it| it.bundle < bundle)
        ..sets.partition_point(|it| it.bundle <= bundle)]
}
