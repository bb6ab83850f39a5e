//! The best answer so far, and whether the present bounds can hold a better one.

use super::super::Steps;
use super::program::Program;
use super::proof::{Ceiling, is_impossible};
use super::relaxation::{Relaxation, TOLERANCE, float};
use super::simplex::{Outcome, Simplex};
use super::{cuts, nearest};

/// Of cuts, at one visit to the root.
const MOST_ROUNDS: usize = 30;

pub(super) struct OutOfSteps;

pub(super) struct Search<'a> {
    pub lp: Relaxation,
    pub simplex: Simplex,
    pub steps: &'a Steps,
    pub best: Option<Vec<i64>>,
    /// The values at the root, rounded down.
    pub sketch: Vec<i64>,
    /// The least sum that is still of interest.
    pub goal: i128,
    /// Whether some bounds were left without a proof.
    pub in_doubt: bool,
    /// How far the goal lies above the best.
    stride: i128,
    /// The bits after the point that proofs have room for.
    precision: u32,
    /// The rows that are not cuts.
    own_rows: usize,
}

impl<'a> Search<'a> {
    pub(super) fn new(program: Program, to_beat: i128, stride: i128, steps: &'a Steps) -> Self {
        let largest = program.gains.iter().map(|gain| gain.abs()).fold(1, i128::max);
        let widest = program.most.iter().copied().fold(1, i64::max);
        let bits = (largest.ilog2() + widest.ilog2()).max(to_beat.max(1).ilog2());
        Self {
            own_rows: program.rows.len(),
            sketch: vec![0; program.gains.len()],
            lp: Relaxation::new(program),
            simplex: Simplex::default(),
            steps,
            best: None,
            goal: to_beat + stride,
            in_doubt: false,
            stride,
            precision: (widest.ilog2() + 20).min(108_u32.saturating_sub(bits)),
        }
    }

    pub(super) fn ceiling(&self) -> Option<Ceiling> {
        self.steps.take(self.lp.size() / 3);
        Ceiling::of(&self.lp, self.precision)
    }

    /// Solves within the present bounds. True if that ends on fractions that may hide a better
    /// answer, and false if there is no more to find here.
    pub(super) fn solve(&mut self) -> Result<bool, OutOfSteps> {
        let mut floor = float(self.goal) * (1.0 - 1e-12) - 0.01;
        for attempt in 0..5 {
            if attempt == 2 {
                self.lp.start_over();
            }
            match self.simplex.solve(&mut self.lp, floor, self.steps) {
                Outcome::OutOfSteps => return Err(OutOfSteps),
                Outcome::Impossible { place } if is_impossible(&self.lp, place) => {
                    return Ok(false);
                }
                Outcome::Solved if self.lp.fractions().next().is_some() => return Ok(true),
                Outcome::Solved => self.keep_answer(),
                _ => {}
            }
            if self.is_proven_barren() {
                return Ok(false);
            }
            floor = f64::NEG_INFINITY;
        }
        self.in_doubt = true;
        Ok(false)
    }

    fn keep_answer(&mut self) {
        let states = &self.lp.states[..self.lp.slack(0)];
        let values: Vec<_> = states.iter().map(|state| nearest(state.value)).collect();
        if let Some(sum) = self.lp.program.check(&values).filter(|sum| *sum >= self.goal) {
            (self.best, self.goal) = (Some(values), sum + self.stride);
        }
    }

    /// If not, the floats were off, and they are put right for another attempt.
    fn is_proven_barren(&mut self) -> bool {
        let Some(ceiling) = self.ceiling() else { return false };
        if ceiling.is_below(self.goal) {
            return true;
        }
        self.steps.take(self.lp.size() + self.lp.basis.len().pow(2) / 8);
        let Some(ceiling) = ceiling.refined(&self.lp) else { return false };
        let is_barren = ceiling.is_below(self.goal);
        if !is_barren {
            ceiling.sharpen(&mut self.lp);
        }
        is_barren
    }

    /// As [`Self::solve`], but narrows the bounds and adds cuts for as long as that helps. Those
    /// hold only within the present bounds, so it is for the root of the tree.
    pub(super) fn tighten(&mut self) -> Result<bool, OutOfSteps> {
        let (mut first_sum, mut last_sum, mut idle_rounds) = (None, f64::INFINITY, 0);
        for round in 0.. {
            if !self.solve()? {
                return Ok(false);
            }
            self.lp.drop_idle_rows(self.own_rows);
            for (whole, state) in self.sketch.iter_mut().zip(&self.lp.states) {
                *whole = (state.value + TOLERANCE) as i64;
            }
            let sum = self.lp.sum;
            let is_idle = last_sum - sum <= (*first_sum.get_or_insert(sum) - sum) * 0.01;
            (last_sum, idle_rounds) = (sum, idle_rounds + usize::from(is_idle));
            if idle_rounds == 2 || round == MOST_ROUNDS {
                return Ok(true);
            }
            if let Some(ceiling) = self.ceiling() {
                let mut bounds = self.lp.bounds();
                ceiling.narrow(self.goal, &mut bounds);
                self.lp.set_all_bounds(&bounds);
            }
            if !cuts::add(&mut self.lp, self.steps) {
                break;
            }
        }
        self.solve()
    }
}
