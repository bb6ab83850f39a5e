//! Integer programs, solved by branch and cut. Nothing here knows of shops.
//!
//! To make 3x + 2y largest with 2x + 2y ≤ 7, the `simplex` first allows fractions: x = 3.5, worth
//! 10.5. One of the `cuts` says that whole numbers also obey x + y ≤ 3, which gives x = 3, worth 9.
//! Where cuts are not enough, the `tree` tries x ≤ 3 and x ≥ 4 in turn.
//!
//! Floats only suggest. An answer is checked against the `program` in integers, a cut is derived in
//! integers, and a branch is given up only on a `proof` in integers that it holds nothing better.

#![expect(
    clippy::float_arithmetic,
    clippy::cast_possible_truncation,
    reason = "floats steer the search, and whatever they suggest is checked in integers"
)]

mod branching;
mod cuts;
mod inverse;
mod program;
mod proof;
mod relaxation;
mod remainders;
mod search;
mod simplex;
mod tree;

pub(super) use program::{Program, Variable};
use search::Search;

use super::Steps;

pub(super) enum Solution {
    /// The best answer, or none if nothing beats the sum given.
    Proven(Option<Vec<i64>>),
    /// The best that was found, and the best fractions rounded down. Those are no answer, but they
    /// are often near a good one.
    Unproven(Option<Vec<i64>>, Vec<i64>),
}

/// Looks for the largest sum over `to_beat`. Sums that differ by under `negligible` are equal.
pub(super) fn maximize(
    mut program: Program,
    to_beat: i128,
    negligible: i128,
    steps: &Steps,
) -> Solution {
    if !steps.take(50 + 2 * program.terms.len() + program.rows.len().pow(2) / 8) {
        return Solution::Unproven(None, vec![0; program.gains.len()]);
    }
    // If every gain is a multiple of 5, a ceiling of 104 proves that 100 is the best.
    let grain = program.gains.iter().fold(0, |grain, &gain| gcd(gain, grain)).max(1);
    program.gains.iter_mut().for_each(|gain| *gain /= grain);
    let mut search = Search::new(program, to_beat / grain, (negligible / grain).max(1), steps);
    if tree::exhaust(&mut search).is_ok() && !search.in_doubt {
        Solution::Proven(search.best)
    } else {
        Solution::Unproven(search.best, search.sketch)
    }
}

fn gcd(mut a: i128, mut b: i128) -> i128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a.abs()
}

/// The nearest whole number. `f64::round` is a call into the C library on most servers.
fn nearest(value: f64) -> i64 {
    (value + 0.5_f64.copysign(value)) as i64
}
