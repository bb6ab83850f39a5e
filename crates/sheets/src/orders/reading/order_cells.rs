//! What a row says of its order. That may stand on any of its rows, or on all.

use std::borrow::Cow;

use haggle_domain::money::Price;
use jiff::civil::Time;

use super::cells::Cells;
use super::not_sales::{is_cancelled_status, is_summary_label};
use super::row_reader::RowReader;
use crate::cell::parts;
use crate::cell::words::{flag, is_any, is_nothing, is_rounded};
use crate::orders::doubts::Doubt;
use crate::orders::header::systems::Quirk;
use crate::orders::role::Role;
use crate::orders::skipped::Unusable;
use crate::orders::table::{Order, Span};

/// More codes than a cart may have, so that an order with this many is skipped anyway.
const MAX_CODES_BYTES: usize = 4096;

impl RowReader<'_> {
    pub(super) fn find_order(&mut self, cells: Cells<'_>) -> Result<usize, Unusable> {
        let (id, table) = (cells.get(Role::Order), &mut self.table);
        let index = match self.last_order.take() {
            Some(last) if table.text(table.orders[last].id) == id => last,
            // As under merged cells, or where an export writes the order on its first row only.
            Some(last) if id.is_empty() && continues_order(cells) => {
                table.doubt(Doubt::NoOrder, cells.start());
                last
            }
            _ if id.is_empty() => return Err(Unusable::NoOrder),
            _ if is_summary_label(id) => return Err(Unusable::Summary),
            _ => {
                if is_rounded(id) {
                    table.doubt(Doubt::RoundedId, cells.start());
                }
                let index =
                    *self.orders_by_id.entry(id.into()).or_insert_with(|| table.add_order(id));
                if self.orders_before_join.is_some_and(|before| index < before) {
                    table.doubt(Doubt::Overlap, cells.start());
                }
                index
            }
        };
        self.last_order = Some(index);
        Ok(index)
    }

    pub(super) fn note_place(&mut self, index: usize, cells: Cells<'_>) {
        self.note_once(index, cells, Role::Channel, |order| &mut order.channel);
        self.note_once(index, cells, Role::Location, |order| &mut order.location);
        self.note_once(index, cells, Role::ShippingMethod, |order| &mut order.shipping_method);
        let location = cells.get(Role::Location);
        if !location.is_empty() && location != self.table.text(self.table.orders[index].location) {
            self.table.doubt(Doubt::TwoLocations, cells.start());
        }
    }

    #[inline(always)]
    fn note_once(
        &mut self,
        index: usize,
        cells: Cells<'_>,
        role: Role,
        place: fn(&mut Order) -> &mut Span,
    ) {
        if !self.header.columns(role).is_empty() && place(&mut self.table.orders[index]).is_empty()
        {
            *place(&mut self.table.orders[index]) = self.table.keep(cells.get(role));
        }
    }

    pub(super) fn note_codes(&mut self, index: usize, cells: Cells<'_>) {
        let cell = cells.get(Role::Code);
        if cell.is_empty() || is_nothing(cell) {
            return;
        }
        // WooCommerce writes `code:TEN|amount:1.00;code:…`.
        let labelled = || cell.split(['|', ';']).filter_map(|part| part.strip_prefix("code:"));
        let code = match cell.starts_with("code:") {
            true => Cow::Owned(labelled().collect::<Vec<_>>().join(",")),
            false => Cow::Borrowed(cell),
        };
        let known = self.table.text(self.table.orders[index].codes);
        if known.len() < MAX_CODES_BYTES
            && parts(&code).any(|code| parts(known).all(|part| part != code))
        {
            let all = if known.is_empty() { code.into_owned() } else { format!("{known},{code}") };
            self.table.orders[index].codes = self.table.keep(&all);
        }
    }

    pub(super) fn note_money(&mut self, index: usize, cells: Cells<'_>) {
        let charge = cells.get(Role::Shipping);
        if !charge.is_empty() {
            self.note_shipping(index, charge, cells.start());
        }
        let total = cells.get(Role::OrderTotal);
        if !total.is_empty() && self.table.orders[index].total.is_none_or(|total| total == 0) {
            self.table.orders[index].total = self.values.figure(total);
        }
        let currency = cells.get(Role::Currency);
        if currency.len() == 3
            && currency.bytes().all(|byte| byte.is_ascii_alphabetic())
            && !currency.eq_ignore_ascii_case(self.options.currency.code())
            && !is_nothing(currency)
        {
            self.table.orders[index].unusable = Some(Unusable::OtherCurrency);
            self.table.skipped.show_cell(Unusable::OtherCurrency, || cells.shown(Role::Currency));
        }
    }

    /// The first charge that is not zero, or the sum of the lines' shares.
    fn note_shipping(&mut self, index: usize, cell: &str, start: usize) {
        let known = self.table.orders[index].shipping.unwrap_or_default().to_decimal();
        if is_nothing(cell) || !(known.is_zero() || self.header.has(Quirk::ShippingByLine)) {
            return;
        }
        let charge = self.price(cell, start).ok();
        match charge.and_then(|charge| Price::new(known.checked_add(charge.to_decimal())?).ok()) {
            Some(sum) => self.table.orders[index].shipping = Some(sum),
            None => self.table.doubt(Doubt::Shipping, start),
        }
    }

    /// Whether this row says that it is cancelled. It speaks for those of its order that are blank.
    pub(super) fn note_cancellation(&mut self, index: usize, cells: Cells<'_>) -> bool {
        let (status, cancelled) = (cells.get(Role::Status), cells.get(Role::Cancelled));
        if status.is_empty() && cancelled.is_empty() {
            return false;
        }
        // In a known export it is the sale's own row. In any other it might be the refund's.
        if self.header.system.is_none() && is_any(status, &["refunded", "returned"]) {
            self.table.doubt(Doubt::Refunded, cells.start());
        }
        let says = [is_cancelled_status(status), flag(cancelled)];
        for (known, says) in self.table.orders[index].is_cancelled.iter_mut().zip(says) {
            *known = says.map(|says| says && known.unwrap_or(true)).or(*known);
        }
        says.contains(&Some(true))
    }

    pub(super) fn note_time(&mut self, index: usize, cells: Cells<'_>) -> Result<(), Unusable> {
        let cell = match (cells.get(Role::Time), cells.get(Role::TimeOfDay)) {
            ("", _) => return Ok(()),
            (date, "") => Cow::Borrowed(date),
            (date, clock) => with_clock(date, clock),
        };
        if cell != self.last_time.0 {
            cell.as_ref().clone_into(&mut self.last_time.0);
            self.last_time.1 = self.values.instant(&cell, cells.start());
            let is_in_the_day = |at| self.options.zone.to_datetime(at).time() != Time::midnight();
            self.table.has_times_of_day =
                self.table.has_times_of_day || self.last_time.1.is_some_and(is_in_the_day);
        }
        let at = self.last_time.1.ok_or(Unusable::Date)?;
        let known = *self.table.orders[index].at.get_or_insert(at);
        if known != at {
            self.table.orders[index].at = Some(known.min(at));
            if known.duration_until(at).abs().as_hours() >= 24 {
                self.table.doubt(Doubt::LongOrder, cells.start());
            }
        }
        Ok(())
    }
}

fn continues_order(cells: Cells<'_>) -> bool {
    let product = cells.get(Role::Product);
    cells.get(Role::Time).is_empty()
        && !product.is_empty()
        && !cells.row.cells().any(is_summary_label)
}

fn with_clock<'a>(date: &'a str, clock: &str) -> Cow<'a, str> {
    // A spreadsheet gives a date alone the time 00:00.
    let zeros = ["00:00:00", "00:00", "0:00"];
    match zeros.iter().find_map(|zero| date.strip_suffix(zero)?.strip_suffix([' ', 'T'])) {
        None if date.contains(':') => Cow::Borrowed(date),
        bare => Cow::Owned(format!("{} {clock}", bare.unwrap_or(date))),
    }
}
