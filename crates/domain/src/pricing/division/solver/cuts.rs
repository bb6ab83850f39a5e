//! Gomory's cuts: rows that whole numbers obey and the present fractions do not.
//!
//! If a + 2b must leave 1 when divided by 3, and both stand at zero, then a must reach 1 or b must
//! reach 2. So 2a + b ≥ 2.

use super::super::Steps;
use super::gcd;
use super::inverse::Sparse;
use super::program::Variable;
use super::relaxation::Relaxation;
use super::remainders::{self, Remainder, stand};

/// Larger ones cost the simplex its precision.
const LARGEST_COEFFICIENT: i64 = 20;
const MOST_AT_ONCE: usize = 40;
const MOST_REMAINDERS: usize = 100;

type Terms = Vec<(Variable, i64)>;

struct Cut {
    limit: i64,
    terms: Terms,
    /// The square of how far it lies from the present values.
    depth: f64,
}

/// Adds the deepest cuts that it finds, and says whether there were any.
pub(super) fn add(lp: &mut Relaxation, steps: &Steps) -> bool {
    // Rows that are whole give no cut by themselves, but may in a sum with others.
    let mut places: Vec<_> = (0..lp.basis.len()).collect();
    places.sort_by_key(|&place| lp.states[lp.basis[place]].is_whole());
    let (mut row, mut remainders) = (Sparse::new(), Vec::new());
    for place in places {
        if !steps.take(lp.states.len() / 4 + lp.size() / 16) || remainders.len() == MOST_REMAINDERS
        {
            break;
        }
        lp.inverse.row(place, &mut row);
        remainders.extend(Remainder::of(lp, &row));
    }
    remainders.extend(remainders::dearest(lp, &remainders, steps));

    let mut work = 0;
    let mut cuts: Vec<Cut> = Vec::new();
    for cut in remainders.into_iter().filter_map(|remainder| derive(lp, remainder)) {
        if cuts.iter().all(|other| other.terms != cut.terms) {
            work += cut.terms.len() * lp.basis.len() / 16;
            cuts.push(cut);
        }
    }
    steps.take(work);
    cuts.sort_by(|a, b| b.depth.total_cmp(&a.depth));
    let found = !cuts.is_empty();
    lp.add_rows(cuts.into_iter().take(MOST_AT_ONCE).map(|cut| (cut.limit, cut.terms)));
    found
}

/// Each variable counts for the part of the way that it goes, up to the remainder or down to it.
fn derive(lp: &Relaxation, Remainder { divisor, mut weights, due }: Remainder) -> Option<Cut> {
    let (up, down) = (Some(due).filter(|due| *due != 0)?, divisor - due);
    let mut limit = -i128::from(up * down);
    for (variable, weight) in weights.iter_mut().enumerate().filter(|(_, it)| **it != 0) {
        let (bound, direction) = stand(lp, variable);
        *weight = -direction * (*weight * down).min((divisor - *weight) * up);
        limit += i128::from(*weight) * i128::from(bound);
    }
    without_slacks(lp, limit, &mut weights)
}

/// Writes the cut in the program's own variables, with fixed ones left out, in lowest terms.
fn without_slacks(lp: &Relaxation, mut limit: i128, sums: &mut [i64]) -> Option<Cut> {
    for row in 0..lp.basis.len() {
        let (times, slack) = (sums[lp.slack(row)], &lp.states[lp.slack(row)]);
        if times != 0 && slack.least == slack.most {
            limit -= i128::from(times) * slack.least as i128;
        } else if times != 0 {
            limit -= i128::from(times) * i128::from(lp.add_row_to(sums, row, -times));
        }
    }
    let (mut terms, mut common) = (Terms::new(), 0);
    for (variable, &by) in sums[..lp.slack(0)].iter().enumerate().filter(|(_, by)| **by != 0) {
        let state = &lp.states[variable];
        if state.least == state.most {
            limit -= i128::from(by) * i128::from(state.least as i64);
        } else {
            if common == 0 || (common != 1 && by % common != 0) {
                common = gcd(common.into(), by.into()) as i64;
            }
            terms.push((variable, by));
        }
    }
    let limit = i64::try_from(limit.checked_div_euclid(common.into())?).ok()?;
    let (mut excess, mut length) = (-limit as f64, 0.0);
    for (variable, by) in &mut terms {
        *by = Some(*by / common).filter(|by| by.abs() <= LARGEST_COEFFICIENT)?;
        excess += *by as f64 * lp.states[*variable].value;
        length += (*by * *by) as f64;
    }
    (excess > 1e-3).then(|| Cut { limit, terms, depth: excess * excess / length })
}
