//! Which fraction to branch on.
//!
//! At x = 2.25, the branch x ≤ 2 moves it by 0.25 and x ≥ 3 by 0.75. If earlier branches on x lost
//! 8 and 4 a unit, these should lose 2 and 3. The best choice is the one that loses most both ways.

use super::program::Variable;
use super::relaxation::{Bounds, Relaxation, float};
use super::search::Search;
use super::simplex::Outcome;

/// At one node.
const MOST_PROBES: usize = 16;

/// One side of a fraction.
#[derive(Clone, Copy, Debug)]
pub(super) struct Branch {
    pub variable: Variable,
    pub from: f64,
    pub up: bool,
}

impl Branch {
    /// The whole number that it moves to.
    fn bound(self) -> f64 {
        (self.from as i64 + i64::from(self.up)) as f64
    }

    pub(super) fn opposite(self) -> Self {
        Self { up: !self.up, ..self }
    }

    pub(super) fn within(self, (least, most): Bounds) -> Bounds {
        if self.up { (least.max(self.bound()), most) } else { (least, most.min(self.bound())) }
    }

    pub(super) fn take(self, lp: &mut Relaxation) {
        let state = &lp.states[self.variable];
        lp.set_bounds(self.variable, self.within((state.least, state.most)));
    }

    fn distance(self) -> f64 {
        (self.bound() - self.from).abs()
    }
}

#[derive(Clone, Copy, Default)]
struct Average {
    total: f64,
    count: f64,
}

/// What branches have lost so far, for each unit moved down and up.
#[derive(Default)]
pub(super) struct Experience {
    by_variable: Vec<[Average; 2]>,
    overall: Average,
}

impl Experience {
    pub(super) fn note(&mut self, branch: Branch, loss: f64) {
        let length = self.by_variable.len().max(branch.variable + 1);
        self.by_variable.resize(length, Default::default());
        let history = &mut self.by_variable[branch.variable][usize::from(branch.up)];
        for average in [history, &mut self.overall] {
            average.total += loss.max(0.0) / branch.distance();
            average.count += 1.0;
        }
    }

    fn expected_loss(&self, branch: Branch) -> f64 {
        let usual = (self.overall.total + 1.0) / (self.overall.count + 1.0);
        let history =
            self.by_variable.get(branch.variable).map(|both| both[usize::from(branch.up)]);
        let mean =
            history.filter(|seen| seen.count > 0.0).map_or(usual, |seen| seen.total / seen.count);
        branch.distance() * mean.max(usual * 1e-3)
    }

    /// Tries both sides of some leading variables of which nothing is known yet.
    fn probe(&mut self, search: &mut Search<'_>) {
        let Search { lp, simplex, steps, goal, .. } = search;
        let is_known = |variable| {
            self.by_variable.get(variable).is_some_and(|both: &[Average; 2]| both[0].count > 0.0)
        };
        let unknown =
            lp.fractions().filter(|&variable| lp.program.leads[variable] && !is_known(variable));
        for variable in unknown.take(MOST_PROBES).collect::<Vec<_>>() {
            for up in [false, true] {
                if !steps.take(lp.basis.len().pow(2) / 16 + lp.size() / 4) {
                    return;
                }
                let (mut trial, branch) =
                    (lp.clone(), Branch { variable, from: lp.states[variable].value, up });
                branch.take(&mut trial);
                let is_solved = simplex.solve(&mut trial, float(*goal), steps) == Outcome::Solved;
                self.note(branch, lp.sum - if is_solved { trial.sum } else { float(*goal) });
            }
        }
    }

    /// The more promising side of the best fraction, unless all values are whole.
    pub(super) fn choose(&mut self, search: &mut Search<'_>) -> Option<Branch> {
        self.probe(search);
        let lp = &search.lp;
        let scored = lp.fractions().map(|variable| {
            let down = Branch { variable, from: lp.states[variable].value, up: false };
            let (below, above) = (self.expected_loss(down), self.expected_loss(down.opposite()));
            (lp.program.leads[variable], below * above, Branch { up: above < below, ..down })
        });
        scored.max_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|(.., branch)| branch)
    }
}
