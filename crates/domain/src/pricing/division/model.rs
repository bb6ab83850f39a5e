//! A piece as an integer program.
//!
//! "Any 3 for 10.00" over mugs at 4.00 and tins at 5.00 has three variables: its mugs m, its tins t
//! and its sets k. It gains 4m + 5t − 10k, and m + t = 3k. A row for each lot keeps the deals from
//! using more units than there are. Units are counted, never listed, and which go together in a set
//! is left to `dealing`.

use smallvec::SmallVec;

use super::enumeration::Start;
use super::layout::{Layout, Use};
use super::piece_bundle::PieceBundle;
use super::solver::{Program, Variable};
use super::tariff::Tariff;
use super::{Lot, Sets, Steps, Worth, dealing, each_part, ladder};

pub(super) struct Model<'a> {
    deals: &'a [PieceBundle],
    lots: &'a [Lot],
    /// For each deal, the ways to start a set, if they have been listed.
    lists: &'a [Option<Vec<Start>>],
    layouts: Vec<Layout>,
}

impl<'a> Model<'a> {
    /// None if the program would be too large.
    pub(super) fn new(
        deals: &'a [PieceBundle],
        lots: &'a [Lot],
        lists: &'a [Option<Vec<Start>>],
        steps: &Steps,
    ) -> Option<(Self, Program)> {
        let size: usize = deals.iter().map(|deal| deal.fits.len() * deal.parts.len()).sum();
        if size > Program::MOST_TERMS || !steps.take(4 * size) {
            return None;
        }
        let mut draft = Draft { program: Program::default(), lots, claims: Vec::new() };
        let mut layouts = Vec::with_capacity(deals.len());
        for (deal, list) in deals.iter().zip(lists) {
            layouts.push(match list {
                Some(starts) => draft.add_listed(deal, starts),
                None => draft.add_counted(deal),
            });
            if !draft.program.is_manageable() {
                return None;
            }
        }
        draft.limit_sets(deals, &layouts);
        let program = draft.limit_units();
        program.is_manageable().then_some((Self { deals, lots, lists, layouts }, program))
    }

    /// The sets that an answer stands for, and the deals whose sets save less than it promised.
    pub(super) fn sets(&self, values: &[i64]) -> (Vec<Sets>, Vec<usize>) {
        let (mut sets, mut overrated) = (Vec::new(), Vec::new());
        for (index, (deal, layout)) in self.deals.iter().zip(&self.layouts).enumerate() {
            let starts = self.lists[index].as_deref();
            if !dealing::deal_out(deal, self.lots, layout, starts, values, &mut sets) {
                overrated.push(index);
            }
        }
        (sets, overrated)
    }
}

struct Draft<'a> {
    program: Program,
    lots: &'a [Lot],
    /// A lot, a variable, and how many of the lot's units each one of it takes.
    claims: Vec<(usize, Variable, i64)>,
}

impl Draft<'_> {
    fn add_counted(&mut self, deal: &PieceBundle) -> Layout {
        let (lots, tariff) = (self.lots, Tariff::of(deal, self.lots));
        if deal.is_multi_buy() && deal.discounted_units() == 1 {
            let uses = self.add_uses(deal, 1, |_, _| 0);
            let counts = ladder::every_nth(&mut self.program, deal, &tariff, lots, &uses);
            return Layout { uses, counts: counts.into_iter().collect(), every_nth: true };
        }
        let worth =
            |part: usize, lot: &Lot| if deal.parts[part].paid { 0 } else { tariff.per_unit(lot) };
        let uses = self.add_uses(deal, u8::MAX, worth);
        let sets = self.program.leading_variable(tariff.per_set, deal.most_sets(lots));
        for (index, part) in deal.parts.iter().enumerate() {
            self.fill(index, &uses, [(sets, -part.units())].into_iter());
        }
        if tariff.heeds_prices() && deal.has_choice_of_role() {
            for paid in each_part(deal.paid()) {
                for discounted in (0..deal.parts.len()).filter(|&part| !deal.parts[part].paid) {
                    ladder::paid_first(&mut self.program, deal, lots, &uses, [paid, discounted]);
                }
            }
        }
        Layout { uses, counts: [sets].into(), every_nth: false }
    }

    fn add_listed(&mut self, deal: &PieceBundle, starts: &[Start]) -> Layout {
        let is_open = |&part: &usize| starts.iter().any(|start| start.vacant[part] > 0);
        let open = (0..deal.parts.len()).filter(is_open).fold(0, |bits, part| bits | 1 << part);
        let uses = self.add_uses(deal, open, |_, _| 0);
        let mut counts = SmallVec::with_capacity(starts.len());
        let most_sets = deal.most_sets(self.lots);
        for start in starts {
            let by_lot = || start.units_by_lot();
            let otherwise: Worth =
                by_lot().map(|(lot, units)| self.lots[lot].otherwise * i128::from(units)).sum();
            let most =
                by_lot().map(|(lot, units)| self.lots[lot].units / units).fold(most_sets, i64::min);
            let variable = self.program.variable(start.saving - otherwise, most);
            self.claims.extend(by_lot().map(|(lot, units)| (lot, variable, units)));
            counts.push(variable);
        }
        for part in each_part(open) {
            let needs =
                counts.iter().zip(starts).map(|(&count, start)| (count, -start.vacant[part]));
            self.fill(part, &uses, needs.filter(|(_, units)| *units != 0));
        }
        // Of no use but to branch on, since a half set more or less moves the sum most.
        let sets = self.program.leading_variable(0, most_sets);
        self.program.balance(counts.iter().map(|&count| (count, 1)).chain([(sets, -1)]));
        Layout { uses, counts, every_nth: false }
    }

    /// A variable for each lot in each of these parts.
    fn add_uses(
        &mut self,
        deal: &PieceBundle,
        parts: u8,
        worth: impl Fn(usize, &Lot) -> Worth,
    ) -> Vec<Use> {
        let mut uses = Vec::with_capacity(deal.fits.len());
        for &fit in &deal.fits {
            let lot = &self.lots[fit.lot];
            for part in each_part(fit.parts & parts) {
                let variable = self.program.variable(worth(part, lot) - lot.otherwise, lot.units);
                self.claims.push((fit.lot, variable, 1));
                uses.push(Use { fit, part, variable });
            }
        }
        uses
    }

    /// A part has exactly the units that the sets need.
    fn fill(&mut self, part: usize, uses: &[Use], needs: impl Iterator<Item = (Variable, i64)>) {
        let units = uses.iter().filter(|used| used.part == part).map(|used| (used.variable, 1));
        self.program.balance(units.chain(needs));
    }

    /// The deals of one bundle share its limit.
    fn limit_sets(&mut self, deals: &[PieceBundle], layouts: &[Layout]) {
        let mut layouts = layouts.iter();
        for deals in deals.chunk_by(|a, b| a.bundle == b.bundle) {
            let counts: Vec<_> = layouts.by_ref().take(deals.len()).collect();
            let most = deals.iter().map(|deal| deal.most_sets(self.lots));
            if deals.len() > 1 && most.sum::<i64>() > deals[0].max_sets {
                let counts = counts.iter().flat_map(|layout| &layout.counts);
                self.program.at_most(deals[0].max_sets, counts.map(|&count| (count, 1)));
            }
        }
    }

    /// A lot with one claim on it needs no row: the variable's own bound is enough.
    fn limit_units(mut self) -> Program {
        self.claims.sort_by_key(|&(lot, ..)| lot);
        for claims in self.claims.chunk_by(|a, b| a.0 == b.0).filter(|claims| claims.len() > 1) {
            let terms = claims.iter().map(|&(_, variable, units)| (variable, units));
            self.program.at_most(self.lots[claims[0].0].units, terms);
        }
        self.program
    }
}
