//! Spreading a bundle's total, whose weights are finer than the minor unit.
//!
//! Two free units of 3.334 each, on two lines, are split off as 3.33 each and save 6.66. Here a
//! weight can be more than its units' amount, so a share that is full passes the excess on.

use std::cmp::Reverse;

use crate::money::Amount;
use crate::pricing::discount::basket::Pick;
use crate::pricing::division::Worth;

/// Remainders are compared in these parts of a minor unit. Any finer, and the rounding of prices
/// would decide between two that are equal.
const PARTS: i128 = 1_000_000;

/// By largest remainder, with ties to the earlier pick. The total is at most what the picks that
/// have a weight cost.
pub(crate) fn spread_by_weight(total: Amount, picks: &mut [Pick], weights: &[Worth]) {
    let (all, halves): (Worth, _) = (weights.iter().sum(), 2 * PARTS * i128::from(total.minor()));
    let (mut left, mut remainders) = (total, Vec::with_capacity(picks.len()));
    for (index, (pick, &weight)) in
        picks.iter_mut().zip(weights).enumerate().filter(|(_, (_, it))| **it > 0)
    {
        let share = (part_of(halves, weight, all) + 1) / 2;
        pick.discount =
            pick.amount.min(Amount::saturating((share / PARTS).unsigned_abs())).min(left);
        left -= pick.discount;
        remainders.push((Reverse(share % PARTS), index));
    }
    remainders.sort_unstable();
    while !left.is_zero() && !remainders.is_empty() {
        remainders.retain(|&(_, index)| {
            let pick = &mut picks[index];
            let one = Amount::from_minor(1).min(left).min(pick.amount - pick.discount);
            (pick.discount, left) = (pick.discount + one, left - one);
            !one.is_zero()
        });
    }
}

/// `value` × `part` / `whole`, rounded down, for a `part` from zero to the `whole`.
pub(crate) fn part_of(value: i128, part: i128, whole: i128) -> i128 {
    if part == 0 || part == whole {
        return if part == 0 { 0 } else { value };
    }
    let (value, part, whole) = (value.unsigned_abs(), part.unsigned_abs(), whole.unsigned_abs());
    if let Some(product) = value.checked_mul(part) {
        return (product / whole).cast_signed();
    }
    // Long multiplication, by as many bits at a time as there is room for.
    let bits = whole.leading_zeros() - 1;
    let (mut quotient, mut remainder) = (0, 0);
    for digit in (0..=value.ilog2() / bits).rev() {
        let next = (remainder << bits) + part * (value >> (digit * bits) & ((1 << bits) - 1));
        (quotient, remainder) = ((quotient << bits) + next / whole, next % whole);
    }
    quotient.cast_signed()
}

#[test]
fn a_part_is_exact_past_128_bits() {
    let large = 10_i128.pow(30);
    assert_eq!(part_of(large, large / 10, 3 * large / 10), large / 3);
    assert_eq!(part_of(large + 1, large - 1, large), large - 1);
}
