//! What pricing needs of the rows, kept compactly.

use std::collections::BTreeMap;

use haggle_domain::money::{Price, Quantity};
use jiff::Timestamp;

use super::doubts::Doubt;
use super::skipped::{SkipList, Unusable};

/// Some of the table's text.
#[derive(Clone, Copy, Default)]
pub(super) struct Span(u32, u32);

impl Span {
    pub(super) fn is_empty(self) -> bool {
        self.0 == self.1
    }
}

#[derive(Clone, Copy)]
pub(super) struct Row {
    pub quantity: Quantity,
    /// As the file has it, until it is settled whether that is a unit's or the line's.
    pub price: Price,
    pub product: Span,
    pub variant: Span,
    pub groups: Span,
    /// Where it starts in the file.
    start: u32,
    /// Its first cell in [`Table::attributes`].
    attributes: u32,
    /// The order's next row, which may be anywhere in the file.
    next: u32,
}

impl Row {
    pub(super) fn start(&self) -> usize {
        self.start as usize
    }
}

/// What a row says besides its price, in ten-thousandths. It only checks the price.
#[derive(Clone, Copy, Default)]
pub(super) struct Stated {
    pub total: Option<i64>,
    /// Without its sign. An amount or a rate.
    pub discount: i64,
    pub tax: i64,
}

/// What is said once for an order may stand on any of its rows.
#[derive(Default)]
pub(super) struct Order {
    pub id: Span,
    /// The earliest that its rows give.
    pub at: Option<Timestamp>,
    pub customer: Span,
    pub channel: Span,
    pub location: Span,
    pub codes: Span,
    pub shipping: Option<Price>,
    pub shipping_method: Span,
    /// As the file states it, in ten-thousandths.
    pub total: Option<i64>,
    /// The discount and the tax on its row of sums.
    pub summary: (i64, i64),
    /// What its rows say under `status` and under `cancelled`: true if all that speak say so.
    pub is_cancelled: [Option<bool>; 2],
    /// Some row of it was skipped, so that the rest need not add up to its total.
    pub is_partial: bool,
    pub unusable: Option<Unusable>,
    pub row_count: usize,
    first_row: u32,
    last_row: u32,
}

#[derive(Default)]
pub(super) struct Table {
    pub orders: Vec<Order>,
    pub skipped: SkipList,
    /// Where each first came up.
    pub doubts: BTreeMap<Doubt, usize>,
    pub has_times_of_day: bool,
    pub has_discounts: bool,
    pub has_unnamed_rows: bool,
    /// The file did not show the order of day and month, and its system's was taken.
    pub took_month_first: bool,
    pub rows: Vec<Row>,
    /// One for each row, or none if the file states nothing.
    pub stated: Vec<Stated>,
    attributes: Vec<Span>,
    texts: String,
}

/// The file's limit keeps every offset within this.
fn offset(position: usize) -> u32 {
    position.try_into().unwrap_or(u32::MAX)
}

impl Table {
    /// Growing would copy it all several times over, and room that stays untouched costs nothing.
    pub(super) fn with_room_for(text: &str) -> Self {
        Self {
            rows: Vec::with_capacity(text.len() / 48),
            texts: String::with_capacity(text.len() / 4),
            ..Self::default()
        }
    }

    #[inline]
    pub(super) fn keep(&mut self, cell: &str) -> Span {
        if cell.is_empty() {
            return Span::default();
        }
        let start = self.texts.len();
        self.texts.push_str(cell);
        Span(offset(start), offset(self.texts.len()))
    }

    #[inline]
    pub(super) fn text(&self, Span(start, end): Span) -> &str {
        &self.texts[start as usize..end as usize]
    }

    pub(super) fn add_order(&mut self, id: &str) -> usize {
        let id = self.keep(id);
        self.orders.push(Order { id, ..Order::default() });
        self.orders.len() - 1
    }

    /// Its attributes are those that are added next.
    pub(super) fn add_row(
        &mut self,
        order: usize,
        start: usize,
        quantity: Quantity,
        price: Price,
        goods: [&str; 3],
    ) {
        let (product, variant, groups) =
            (self.keep(goods[0]), self.keep(goods[1]), self.keep(goods[2]));
        let (start, attributes) = (offset(start), offset(self.attributes.len()));
        let next = u32::MAX;
        self.push(
            order,
            Row { quantity, price, product, variant, groups, start, attributes, next },
        );
    }

    #[inline]
    pub(super) fn push(&mut self, order: usize, row: Row) {
        self.rows.push(row);
        self.link(order, self.rows.len() - 1);
    }

    #[inline]
    fn link(&mut self, order: usize, row: usize) {
        let (order, row) = (&mut self.orders[order], offset(row));
        match order.row_count {
            0 => order.first_row = row,
            _ => self.rows[order.last_row as usize].next = row,
        }
        (order.last_row, order.row_count) = (row, order.row_count + 1);
    }

    /// Takes over the table of later rows, with which it shares no order.
    pub(super) fn append(&mut self, later: Self) {
        let (texts, rows) = (offset(self.texts.len()), offset(self.rows.len()));
        let attributes = offset(self.attributes.len());
        let moved = |Span(start, end)| Span(start.saturating_add(texts), end.saturating_add(texts));
        self.rows.extend(later.rows.iter().map(|row| Row {
            product: moved(row.product),
            variant: moved(row.variant),
            groups: moved(row.groups),
            attributes: row.attributes.saturating_add(attributes),
            next: row.next.saturating_add(rows),
            ..*row
        }));
        self.orders.extend(later.orders.into_iter().map(|order| Order {
            id: moved(order.id),
            customer: moved(order.customer),
            channel: moved(order.channel),
            location: moved(order.location),
            codes: moved(order.codes),
            shipping_method: moved(order.shipping_method),
            first_row: order.first_row + rows,
            last_row: order.last_row + rows,
            ..order
        }));
        self.attributes.extend(later.attributes.into_iter().map(moved));
        self.texts.push_str(&later.texts);
        self.stated.extend(later.stated);
        self.skipped.append(later.skipped);
        later.doubts.into_iter().for_each(|(doubt, start)| self.doubt(doubt, start));
        self.has_times_of_day |= later.has_times_of_day;
        self.has_discounts |= later.has_discounts;
        self.has_unnamed_rows |= later.has_unnamed_rows;
    }

    /// Takes rows, in ascending order, out of their order.
    pub(super) fn skip_rows(&mut self, order: usize, skipped: &[usize], cause: Unusable) {
        let rows: Vec<_> = self.indexes_of(&self.orders[order]).collect();
        self.orders[order].row_count = 0;
        for row in rows {
            match skipped.binary_search(&row) {
                Ok(_) => self.skipped.add(cause, self.rows[row].start()),
                Err(_) => self.link(order, row),
            }
        }
    }

    pub(super) fn add_attribute(&mut self, cell: &str) {
        let cell = self.keep(cell);
        self.attributes.push(cell);
    }

    pub(super) fn attribute(&self, row: &Row, column: usize) -> &str {
        self.text(self.attributes[row.attributes as usize + column])
    }

    pub(super) fn indexes_of(&self, order: &Order) -> impl Iterator<Item = usize> {
        let next = |last: &usize| self.rows.get(*last).map(|row| row.next as usize);
        std::iter::successors(Some(order.first_row as usize), next).take(order.row_count)
    }

    pub(super) fn rows_of(&self, order: &Order) -> impl Iterator<Item = &Row> {
        self.indexes_of(order).map(|index| &self.rows[index])
    }

    pub(super) fn stated(&self, row: usize) -> Stated {
        self.stated.get(row).copied().unwrap_or_default()
    }

    pub(super) fn skip_order(&mut self, index: usize, cause: Unusable) {
        let mut starts: Vec<_> = self.rows_of(&self.orders[index]).map(Row::start).collect();
        // Several lines may have come from one row of the file.
        starts.sort_unstable();
        starts.dedup();
        starts.into_iter().for_each(|start| self.skipped.add(cause, start));
        self.orders[index].row_count = 0;
    }

    pub(super) fn doubt(&mut self, doubt: Doubt, row_start: usize) {
        self.doubts.entry(doubt).or_insert(row_start);
    }
}
