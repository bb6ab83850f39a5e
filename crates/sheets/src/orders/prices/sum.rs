//! What some lines come to, and the totals that a file might fairly state for them.
//!
//! Two at 10.00 with 10 under "Discount" may be stated as 20.00, 10.00, 0.00 or 18.00: a header
//! does not say whether that is off the line, off each unit or a percentage.

use super::fine::{ONE, fine, times, units};
use crate::orders::table::{Order, Row, Stated, Table};

#[derive(Clone, Copy, Default)]
pub(super) struct Sum {
    pub amount: i128,
    /// As the order's, each line's, each unit's, a percentage and a fraction.
    discounts: [i128; 5],
    /// The first that is stated, which may be the order's or a rate, and all together.
    taxes: [i128; 2],
    shipping: i128,
    /// What rounding may have cost.
    slack: i128,
}

/// How the amounts are taken.
#[derive(Clone, Copy)]
pub(super) struct Taken {
    pub as_totals: bool,
    pub minor_unit: i128,
}

impl Sum {
    pub(super) fn of_line(row: &Row, stated: Stated, taken: Taken) -> Self {
        let mut sum = Self::default();
        sum.add(row, stated, taken);
        sum
    }

    pub(super) fn of_order(order: &Order, table: &Table, taken: Taken) -> Self {
        let mut sum = Self { shipping: order.shipping.map_or(0, fine), ..Self::default() };
        (sum.discounts[0], sum.taxes[0]) = (order.summary.0.into(), order.summary.1.into());
        table.indexes_of(order).for_each(|row| sum.add(&table.rows[row], table.stated(row), taken));
        sum
    }

    fn add(&mut self, row: &Row, stated: Stated, taken: Taken) {
        let (mut amount, mut slack) = (fine(row.price), taken.minor_unit);
        if !taken.as_totals {
            // The file may have rounded a unit's price.
            slack = slack.max(taken.minor_unit * units(row.quantity) / ONE / 2);
            amount = times(amount, row.quantity);
        }
        (self.amount, self.slack) = (self.amount + amount, self.slack + slack);

        let (discount, tax) = (i128::from(stated.discount), i128::from(stated.tax));
        if discount != 0 {
            let [percentage, fraction] = rates(discount, amount);
            let first = if self.discounts[0] == 0 { discount } else { 0 };
            let all = [first, discount, times(discount, row.quantity), percentage, fraction];
            self.discounts.iter_mut().zip(all).for_each(|(sum, more)| *sum += more);
        }
        self.taxes = [if self.taxes[0] == 0 { tax } else { self.taxes[0] }, self.taxes[1] + tax];
    }

    pub(super) fn has_discount(&self) -> bool {
        self.discounts[0] != 0
    }

    pub(super) fn is(&self, stated: i64) -> bool {
        self.is_near(self.amount, stated)
    }

    /// With or without its discount, tax and shipping.
    pub(super) fn explains(&self, stated: i64) -> bool {
        let nets = self.discounts.iter().map(|discount| self.amount - discount);
        self.is(stated) || nets.chain([self.amount]).any(|net| self.with_extras_is(net, stated))
    }

    /// Whether the stated total is what this was before its discount.
    pub(super) fn is_net_of(&self, stated: i64) -> bool {
        let mut amounts = self.discounts[..3].iter().map(|discount| self.amount + discount);
        self.has_discount() && !self.is(stated) && amounts.any(|it| self.is_near(it, stated))
    }

    fn with_extras_is(&self, net: i128, stated: i64) -> bool {
        let ([first, all], [percentage, fraction]) = (self.taxes, rates(self.taxes[0], net));
        [0, first, all, -first, -all, percentage, fraction].iter().any(|tax| {
            self.is_near(net + tax, stated) || self.is_near(net + tax + self.shipping, stated)
        })
    }

    fn is_near(&self, amount: i128, stated: i64) -> bool {
        (amount - i128::from(stated)).abs() <= self.slack
    }
}

/// A part of `base`, if the figure is a percentage, and if it is a fraction.
fn rates(figure: i128, base: i128) -> [i128; 2] {
    [100 * ONE, ONE].map(|whole| match base.checked_mul(figure) {
        Some(product) if figure <= whole => product / whole,
        _ => 0,
    })
}
