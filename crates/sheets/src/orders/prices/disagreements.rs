//! The file against itself: where its own totals are not what its prices come to.

use haggle_domain::money::Currency;
use haggle_domain::text::Excerpt;

use super::fine::{fine, shown};
use super::sum::{Sum, Taken};
use crate::orders::header::Header;
use crate::orders::header::amounts::{Amount, Discounts, Per};
use crate::orders::role::Role;
use crate::orders::table::{Order, Table};
use crate::sheet::line_number;

pub(super) struct Audit<'a> {
    pub text: &'a str,
    pub table: &'a Table,
    pub header: &'a Header,
    pub currency: Currency,
    pub taken: Taken,
}

impl Audit<'_> {
    pub(super) fn of_lines(&self) -> Option<String> {
        let (check, table) = (self.header.check?, self.table);
        let (mut checked, mut wrong, mut first) = (0, 0, usize::MAX);
        for order in &table.orders {
            checked +=
                table.indexes_of(order).filter(|it| table.stated(*it).total.is_some()).count();
            let mut rows = table.indexes_of(order).filter(|row| !self.line_agrees(*row, check));
            if let Some(row) = rows.next().filter(|_| !self.is_order_total(order, check)) {
                (wrong, first) = (wrong + 1 + rows.count(), first.min(row));
            }
        }
        let (row, stated) = (table.rows.get(first)?, table.stated(first));
        let money = |amount| shown(amount, self.currency);
        let (prices, totals) =
            (self.header.title(self.header.price.column), self.header.title(check.column));
        let sum = money(Sum::of_line(row, stated, self.taken).amount);
        let working = match self.taken.as_totals {
            true => format!("comes to {sum}"),
            false => format!("has {} at {}, which is {sum}", row.quantity, money(fine(row.price))),
        };
        Some(format!(
            "Line {} {working}, but its {} is {}. Such totals disagree on {wrong} of {checked} lines. The figures go by {}; to go by the totals, name the column line_total={totals}.",
            line_number(self.text, row.start()),
            Excerpt(&totals),
            money(stated.total?.into()),
            Excerpt(&prices),
        ))
    }

    fn line_agrees(&self, index: usize, check: Amount) -> bool {
        let (row, stated) = (&self.table.rows[index], self.table.stated(index));
        let Some(total) = stated.total else { return true };
        let agrees = |taken| {
            let sum = Sum::of_line(row, stated, taken);
            self.agrees(
                &sum,
                total,
                check.discounts == Discounts::After && self.may_be_discounted(),
            )
        };
        agrees(self.taken)
            || (check.per == Per::Either && agrees(Taken { as_totals: true, ..self.taken }))
    }

    fn may_be_discounted(&self) -> bool {
        self.table.has_discounts || self.header.columns(Role::Discount).is_empty()
    }

    fn agrees(&self, sum: &Sum, total: i64, may_be_less: bool) -> bool {
        let is_net = self.header.price.discounts == Discounts::After;
        sum.explains(total)
            || (may_be_less && i128::from(total) < sum.amount)
            || (is_net && sum.is_net_of(total))
    }

    /// "Total" may be the order's, on one of its rows or on each.
    fn is_order_total(&self, order: &Order, check: Amount) -> bool {
        let mut totals =
            self.table.indexes_of(order).filter_map(|row| self.table.stated(row).total);
        let total = totals.next().filter(|first| totals.all(|it| it == *first || it == 0));
        check.per != Per::Line
            && total.is_some_and(|total| order.is_partial || self.order_agrees(order, total))
    }

    fn order_agrees(&self, order: &Order, total: i64) -> bool {
        let sum = Sum::of_order(order, self.table, self.taken);
        // A code took something off, and the file does not say how much.
        self.agrees(&sum, total, !order.codes.is_empty() && !sum.has_discount())
    }

    pub(super) fn of_orders(&self) -> Option<String> {
        let column = *self.header.columns(Role::OrderTotal).first()?;
        let whole = self.table.orders.iter().filter(|it| it.row_count > 0 && !it.is_partial);
        let stated = whole.filter_map(|order| Some((order, order.total?)));
        let mut wrong = stated.clone().filter(|(order, total)| !self.order_agrees(order, *total));
        let (order, total) = wrong.next()?;
        Some(format!(
            "Line {} starts the order {}, whose lines come to {}, but its {} is {}. Such totals disagree on {} of {} orders. The figures go by {}.",
            line_number(self.text, self.table.rows_of(order).next()?.start()),
            Excerpt(self.table.text(order.id)),
            shown(Sum::of_order(order, self.table, self.taken).amount, self.currency),
            Excerpt(&self.header.title(column)),
            shown(total.into(), self.currency),
            1 + wrong.count(),
            stated.count(),
            Excerpt(&self.header.title(self.header.price.column)),
        ))
    }
}
