//! What whole numbers must do that fractions need not: leave the right remainder.
//!
//! Seven units in sets of three give 3k + s = 7, and the simplex says k = 2⅓ with s = 0. But in
//! whole numbers s leaves 1 when divided by 3, so s has to move.
//!
//! The inverse only suggests how many of each row to add up. The sum is worked in integers, so a
//! poor suggestion gives a useless fact and never a false one.

use super::super::Steps;
use super::inverse::Sparse;
use super::program::Variable;
use super::relaxation::Relaxation;
use super::{gcd, nearest};

/// Larger ones make weak cuts.
const LARGEST_DIVISOR: i64 = 2_000;

/// Σ `weights` × how far each variable is from where it stands leaves `due`, when divided.
#[derive(Clone)]
pub(super) struct Remainder {
    pub divisor: i64,
    /// Each from zero to below the divisor, as is `due`.
    pub weights: Vec<i64>,
    pub due: i64,
}

/// The bound at which a variable stands, and the direction in which it can move from there.
pub(super) fn stand(lp: &Relaxation, variable: Variable) -> (i64, i64) {
    let state = &lp.states[variable];
    if state.value > state.least { (state.most as i64, -1) } else { (state.least as i64, 1) }
}

impl Remainder {
    /// From a row of the inverse.
    pub(super) fn of(lp: &Relaxation, row: &Sparse) -> Option<Self> {
        let divisor = common_denominator(row).filter(|divisor| *divisor > 1)?;
        let (mut weights, mut due) = (vec![0; lp.states.len()], 0);
        for &(row, times) in row {
            // Whole multiples of a row leave no remainder.
            let times = nearest(times * divisor as f64) % divisor;
            if times != 0 {
                due += times * (lp.add_row_to(&mut weights, row, times) % divisor);
            }
        }
        for (variable, weight) in weights.iter_mut().enumerate().filter(|(_, it)| **it != 0) {
            let ((bound, direction), state) = (stand(lp, variable), &lp.states[variable]);
            due -= *weight * (bound % divisor);
            *weight = if state.least < state.most {
                (*weight * direction).rem_euclid(divisor)
            } else {
                0
            };
        }
        Some(Self { divisor, weights, due: due.rem_euclid(divisor) })
    }

    /// Adds `times` of another with the same divisor.
    fn add(&mut self, times: i64, other: &Self) {
        let terms =
            self.weights.iter_mut().zip(&other.weights).chain([(&mut self.due, &other.due)]);
        for (term, other) in terms.filter(|(_, other)| **other != 0) {
            *term = (*term + times * other).rem_euclid(self.divisor);
        }
    }

    fn with_divisor(&self, divisor: i64) -> Self {
        let scale = divisor / self.divisor;
        let weights = self.weights.iter().map(|weight| weight * scale).collect();
        Self { divisor, weights, due: self.due * scale }
    }
}

/// Adds up remainders so that the variables which move most cheaply drop out of them.
///
/// If a + b + c is odd and a + b is even, then c must move, however freely a and b can. Without
/// this, a million units that two deals value alike are tried one by one.
pub(super) fn dearest(lp: &Relaxation, remainders: &[Remainder], steps: &Steps) -> Vec<Remainder> {
    let multiple = |a: i64, b: i64| a * b / gcd(a.into(), b.into()) as i64;
    let widen = |so_far, it: &Remainder| {
        Some(multiple(so_far, it.divisor)).filter(|wider| *wider <= LARGEST_DIVISOR)
    };
    let divisor = remainders.iter().fold(1, |so_far, it| widen(so_far, it).unwrap_or(so_far));
    let fitting = remainders.iter().filter(|it| divisor % it.divisor == 0);
    let mut all: Vec<_> = fitting.map(|it| it.with_divisor(divisor)).collect();

    let matters = |&variable: &Variable| all.iter().any(|it| it.weights[variable] != 0);
    let mut variables: Vec<_> = (0..lp.states.len()).filter(matters).collect();
    variables.sort_by(|&a, &b| lp.states[a].margin.abs().total_cmp(&lp.states[b].margin.abs()));
    for variable in variables {
        let (mut with, without): (Vec<_>, _) =
            all.into_iter().partition(|it| it.weights[variable] != 0);
        all = without;
        let Some(mut kept) = with.pop() else { continue };
        if !steps.take(all.len() + (with.len() + 2) * lp.states.len() / 2) {
            break;
        }
        // Euclid's algorithm, on the variable's weights.
        for mut other in with {
            while other.weights[variable] != 0 {
                kept.add(-(kept.weights[variable] / other.weights[variable]), &other);
                std::mem::swap(&mut kept, &mut other);
            }
            all.push(other);
        }
        let mut cleared = kept.clone();
        cleared.add(multiple(kept.weights[variable], divisor) / kept.weights[variable] - 1, &kept);
        all.push(cleared);
        all.retain(|it| it.due != 0 || it.weights.iter().any(|weight| *weight != 0));
        if all.iter().all(|it| it.due == 0) {
            return vec![kept];
        }
    }
    all
}

/// 6 for ½ and ⅓.
fn common_denominator(weights: &Sparse) -> Option<i64> {
    let mut common = 1;
    for (_, weight) in weights {
        // By continued fractions.
        let value = weight * common as f64;
        let (mut rest, mut earlier, mut denominator) = (value, 0, 1_i64);
        while (value * denominator as f64 - nearest(value * denominator as f64) as f64).abs() > 1e-6
        {
            rest = 1.0 / (rest.abs() - rest.abs() as i64 as f64);
            let next = ((rest + 1e-7) as i64).saturating_mul(denominator).saturating_add(earlier);
            if next > LARGEST_DIVISOR / common || next < denominator.max(1) {
                return None;
            }
            (earlier, denominator) = (denominator, next);
        }
        common *= denominator;
    }
    Some(common)
}
