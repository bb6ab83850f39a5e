//! What one row adds to the table: a line, and whatever it is the first to say of its order.

use std::borrow::Cow;

use compact_str::CompactString;
use foldhash::HashMap;
use haggle_domain::money::{Price, Quantity};
use haggle_domain::rule::DataType;
use jiff::Timestamp;

use rust_decimal::RoundingStrategy;

use super::cells::Cells;
use super::not_sales::{self, is_summary_label};
use super::values::Values;
use crate::cell::currency_marks::is_foreign;

use crate::cell::words::flag;
use crate::orders::doubts::Doubt;
use crate::orders::header::Header;
use crate::orders::header::systems::Quirk;
use crate::orders::options::Options;
use crate::orders::role::Role;
use crate::orders::skipped::Unusable;
use crate::orders::table::{Stated, Table};
use crate::sheet::Row;

pub(super) struct RowReader<'a> {
    pub header: &'a Header,
    pub options: &'a Options,
    pub values: Values<'a>,
    pub table: Table,
    pub orders_by_id: HashMap<CompactString, usize>,
    /// How many orders there were when the header last came again.
    pub orders_before_join: Option<usize>,
    /// Most rows repeat the order and the time of the row before.
    pub last_order: Option<usize>,
    pub last_time: (String, Option<Timestamp>),
    /// Most files have none of these columns.
    may_not_be_sales: bool,
    describes_orders: bool,
    states_figures: bool,
}

impl<'a> RowReader<'a> {
    pub(super) fn new(
        header: &'a Header,
        options: &'a Options,
        values: Values<'a>,
        table: Table,
    ) -> Self {
        let has_any = |roles: &[Role]| roles.iter().any(|role| !header.columns(*role).is_empty());
        let may_not_be_sales = header.has(Quirk::UnnamedRowIsSummary)
            || has_any(&[Role::RowType, Role::Status, Role::Voided, Role::Parent]);
        let describes_orders = has_any(&[
            Role::Channel,
            Role::Location,
            Role::ShippingMethod,
            Role::Code,
            Role::Shipping,
            Role::OrderTotal,
            Role::Currency,
            Role::Status,
            Role::Cancelled,
        ]);
        let states_figures = has_any(&[Role::LineTotal, Role::Discount, Role::Tax]);
        let (orders_by_id, last_order, last_time) = Default::default();
        Self {
            header,
            options,
            values,
            table,
            orders_by_id,
            orders_before_join: None,
            last_order,
            last_time,
            may_not_be_sales,
            describes_orders,
            states_figures,
        }
    }

    /// False if it was skipped.
    pub(super) fn read(&mut self, row: &Row<'_>) -> bool {
        let cells = Cells { row, header: self.header, unpacked: None };
        let Some(packed) = &self.header.packed else {
            let line = self.order(cells).and_then(|order| self.line(order, cells));
            return line.map_err(|cause| self.skip(cause, cells)).is_ok();
        };
        let lines = packed.lines(*row).into_iter().enumerate();
        let lines: Vec<_> = lines.map(|(index, line)| (line, index == 0)).collect();
        let first = Cells { unpacked: lines.first(), ..cells };
        let Ok(order) = self.order(first).map_err(|cause| self.skip(cause, first)) else {
            return false;
        };
        for line in &lines {
            let cells = Cells { unpacked: Some(line), ..cells };
            self.line(order, cells).unwrap_or_else(|cause| self.skip(cause, cells));
        }
        true
    }

    #[cold]
    fn skip(&mut self, cause: Unusable, cells: Cells<'_>) {
        self.table.skipped.add(cause, cells.start());
        if let Some(role) = cause.unread_role() {
            self.table.skipped.show_cell(cause, || cells.shown(role));
        }
    }

    /// The order's own cells count even if the line that carries them does not.
    fn order(&mut self, cells: Cells<'_>) -> Result<usize, Unusable> {
        if !cells.row.is_blank_from(self.header.heading.width()) {
            return Err(Unusable::ExtraCells);
        }
        let not_a_sale = self.may_not_be_sales.then(|| not_sales::cause(cells)).flatten();
        // These happen apart from the sale, and say nothing of it.
        if let Some(cause @ (Unusable::Refund | Unusable::NotASale)) = not_a_sale {
            return Err(cause);
        }
        let index = self.find_order(cells)?;
        if self.table.orders[index].customer.is_empty() {
            self.table.orders[index].customer = self.table.keep(cells.customer());
        }
        let is_cancelled = self.describes_orders && {
            self.note_place(index, cells);
            self.note_codes(index, cells);
            self.note_money(index, cells);
            self.note_cancellation(index, cells)
        };
        let time = self.note_time(index, cells);
        if not_a_sale == Some(Unusable::Summary) {
            let Stated { discount, tax, .. } = self.stated(cells);
            self.table.orders[index].summary = (discount, tax);
        }
        let cause = not_a_sale.or(is_cancelled.then_some(Unusable::Cancelled)).or(time.err());
        self.table.orders[index].is_partial |=
            cause.is_some_and(|cause| !matches!(cause, Unusable::Summary | Unusable::PartOfLine));
        cause.map_or(Ok(index), Err)
    }

    #[inline]
    fn line(&mut self, order: usize, cells: Cells<'_>) -> Result<(), Unusable> {
        let product = cells.get(Role::Product);
        if is_summary_label(product) {
            return Err(Unusable::Summary);
        }
        let amounts = self.quantity(cells).and_then(|quantity| {
            Ok((quantity, self.price(cells.get(Role::Price), cells.start())?))
        });
        let (quantity, price) =
            amounts.inspect_err(|_| self.table.orders[order].is_partial = true)?;
        let groups = match self.header.columns(Role::Group) {
            [] | [_] => Cow::Borrowed(cells.get(Role::Group)),
            _ => cells.all(Role::Group).collect::<Vec<_>>().join("|").into(),
        };
        self.table.has_unnamed_rows |= product.is_empty();
        let goods = [product, cells.get(Role::Variant), &groups];
        self.table.add_row(order, cells.start(), quantity, price, goods);
        if self.states_figures {
            let stated = self.stated(cells);
            self.table.stated.push(stated);
        }
        self.note_attributes(cells);
        Ok(())
    }

    #[inline(always)]
    fn quantity(&mut self, cells: Cells<'_>) -> Result<Quantity, Unusable> {
        if self.header.columns(Role::Quantity).is_empty() {
            return Ok(Quantity::ONE);
        }
        let units = self.values.number(cells.get(Role::Quantity), false, cells.start());
        match units.ok_or(Unusable::Quantity)? {
            units if units.is_sign_negative() && !units.is_zero() => Err(Unusable::Return),
            units => Quantity::of_line(units).map_err(|_| Unusable::Quantity),
        }
    }

    #[inline(always)]
    pub(super) fn price(&mut self, cell: &str, start: usize) -> Result<Price, Unusable> {
        let mut price = self.values.number(cell, true, start).ok_or(Unusable::Price)?;
        if price.is_sign_negative() && !price.is_zero() {
            return Err(Unusable::NegativePrice);
        }
        if price.scale() > 4 && price.normalize().scale() > 4 {
            price = price.round_dp_with_strategy(4, RoundingStrategy::MidpointAwayFromZero);
            self.table.doubt(Doubt::FinePrice, start);
        }
        let is_bare = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_digit);
        if !(is_bare(cell.as_bytes().first()) && is_bare(cell.as_bytes().last()))
            && is_foreign(cell, self.options.currency)
        {
            self.table.doubt(Doubt::ForeignMark, start);
        }
        Price::new(price).map_err(|_| Unusable::Price)
    }

    fn stated(&mut self, cells: Cells<'_>) -> Stated {
        let sum = |role| {
            let figures = cells.all(role).filter_map(|cell| self.values.figure(cell));
            figures.map(i64::saturating_abs).fold(0, i64::saturating_add)
        };
        let total = self.values.figure(cells.get(Role::LineTotal));
        let (discount, tax) = (sum(Role::Discount), sum(Role::Tax));
        // A cell that is no number, such as "Yes", tells of a discount all the same.
        let says_yes = |cell| flag(cell) == Some(true) && self.values.figure(cell).is_none();
        self.table.has_discounts =
            self.table.has_discounts || discount > 0 || cells.all(Role::Discount).any(says_yes);
        Stated { total, discount, tax }
    }

    /// Numbers and dates in attributes are spelt as the file's others are.
    #[inline]
    fn note_attributes(&mut self, cells: Cells<'_>) {
        for &(column, data_type) in &self.header.attributes {
            let (cell, start) = (cells.at(column), cells.start());
            let plain = match data_type {
                Some(DataType::Number) => {
                    self.values.number(cell, false, start).map(|number| number.to_string())
                }
                Some(DataType::Timestamp) => {
                    self.values.instant(cell, start).map(|at| at.to_string())
                }
                _ => None,
            };
            self.table.add_attribute(plain.as_deref().unwrap_or(cell));
        }
    }
}
