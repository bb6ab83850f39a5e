//! The program with fractions allowed, and where the simplex stands in it.
//!
//! Each row gains a variable for its slack: x + y ≤ 3 becomes x + y + s = 3. One variable for each
//! row is *basic*, and follows from the others. Those stand at whichever bound gains more.

mod rows;

use super::inverse::{Inverse, Sparse};
use super::nearest;
use super::program::{Program, Variable};

/// How far a value may be from a bound and still count as on it.
pub(super) const TOLERANCE: f64 = 1e-6;

/// The least and the most, both whole.
pub(super) type Bounds = (f64, f64);

#[derive(Clone, Copy, Debug)]
pub(super) struct State {
    pub least: f64,
    pub most: f64,
    pub value: f64,
    /// What one more would add to the sum, once the basic variables have made room.
    pub margin: f64,
    /// Its place in the basis.
    pub place: Option<usize>,
}

impl State {
    fn off_whole(&self) -> f64 {
        (self.value - nearest(self.value) as f64).abs()
    }

    pub(super) fn is_whole(&self) -> bool {
        self.off_whole() <= 2.0 * TOLERANCE
    }
}

#[derive(Clone, Default)]
pub(super) struct Relaxation {
    /// With the cuts after its own rows.
    pub program: Program,
    /// The program's variables, and then each row's slack.
    pub states: Vec<State>,
    pub basis: Vec<Variable>,
    pub inverse: Inverse,
    /// The sum at the present values. Nothing within the bounds reaches more.
    pub sum: f64,
    /// Margins that differ by less are taken as equal.
    pub noise: f64,
    /// The program's terms by variable, and where each variable's begin.
    columns: Sparse,
    starts: Vec<usize>,
    /// By row, what was moved and is still to be made up for by the basic variables.
    unsettled: Vec<f64>,
    scratch: Sparse,
}

impl Relaxation {
    pub(super) fn new(program: Program) -> Self {
        let mut states = Vec::with_capacity(program.gains.len() + 2 * program.rows.len());
        let at_zero = State { least: 0.0, most: 0.0, value: 0.0, margin: 0.0, place: None };
        states.extend(program.most.iter().map(|&most| State { most: most as f64, ..at_zero }));
        let mut relaxation = Self { program, states, ..Self::default() };
        (0..relaxation.program.rows.len()).for_each(|row| relaxation.add_slack(row));
        relaxation.index_columns();
        relaxation.start_over();
        relaxation
    }

    /// Makes the slacks basic, which needs no arithmetic and so sheds every error.
    pub(super) fn start_over(&mut self) {
        let first_slack = self.slack(0);
        for (variable, state) in self.states.iter_mut().enumerate() {
            state.margin = self.program.gains.get(variable).map_or(0.0, |&gain| float(gain));
            state.value = if state.margin > 0.0 { state.most } else { state.least };
            state.place = variable.checked_sub(first_slack);
        }
        self.basis.iter_mut().zip(first_slack..).for_each(|(basic, slack)| *basic = slack);
        self.inverse = Inverse::identity(self.basis.len());
        self.noise = 1e-11 * self.states.iter().map(|state| state.margin.abs()).fold(0.0, f64::max);
        self.recompute();
    }

    pub(super) fn slack(&self, row: usize) -> Variable {
        self.program.gains.len() + row
    }

    /// Adds `times` of a row and its slack to `sums`, which has one for each variable. Gives the
    /// row's limit.
    pub(super) fn add_row_to(&self, sums: &mut [i64], row: usize, times: i64) -> i64 {
        sums[self.slack(row)] += times;
        let row = &self.program.rows[row];
        self.program.terms(row).iter().for_each(|&(variable, by)| sums[variable] += times * by);
        row.limit
    }

    /// The program's variables that are not whole.
    pub(super) fn fractions(&self) -> impl Iterator<Item = Variable> {
        self.basis
            .iter()
            .copied()
            .filter(|&basic| basic < self.slack(0) && !self.states[basic].is_whole())
    }

    /// The terms of all rows, slacks included.
    pub(super) fn size(&self) -> usize {
        self.columns.len()
    }

    /// How much each basic variable falls as this one rises by one.
    pub(super) fn effect_of(&mut self, variable: Variable, effect: &mut Sparse) {
        let column = &self.columns[self.starts[variable]..self.starts[variable + 1]];
        self.inverse.times(column.iter().copied(), effect);
    }

    pub(super) fn bounds(&self) -> Vec<Bounds> {
        self.states.iter().map(|state| (state.least, state.most)).collect()
    }

    pub(super) fn set_all_bounds(&mut self, bounds: &[Bounds]) {
        for (variable, &bounds) in bounds.iter().enumerate() {
            if (self.states[variable].least, self.states[variable].most) != bounds {
                self.set_bounds(variable, bounds);
            }
        }
        self.settle();
    }

    pub(super) fn set_bounds(&mut self, variable: Variable, (least, most): Bounds) {
        let state = &mut self.states[variable];
        let was_high = state.value > state.least;
        (state.least, state.most) = (least, most);
        if state.place.is_none() {
            let high = if state.margin.abs() > self.noise { state.margin > 0.0 } else { was_high };
            self.shift(variable, if high { most } else { least });
        }
    }

    /// Moves a variable that is not basic. The basic ones follow at the next [`Self::settle`].
    pub(super) fn shift(&mut self, variable: Variable, to: f64) {
        let state = &mut self.states[variable];
        let change = to - std::mem::replace(&mut state.value, to);
        if change != 0.0 {
            self.sum += change * state.margin;
            for &(row, by) in &self.columns[self.starts[variable]..self.starts[variable + 1]] {
                self.unsettled[row] += change * by;
            }
        }
    }

    pub(super) fn settle(&mut self) {
        let moved = self.unsettled.iter_mut().enumerate().filter(|(_, by)| **by != 0.0);
        self.inverse.times(moved.map(|(row, by)| (row, std::mem::take(by))), &mut self.scratch);
        for &(place, by) in &self.scratch {
            self.states[self.basis[place]].value -= by;
        }
    }

    /// Works out the basic variables and the sum afresh, to be rid of the error that has gathered.
    pub(super) fn recompute(&mut self) {
        for (index, row) in self.program.rows.iter().enumerate() {
            let terms = self.program.terms(row).iter();
            let used: f64 = terms.map(|&(other, by)| by as f64 * self.states[other].value).sum();
            self.unsettled[index] = used + self.states[self.slack(index)].value - row.limit as f64;
        }
        self.settle();
        let gains = self.program.gains.iter().zip(&self.states);
        self.sum = gains.map(|(&gain, state)| float(gain) * state.value).sum();
    }

    /// Recomputes if a value is suspiciously near a whole number, and says whether it did.
    pub(super) fn shed_error(&mut self) -> bool {
        let is_suspect =
            self.basis.iter().any(|&basic| (1e-8..1e-3).contains(&self.states[basic].off_whole()));
        if is_suspect {
            self.recompute();
        }
        is_suspect
    }
}

/// By way of 64 bits where it can, which is many times faster.
pub(super) fn float(number: i128) -> f64 {
    #[cold]
    fn wide(number: i128) -> f64 {
        number as f64
    }
    i64::try_from(number).map_or_else(|_| wide(number), |narrow| narrow as f64)
}
