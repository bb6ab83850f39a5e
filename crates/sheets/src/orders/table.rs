//! What pricing needs of the rows, kept compactly.

use std::collections::BTreeMap;

use haggle_domain::money::{Price, Quantity};
use jiff::Timestamp;

use super::skipped::{Doubt, SkipList, Unusable};

/// Some of the table's text.
#[derive(Clone, Copy, Default)]
pub(super) struct Span(u32, u32);

impl Span {
    pub(super) fn is_empty(self) -> bool {
        self.0 == self.1
    }
}

pub(super) struct Row {
    pub quantity: Quantity,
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
    rows: Vec<Row>,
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
        let (order, this) = (&mut self.orders[order], offset(self.rows.len()));
        match order.row_count {
            0 => order.first_row = this,
            _ => self.rows[order.last_row as usize].next = this,
        }
        (order.last_row, order.row_count) = (this, order.row_count + 1);
        let (start, attributes) = (offset(start), offset(self.attributes.len()));
        self.rows.push(Row {
            quantity,
            price,
            product,
            variant,
            groups,
            start,
            attributes,
            next: u32::MAX,
        });
    }

    pub(super) fn add_attribute(&mut self, cell: &str) {
        let cell = self.keep(cell);
        self.attributes.push(cell);
    }

    pub(super) fn attribute(&self, row: &Row, column: usize) -> &str {
        self.text(self.attributes[row.attributes as usize + column])
    }

    pub(super) fn rows_of(&self, order: &Order) -> impl Iterator<Item = &Row> {
        let row = |index: u32| self.rows.get(index as usize);
        std::iter::successors(row(order.first_row), move |last| row(last.next))
            .take(order.row_count)
    }

    pub(super) fn skip_order(&mut self, index: usize, cause: Unusable) {
        let starts: Vec<_> =
            self.rows_of(&self.orders[index]).map(|row| row.start as usize).collect();
        starts.into_iter().for_each(|start| self.skipped.add(cause, start));
    }

    pub(super) fn doubt(&mut self, doubt: Doubt, row_start: usize) {
        self.doubts.entry(doubt).or_insert(row_start);
    }
}
