//! The dual simplex method: from too good to be true, down to the best that is possible.
//!
//! It starts with every variable at the bound that gains most, which breaks rows. Each pivot brings
//! one basic variable back within its bounds, at the least cost to the sum. Since the sum only
//! falls, it can stop as soon as that is too low to matter, and can go on from where it stands
//! after a bound has changed or a row has been added.

use super::super::Steps;
use super::inverse::Sparse;
use super::program::Variable;
use super::relaxation::{Relaxation, TOLERANCE};

const SMALLEST_PIVOT: f64 = 1e-7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Outcome {
    Solved,
    /// The sum has fallen below what was asked for.
    TooLow,
    /// Nothing can bring the basic variable at this place within its bounds.
    Impossible {
        place: usize,
    },
    OutOfSteps,
}

/// A variable that could move to mend the broken bound.
#[derive(Clone, Copy)]
struct Candidate {
    variable: Variable,
    /// What it costs the sum, for each unit mended.
    cost: f64,
    /// How much it mends, for each unit that it moves.
    pull: f64,
}

/// Buffers, kept from one pivot to the next.
#[derive(Default)]
pub(super) struct Simplex {
    /// The inverse's row at the place to mend, and that row times the program.
    row: Sparse,
    pulls: Sparse,
    sums: Vec<f64>,
    candidates: Vec<Candidate>,
    effect: Sparse,
}

impl Simplex {
    pub(super) fn solve(&mut self, lp: &mut Relaxation, floor: f64, steps: &Steps) -> Outcome {
        lp.settle();
        if !steps.take(20 + lp.basis.len()) {
            return Outcome::OutOfSteps;
        }
        while lp.sum >= floor {
            let breach = worst_breach(lp).or_else(|| lp.shed_error().then(|| worst_breach(lp))?);
            let Some((place, excess)) = breach else { return Outcome::Solved };
            let terms = self.find_pulls(lp, place);
            let Some(entering) = self.choose_entering(lp, excess) else {
                return Outcome::Impossible { place };
            };
            self.pivot(lp, place, excess, entering);
            let touched = terms + lp.states.len() + lp.inverse.take_work();
            if !steps.take(10 + lp.basis.len() + self.candidates.len() + touched / 6) {
                return Outcome::OutOfSteps;
            }
        }
        Outcome::TooLow
    }

    /// How much the basic variable at `place` falls as each other rises. Gives the terms read.
    fn find_pulls(&mut self, lp: &Relaxation, place: usize) -> usize {
        lp.inverse.row(place, &mut self.row);
        self.sums.resize(lp.program.gains.len(), 0.0);
        self.pulls.clear();
        let mut read = 0;
        for &(row, weight) in &self.row {
            let terms = lp.program.terms(&lp.program.rows[row]);
            terms.iter().for_each(|&(variable, by)| self.sums[variable] += weight * by as f64);
            self.pulls.push((lp.slack(row), weight));
            read += terms.len();
        }
        let touched = self.sums.iter_mut().enumerate().filter(|(_, sum)| **sum != 0.0);
        self.pulls.extend(touched.map(|(variable, sum)| (variable, std::mem::take(sum))));
        read
    }

    /// The cheapest variables cross to their other bound, until one is enough to mend the rest.
    fn choose_entering(&mut self, lp: &mut Relaxation, excess: f64) -> Option<Variable> {
        self.candidates.clear();
        for &(variable, pull) in &self.pulls {
            let state = &lp.states[variable];
            let direction = if state.value > state.least { -1.0 } else { 1.0 };
            let pull = pull * direction * excess.signum();
            if pull > SMALLEST_PIVOT && state.place.is_none() && state.least < state.most {
                let cost = (-state.margin * direction).max(0.0) / pull;
                self.candidates.push(Candidate { variable, cost, pull });
            }
        }
        let (mut left, mut crossed) = (excess.abs(), 0);
        let entering = loop {
            if crossed == 4 {
                self.candidates[crossed..].sort_by(|a, b| a.cost.total_cmp(&b.cost));
            }
            let rest = &self.candidates[crossed..];
            let rest = if crossed < 4 { rest } else { &rest[..rest.len().min(8)] };
            let next = crossed + cheapest(rest, lp.noise)?;
            let Candidate { variable, pull, .. } = self.candidates[next];
            left -= pull * (lp.states[variable].most - lp.states[variable].least);
            if left <= TOLERANCE {
                break variable;
            }
            self.candidates[crossed..=next].rotate_right(1);
            crossed += 1;
        };
        for &Candidate { variable, .. } in &self.candidates[..crossed] {
            let state = &lp.states[variable];
            lp.shift(variable, if state.value > state.least { state.least } else { state.most });
        }
        if crossed > 0 {
            lp.settle();
        }
        Some(entering)
    }

    fn pivot(&mut self, lp: &mut Relaxation, place: usize, excess: f64, entering: Variable) {
        lp.effect_of(entering, &mut self.effect);
        let pivot = self.pulls.iter().find(|(other, _)| *other == entering).map_or(1.0, |it| it.1);
        let leaving = std::mem::replace(&mut lp.basis[place], entering);
        let state = lp.states[leaving];
        let bound = if excess > 0.0 { state.most } else { state.least };
        let (change, margin) = ((state.value - bound) / pivot, lp.states[entering].margin);

        lp.sum += change * margin;
        for &(other, by) in self.effect.iter().filter(|(other, _)| *other != place) {
            lp.states[lp.basis[other]].value -= change * by;
        }
        let rate = margin / pivot;
        for &(variable, pull) in &self.pulls {
            lp.states[variable].margin -= rate * pull;
        }
        let state = &mut lp.states[entering];
        (state.value, state.margin, state.place) = (state.value + change, 0.0, Some(place));
        let state = &mut lp.states[leaving];
        (state.value, state.margin, state.place) = (bound, -rate, None);
        lp.inverse.exchange(place, pivot, &self.row, &self.effect);
    }
}

/// The place whose variable is furthest out of bounds, by steepest edge, and by how much.
fn worst_breach(lp: &Relaxation) -> Option<(usize, f64)> {
    let (mut worst, mut steepest) = (None, 0.0);
    for (place, (&variable, length)) in lp.basis.iter().zip(&lp.inverse.lengths).enumerate() {
        let state = &lp.states[variable];
        if state.value > state.most + TOLERANCE || state.value < state.least - TOLERANCE {
            let excess =
                state.value - if state.value > state.most { state.most } else { state.least };
            let steepness = excess * excess / length.max(1e-9);
            if steepness > steepest {
                (worst, steepest) = (Some((place, excess)), steepness);
            }
        }
    }
    worst
}

/// Among those that cost about the least, the strongest pull, which loses the least precision.
fn cheapest(candidates: &[Candidate], noise: f64) -> Option<usize> {
    let (mut index, mut best) = (0, candidates.first()?);
    for (other, candidate) in candidates.iter().enumerate().skip(1) {
        let dearer = candidate.cost - best.cost;
        if dearer < -noise || (dearer <= noise && candidate.pull > best.pull) {
            (index, best) = (other, candidate);
        }
    }
    Some(index)
}
