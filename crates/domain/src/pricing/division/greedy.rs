//! A good division, quickly: again and again, the set that saves the largest part of its price.
//!
//! A set is taken as many times as its lots allow, so a million units at 3 for 2 are one turn.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::piece_bundle::PieceBundle;
use super::seating::Seating;
use super::tariff::Tariff;
use super::{Fit, Lot, MOST_PARTS, Sets, Steps, Worth, each_part};

/// What these sets save, beyond what their units would otherwise.
pub(super) fn gain(sets: &[Sets], lots: &[Lot]) -> Worth {
    sets.iter().map(|sets| gain_of_one(sets, lots) * i128::from(sets.times)).sum()
}

pub(super) fn gain_of_one(sets: &Sets, lots: &[Lot]) -> Worth {
    let otherwise = sets.members.iter().map(|it| lots[it.lot].otherwise * i128::from(it.units));
    sets.saving - otherwise.sum::<Worth>()
}

/// Whether [`complete`] gives this deal, on its own, its best sets. It does if each set in turn
/// can have the best units for every part, and takes nothing that a later one needs more.
pub(super) fn is_best_for(deal: &PieceBundle, lots: &[Lot]) -> bool {
    let parts_are_apart = || deal.fits.iter().all(|fit| fit.parts.is_power_of_two());
    let only_prices_differ = || deal.fits.iter().all(|fit| lots[fit.lot].otherwise == 0);
    deal.fits.len() == 1
        || Tariff::of(deal, lots).exact
            && (parts_are_apart() || deal.is_multi_buy() && only_prices_differ())
}

/// Adds sets, of the units that `sets` leave, until none gains anything.
pub(super) fn complete(sets: &mut Vec<Sets>, deals: &[PieceBundle], lots: &[Lot], steps: &Steps) {
    let mut stock = Stock::after(sets, deals, lots);
    let mut pickers: SmallVec<[_; 2]> = deals.iter().map(|deal| Picker::new(deal, lots)).collect();
    // Each deal with the rate of its last set. Rates fall as units go, so that is at most its next.
    let mut queue: BinaryHeap<_> = (0..deals.len()).map(|deal| (UNKNOWN, Reverse(deal))).collect();
    while let Some((_, Reverse(deal))) = queue.pop() {
        let Some(next) = pickers[deal].next_sets(&stock, lots, steps) else { continue };
        let merit = (if queue.is_empty() { 0 } else { rate(&next, lots) }, Reverse(deal));
        // Waiting for a rival wastes this set, so it needs steps, except to see each deal once.
        let waits = |rival: &(u64, _)| merit < *rival && (rival.0 == UNKNOWN || steps.take(1));
        if !queue.peek().is_some_and(waits) {
            stock.take(&next);
            sets.push(next);
        }
        queue.push(merit);
    }
}

const UNKNOWN: u64 = u64::MAX;

/// Rises with the part of its price that a set gains.
#[expect(clippy::float_arithmetic, reason = "it only sets the order in which sets are tried")]
fn rate(sets: &Sets, lots: &[Lot]) -> u64 {
    let price: i128 = sets.members.iter().map(|it| lots[it.lot].price * i128::from(it.units)).sum();
    (gain_of_one(sets, lots) as f64 / price as f64).to_bits()
}

/// The units in no set yet, and the sets that each bundle may still make.
struct Stock {
    units: SmallVec<[i64; 16]>,
    /// In the order of the bundles.
    sets: SmallVec<[(usize, i64); 8]>,
}

impl Stock {
    fn after(sets: &[Sets], deals: &[PieceBundle], lots: &[Lot]) -> Self {
        let mut stock = Self {
            units: lots.iter().map(|lot| lot.units).collect(),
            sets: deals.iter().map(|deal| (deal.bundle, deal.max_sets)).collect(),
        };
        sets.iter().for_each(|sets| stock.take(sets));
        stock
    }

    fn position(&self, bundle: usize) -> usize {
        self.sets.partition_point(|(other, _)| *other < bundle)
    }

    fn take(&mut self, sets: &Sets) {
        let position = self.position(sets.bundle);
        self.sets[position].1 -= sets.times;
        sets.members.iter().for_each(|member| self.units[member.lot] -= member.units * sets.times);
    }
}

/// Makes one deal's sets, best first.
struct Picker<'a> {
    deal: &'a PieceBundle,
    /// In the order in which they are offered a seat.
    fits: SmallVec<[Fit; 2]>,
    /// For each part, how many of those are used up or of no use to it.
    passed: [usize; MOST_PARTS],
}

impl<'a> Picker<'a> {
    /// Units that can only be paid for come first, cheapest first, to leave the others free for
    /// the discount. Those follow by what they gain.
    fn new(deal: &'a PieceBundle, lots: &[Lot]) -> Self {
        let mut fits = deal.fits.clone();
        if fits.len() > 1 {
            let (tariff, paid, by_price) =
                (Tariff::of(deal, lots), deal.paid(), deal.has_choice_of_role());
            fits.sort_by_cached_key(|fit| match &lots[fit.lot] {
                lot if fit.parts & !paid == 0 => (false, lot.otherwise, lot.price),
                lot if by_price || !tariff.exact => (true, -lot.price, lot.otherwise),
                lot => (true, lot.otherwise - tariff.per_unit(lot), -lot.price),
            });
        }
        Self { deal, fits, passed: [0; MOST_PARTS] }
    }

    fn next_sets(&mut self, stock: &Stock, lots: &[Lot], steps: &Steps) -> Option<Sets> {
        let allowed =
            Some(stock.sets[stock.position(self.deal.bundle)].1).filter(|sets| *sets > 0)?;
        for (part, passed) in self.passed.iter_mut().enumerate().take(self.deal.parts.len()) {
            let usable = |fit: &Fit| fit.takes(part) && stock.units[fit.lot] > 0;
            *passed += self.fits[*passed..].iter().position(usable)?;
        }
        let (mut seating, mut next) = (Seating::new(&self.deal.parts), 0);
        while let open @ 1.. = seating.open_parts() {
            next = next.max(each_part(open).map(|part| self.passed[part]).min()?);
            let usable = |fit: &Fit| fit.parts & open != 0 && stock.units[fit.lot] > 0;
            let skipped = self.fits[next..].iter().position(usable)?;
            let fit = self.fits[next + skipped];
            seating.admit(fit, stock.units[fit.lot]);
            seating.work += skipped / 4;
            next += skipped + 1;
        }
        let sets = seating.close(self.deal, lots, 0);
        steps.take(10 + 3 * seating.work);
        let sets = sets.filter(|sets| gain_of_one(sets, lots) > 0)?;
        let by_lot = sets.members.chunk_by(|a, b| a.lot == b.lot);
        let repeats = by_lot
            .map(|same| stock.units[same[0].lot] / same.iter().map(|it| it.units).sum::<i64>());
        Some(Sets { times: repeats.fold(allowed, i64::min), ..sets })
    }
}
