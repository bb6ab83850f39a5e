//! From counts back to sets.
//!
//! The program says that "any 3" has 7 mugs and 2 tins. Dealt out dearest first, they are mug, mug,
//! mug twice and mug, tin, tin once. Each set is then priced by itself, as the rules say.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::enumeration::Start;
use super::layout::Layout;
use super::piece_bundle::PieceBundle;
use super::seating::Seating;
use super::tariff::Tariff;
use super::{Fit, Lot, Sets, UnitPrice, Worth};

/// Units still to be dealt to one part.
type Pile = VecDeque<(Fit, i64)>;

/// Adds the deal's sets to `sets`. False if they save less than the program counted on.
pub(super) fn deal_out(
    deal: &PieceBundle,
    lots: &[Lot],
    layout: &Layout,
    starts: Option<&[Start]>,
    values: &[i64],
    sets: &mut Vec<Sets>,
) -> bool {
    let first = sets.len();
    let mut piles = piles(deal, layout, values);
    let mut close = |mut seating: Seating, times| sets.extend(seating.close(deal, lots, times));
    if let Some(starts) = starts {
        for (start, &count) in
            starts.iter().zip(&layout.counts).filter(|(_, count)| values[**count] > 0)
        {
            let start = start.seating(deal);
            in_order(&start, values[count].min(enough_for(&start, &piles)), &mut piles, &mut close);
        }
        return true;
    }
    let (count, tariff) = (values[layout.counts[0]], Tariff::of(deal, lots));
    if layout.every_nth {
        let mut left =
            count.min(piles[0].iter().map(|(_, units)| units).sum::<i64>() / deal.size());
        while left > 0 {
            let (mut seating, times) =
                (Seating::new(&deal.parts), repeats(&piles[0], deal.size()).min(left));
            draw(&mut piles[0], deal.size(), times, |fit, units| _ = seating.admit(fit, units));
            close(seating, times);
            left -= times;
        }
        return true;
    }
    let count = count.min(enough_for(&Seating::new(&deal.parts), &piles));
    let discounted =
        piles.iter().zip(&deal.parts).filter(|(_, part)| !part.paid).flat_map(|it| it.0);
    let by_unit =
        discounted.map(|&(fit, units)| tariff.per_unit(&lots[fit.lot]) * i128::from(units));
    let promised = by_unit.sum::<Worth>() + tariff.per_set * i128::from(count);
    // Dealing evenly can make a different set for each lot, and copies each in every round.
    let is_large = deal.size().pow(2).unsigned_abs()
        * count.unsigned_abs().min(layout.uses.len() as u64)
        > 2_000_000;
    if tariff.exact || is_large || deal.has_choice_of_role() {
        in_order(&Seating::new(&deal.parts), count, &mut piles, close);
    } else {
        for (_, seating, times) in evenly(deal, lots, count, &mut piles) {
            in_order(&seating, times, &mut piles, &mut close);
        }
    }
    sets[first..].iter().map(|sets| sets.saving * i128::from(sets.times)).sum::<Worth>() >= promised
}

/// Dearest first. But units that can only be paid for lead, and those that can only be discounted
/// come last, so that the others meet their like.
fn piles(deal: &PieceBundle, layout: &Layout, values: &[i64]) -> SmallVec<[Pile; 4]> {
    let mut piles: SmallVec<[Pile; 4]> = SmallVec::from_elem(Pile::new(), deal.parts.len());
    for used in layout.uses.iter().filter(|used| values[used.variable] > 0) {
        piles[used.part].push_back((used.fit, values[used.variable]));
    }
    let paid = deal.paid();
    for pile in piles.iter_mut().filter(|_| paid != 0) {
        pile.make_contiguous()
            .sort_by_key(|(fit, _)| (fit.parts & !paid != 0, fit.parts & paid == 0));
    }
    piles
}

/// How many sets that begin as `start` the piles can fill. Fractions that were rounded down may
/// count more sets than that.
fn enough_for(start: &Seating, piles: &[Pile]) -> i64 {
    let held = piles.iter().map(|pile| pile.iter().map(|(_, units)| units).sum::<i64>());
    held.zip(start.vacancies())
        .filter_map(|(held, needed)| held.checked_div(needed))
        .fold(i64::MAX, i64::min)
}

/// Fills `count` sets that begin as `start` from the tops of the piles.
fn in_order(
    start: &Seating,
    mut count: i64,
    piles: &mut [Pile],
    mut close: impl FnMut(Seating, i64),
) {
    let vacant = start.vacancies();
    while count > 0 {
        let open = piles.iter().zip(vacant).filter(|(_, units)| *units > 0);
        let times = open.map(|(pile, units)| repeats(pile, units)).fold(count, i64::min);
        let mut seating = start.clone();
        for (part, pile) in piles.iter_mut().enumerate() {
            draw(pile, vacant[part], times, |fit, units| seating.place(fit, part, units));
        }
        close(seating, times);
        count -= times;
    }
}

/// Seats the discounted units so that the sets cost about the same, which wastes the least of an
/// amount off: round after round, the dearest units go to the cheapest sets.
fn evenly(
    deal: &PieceBundle,
    lots: &[Lot],
    count: i64,
    piles: &mut [Pile],
) -> Vec<(UnitPrice, Seating, i64)> {
    let mut sets = vec![(0, Seating::new(&deal.parts), count)];
    for (index, part) in deal.parts.iter().enumerate().filter(|(_, part)| !part.paid) {
        for _round in 0..part.quantity {
            sets.sort_by_key(|(price, ..)| *price);
            for (price, seating, times) in std::mem::take(&mut sets) {
                draw(&mut piles[index], times, 1, |fit, times| {
                    let mut seating = seating.clone();
                    seating.place(fit, index, 1);
                    sets.push((price + lots[fit.lot].price, seating, times));
                });
            }
        }
    }
    sets
}

/// How many times running the top of the pile gives the same `units`.
fn repeats(pile: &Pile, units: i64) -> i64 {
    pile.front().map_or(1, |(_, on_top)| (on_top / units).max(1))
}

fn draw(pile: &mut Pile, mut units: i64, times: i64, mut seat: impl FnMut(Fit, i64)) {
    while let Some((fit, on_top)) = pile.front_mut().filter(|_| units > 0) {
        let drawn = units.min(*on_top);
        seat(*fit, drawn);
        (units, *on_top) = (units - drawn, *on_top - drawn * times);
        if *on_top == 0 {
            pile.pop_front();
        }
    }
}
