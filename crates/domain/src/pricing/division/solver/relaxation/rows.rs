//! Rows that come and go while the simplex keeps its place.

use super::{Relaxation, State, Variable};

impl Relaxation {
    pub(super) fn add_slack(&mut self, row: usize) {
        let row = &self.program.rows[row];
        let (mut value, mut most) = (row.limit as f64, row.limit as f64);
        for &(variable, by) in self.program.terms(row) {
            let (state, by) = (&self.states[variable], by as f64);
            value -= by * state.value;
            most -= by * if by < 0.0 { state.most } else { state.least };
        }
        let (most, place) = (if row.exact { 0.0 } else { most.max(0.0) }, Some(self.basis.len()));
        self.basis.push(self.states.len());
        self.states.push(State { least: 0.0, most, value, margin: 0.0, place });
    }

    pub(super) fn index_columns(&mut self) {
        let Self { program, starts, columns, .. } = self;
        starts.clear();
        starts.resize(self.states.len() + 1, 0);
        starts[program.gains.len()..self.states.len()].fill(1);
        for row in &program.rows {
            program.terms(row).iter().for_each(|&(variable, _)| starts[variable] += 1);
        }
        let mut end = 0;
        for start in starts.iter_mut() {
            end += *start;
            *start = end;
        }
        columns.resize(end, (0, 0.0));
        for (index, row) in program.rows.iter().enumerate() {
            for &(variable, by) in
                program.terms(row).iter().chain([&(program.gains.len() + index, 1)])
            {
                starts[variable] -= 1;
                columns[starts[variable]] = (index, by as f64);
            }
        }
        self.unsettled.resize(program.rows.len(), 0.0);
    }

    /// Adds rows that every answer obeys, each as its limit and its terms.
    pub(in super::super) fn add_rows(
        &mut self,
        rows: impl Iterator<Item = (i64, Vec<(Variable, i64)>)>,
    ) {
        for (limit, terms) in rows {
            let basic =
                |&(other, by): &(Variable, i64)| Some((self.states[other].place?, by as f64));
            self.scratch.clear();
            self.scratch.extend(terms.iter().filter_map(basic));
            self.inverse.grow(&self.scratch);
            self.program.at_most(limit, terms);
            self.add_slack(self.program.rows.len() - 1);
        }
        self.index_columns();
    }

    /// Drops the rows from `first` on that hold nothing back.
    pub(in super::super) fn drop_idle_rows(&mut self, first: usize) {
        let before = self.program.rows.len();
        for row in (first..before).rev() {
            let slack = self.slack(row);
            let Some(place) = self.states[slack].place else { continue };
            self.inverse.shrink(row, place);
            self.program.rows.swap_remove(row);
            self.basis.swap_remove(place);
            if let Some(&moved) = self.basis.get(place) {
                self.states[moved].place = Some(place);
            }
            self.states.swap_remove(slack);
            if let Some(place) = self.states.get(slack).and_then(|moved| moved.place) {
                self.basis[place] = slack;
            }
        }
        if self.program.rows.len() < before {
            self.index_columns();
        }
    }
}
