//! "The cheapest is the free one", as rows of a program.
//!
//! Under 3 for 2, line the deal's units up by falling price: every third one is free. So if it has
//! 7 units at 5.00 or more, 2 of its free units cost 5.00 or more, and 1 unit is carried down to
//! the next price. Each price is a rung, with its count of the sets so far.

use super::layout::Use;
use super::piece_bundle::PieceBundle;
use super::solver::{Program, Variable};
use super::tariff::Tariff;
use super::{Fit, Lot};

/// For a multi-buy with one discounted unit, whose `uses` gain nothing by themselves. Gives the
/// variable that counts its sets.
pub(super) fn every_nth(
    program: &mut Program,
    deal: &PieceBundle,
    tariff: &Tariff,
    lots: &[Lot],
    uses: &[Use],
) -> Option<Variable> {
    let worth = |used: &Use| tariff.per_unit(&lots[used.fit.lot]);
    let mut rungs = uses.chunk_by(|a, b| worth(a) == worth(b)).peekable();
    let (size, mut units) = (deal.size(), 0);
    let (mut sets_above, mut carried_in) = (None, None);
    while let Some(rung) = rungs.next() {
        units += rung.iter().map(|used| lots[used.fit.lot].units).sum::<i64>();
        // A set counts on its own rung and all below, so the drops add up to its worth.
        let drop = worth(&rung[0]) - rungs.peek().map_or(0, |next| worth(&next[0]));
        let sets = program.leading_variable(drop, (units / size).min(deal.max_sets));
        let carried = rungs.peek().map(|_| program.variable(0, units.min(size - 1)));
        let others = [(Some(sets), -size), (carried, -1), (sets_above, size), (carried_in, 1)];
        let others = others.into_iter().filter_map(|(variable, by)| Some((variable?, by)));
        program.balance(rung.iter().map(|used| (used.variable, 1)).chain(others));
        (sets_above, carried_in) = (Some(sets), carried);
    }
    sets_above
}

/// For any other paid and discounted part that share lots. Among the shared lots down to each
/// price, the discounted units must fit in the sets whose paid units are all found by then. Units
/// that cannot be discounted in that part may be paid for in any set.
pub(super) fn paid_first(
    program: &mut Program,
    deal: &PieceBundle,
    lots: &[Lot],
    uses: &[Use],
    [paid, discounted]: [usize; 2],
) {
    let is_shared = |fit: Fit| fit.takes(paid) && fit.takes(discounted);
    let shared: Vec<_> = uses
        .iter()
        .filter(|it| is_shared(it.fit) && [paid, discounted].contains(&it.part))
        .collect();
    let only_paid = uses.iter().filter(|used| used.part == paid && !is_shared(used.fit));
    let mut payable: i64 = only_paid.clone().map(|used| lots[used.fit.lot].units).sum();
    let mut paying: Vec<_> = only_paid.map(|used| (used.variable, -1)).collect();
    let mut getting = Vec::new();
    let (to_pay, to_get, most) =
        (deal.parts[paid].units(), deal.parts[discounted].units(), deal.most_sets(lots));

    for rung in shared.chunk_by(|a, b| lots[a.fit.lot].price == lots[b.fit.lot].price) {
        for used in rung {
            if used.part == paid {
                payable += lots[used.fit.lot].units;
                paying.push((used.variable, -1));
            } else {
                getting.push((used.variable, 1));
            }
        }
        let sets = program.leading_variable(0, (payable / to_pay).min(most));
        program.at_most(0, paying.iter().copied().chain([(sets, to_pay)]));
        program.at_most(0, getting.iter().copied().chain([(sets, -to_get)]));
        if !program.is_manageable() {
            return;
        }
    }
}
