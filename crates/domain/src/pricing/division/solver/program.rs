//! What is to be solved: whole numbers from zero up, rows that limit them, and a sum to make largest.

use std::ops::Range;

pub(in super::super) type Variable = usize;

/// Σ coefficient × variable is at most `limit`, or exactly that.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub terms: Range<usize>,
    pub limit: i64,
    pub exact: bool,
}

/// All zeros must be an answer.
#[derive(Clone, Debug, Default)]
pub(in super::super) struct Program {
    pub(super) gains: Vec<i128>,
    pub(super) most: Vec<i64>,
    /// Those to branch on first, because the others tend to follow.
    pub(super) leads: Vec<bool>,
    pub(super) rows: Vec<Row>,
    pub(super) terms: Vec<(Variable, i64)>,
}

impl Program {
    const MOST_ROWS: usize = 800;
    pub(in super::super) const MOST_TERMS: usize = 200_000;

    /// A number from 0 to `most`, each one of which adds `gain` to the sum.
    pub(in super::super) fn variable(&mut self, gain: i128, most: i64) -> Variable {
        self.gains.push(gain);
        self.most.push(most);
        self.leads.push(false);
        self.gains.len() - 1
    }

    /// A variable that, once whole, tends to make others whole.
    pub(in super::super) fn leading_variable(&mut self, gain: i128, most: i64) -> Variable {
        let variable = self.variable(gain, most);
        self.leads[variable] = true;
        variable
    }

    pub(in super::super) fn at_most(
        &mut self,
        limit: i64,
        terms: impl IntoIterator<Item = (Variable, i64)>,
    ) {
        self.add_row(limit, false, terms);
    }

    /// The terms add up to zero.
    pub(in super::super) fn balance(&mut self, terms: impl IntoIterator<Item = (Variable, i64)>) {
        self.add_row(0, true, terms);
    }

    fn add_row(&mut self, limit: i64, exact: bool, terms: impl IntoIterator<Item = (usize, i64)>) {
        let start = self.terms.len();
        self.terms.extend(terms);
        self.rows.push(Row { terms: start..self.terms.len(), limit, exact });
    }

    /// Whether the solver's memory, which grows with the square of the rows, stays within some tens of MB.
    pub(in super::super) fn is_manageable(&self) -> bool {
        self.rows.len() <= Self::MOST_ROWS && self.terms.len() <= Self::MOST_TERMS
    }

    pub(super) fn terms(&self, row: &Row) -> &[(Variable, i64)] {
        &self.terms[row.terms.clone()]
    }

    /// The sum that these values reach, if they are an answer.
    pub(super) fn check(&self, values: &[i64]) -> Option<i128> {
        let in_range =
            values.iter().zip(&self.most).all(|(value, most)| (0..=*most).contains(value));
        let holds = |row: &Row| {
            let term =
                |&(variable, by): &(Variable, i64)| i128::from(values[variable]) * i128::from(by);
            let (sum, limit) = (self.terms(row).iter().map(term).sum::<i128>(), row.limit.into());
            sum == limit || (sum < limit && !row.exact)
        };
        let add = |sum: i128, (&value, gain): (&i64, &i128)| {
            sum.checked_add(gain.checked_mul(value.into())?)
        };
        (in_range && self.rows.iter().all(holds))
            .then(|| values.iter().zip(&self.gains).try_fold(0, add))?
    }
}
