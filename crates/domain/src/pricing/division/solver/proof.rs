//! Why nothing better exists, in integers.
//!
//! Put any price on each row. With 2x + 2y ≤ 7 priced at 1.5, the sum 3x + 2y is at most
//! 10.5 + 0x − 1y, and so at most 10.5. That holds for whatever prices are chosen, so those of the
//! simplex may be rounded and used as they are: an error in them makes the ceiling higher than it
//! need be, and never wrong.

use super::inverse::Sparse;
use super::relaxation::{Bounds, Relaxation, float};

/// The most that any answer within the present bounds can reach.
pub(super) struct Ceiling {
    /// All figures here are multiplied by 2 to this power.
    shift: u32,
    height: i128,
    prices: Vec<i128>,
    /// What is left of each variable's gain once it has paid for its rows.
    margins: Vec<i128>,
}

impl Ceiling {
    /// From the simplex's own prices. None if the numbers pass 128 bits.
    pub(super) fn of(lp: &Relaxation, shift: u32) -> Option<Self> {
        let slacks = &lp.states[lp.slack(0)..];
        let scale = float(1 << shift);
        let prices = slacks.iter().map(|slack| integer(-slack.margin * scale)).collect();
        Self::at(lp, shift, prices, lp.program.gains.iter().map(|gain| gain << shift).collect())
    }

    fn at(lp: &Relaxation, shift: u32, prices: Vec<i128>, mut margins: Vec<i128>) -> Option<Self> {
        let mut height = 0_i128;
        for (row, &price) in lp.program.rows.iter().zip(&prices).filter(|(_, price)| **price != 0) {
            height = height.checked_add(times(price, row.limit)?)?;
            for &(variable, by) in lp.program.terms(row) {
                margins[variable] = margins[variable].checked_sub(times(price, by)?)?;
            }
        }
        margins.extend(prices.iter().map(|price| price.saturating_neg()));
        for (&margin, state) in margins.iter().zip(&lp.states) {
            let bound = if margin > 0 { state.most } else { state.least };
            height = height.checked_add(times(margin, bound as i64)?)?;
        }
        Some(Self { shift, height, prices, margins })
    }

    /// The same with twice the digits: basic variables should have no margin, so what they have is
    /// the error in the prices.
    pub(super) fn refined(mut self, lp: &Relaxation) -> Option<Self> {
        let errors = lp.basis.iter().map(|&variable| float(self.margins[variable]));
        let errors: Sparse = errors.enumerate().collect();
        for (price, correction) in self.prices.iter_mut().zip(lp.inverse.before(&errors)) {
            *price = price.checked_add(integer(correction))?;
        }
        let gains = lp.program.gains.iter().map(|gain| gain << self.shift).collect();
        Self::at(lp, self.shift, self.prices, gains)
    }

    pub(super) fn is_below(&self, sum: i128) -> bool {
        self.height >> self.shift < sum
    }

    /// Gives the simplex these margins, so that it tells apart what its own took as equal.
    pub(super) fn sharpen(&self, lp: &mut Relaxation) {
        let scale = float(1 << self.shift);
        lp.noise *= 1e-8;
        for (variable, &margin) in self.margins.iter().enumerate() {
            let state = &mut lp.states[variable];
            state.margin = if state.place.is_none() { float(margin) / scale } else { 0.0 };
            let bounds = (state.least, state.most);
            lp.set_bounds(variable, bounds);
        }
        lp.recompute();
    }

    /// Narrows `bounds`, which the ceiling was made within, to where `sum` can still be reached:
    /// with 10 to spare, a variable that loses 4 a unit moves at most 2.
    pub(super) fn narrow(&self, sum: i128, bounds: &mut [Bounds]) {
        let spare = self.height.saturating_sub(sum << self.shift).max(0);
        for (&margin, (least, most)) in self.margins.iter().zip(bounds) {
            let loss = margin.saturating_abs();
            if times(loss, (*most - *least) as i64).is_none_or(|loss| loss > spare) {
                let reach = if loss > spare { 0.0 } else { float(spare / loss) };
                if margin > 0 { *least = *most - reach } else { *most = *least + reach }
            }
        }
    }
}

/// Whether the rows, weighted as the inverse's row at `place` says, contradict the bounds.
pub(super) fn is_impossible(lp: &Relaxation, place: usize) -> bool {
    let state = &lp.states[lp.basis[place]];
    let scale = float(1 << 60) * if state.value > state.most { -1.0 } else { 1.0 };
    let (mut row, mut prices) = (Sparse::new(), vec![0; lp.basis.len()]);
    lp.inverse.row(place, &mut row);
    row.iter().for_each(|&(row, weight)| prices[row] = integer(weight * scale));
    // With no gains every answer's sum is zero, so a ceiling below zero leaves no answer.
    Ceiling::at(lp, 0, prices, vec![0; lp.program.gains.len()]).is_some_and(|it| it.is_below(0))
}

fn times(wide: i128, narrow: i64) -> Option<i128> {
    match i64::try_from(wide) {
        Ok(wide) => Some(i128::from(wide) * i128::from(narrow)),
        Err(_) => wide.checked_mul(narrow.into()),
    }
}

fn integer(value: f64) -> i128 {
    if value.abs() < 9e18 { (value as i64).into() } else { value as i128 }
}
