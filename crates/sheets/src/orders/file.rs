//! An order file that has been read, and the carts that it holds.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::LazyLock;

use compact_str::{CompactString, format_compact};
use haggle_domain::cart::{
    AttributeValue, Attributes, Cart, CartParts, Goods, Line, MAX_LINES, Shopper,
};
use haggle_domain::money::{Currency, Quantity};
use haggle_domain::{Code, Faults};
use jiff::Timestamp;

use super::header::{Header, Role};
use super::options::{Options, WantedAttribute};
use super::row_reader;
use super::skipped::{self, Skipped, Unusable};
use super::table::{Order, Table};
use crate::cell::parts;
use crate::sheet;

/// From `0001` up, so that line order is the file's.
static LINE_IDS: LazyLock<Vec<CompactString>> =
    LazyLock::new(|| (1..=MAX_LINES).map(|number| format_compact!("{number:04}")).collect());

pub struct OrderFile<'a> {
    text: Cow<'a, str>,
    currency: Currency,
    /// Those that the file has a column for.
    attributes: Vec<WantedAttribute>,
    header: Header,
    table: Table,
    /// The orders that have a time and a usable row, by time; ties stay in the file's order.
    by_time: Vec<(Timestamp, usize)>,
}

impl<'a> OrderFile<'a> {
    pub fn read(
        file: &'a [u8],
        options: &Options,
        mut attributes: Vec<WantedAttribute>,
        progress: impl FnMut(usize, usize),
    ) -> Result<Self, Faults> {
        let csv = sheet::open(file, sheet::MAX_BYTES)?.pop().filter(|sheet| sheet.name.is_none());
        let text = csv.ok_or(Faults::one("file", "is a workbook; save the sheet as CSV"))?.text;
        let header = Header::find(&text, &options.columns, &mut attributes)?;
        let table = row_reader::read(&text, &header, options, progress)?;
        let mut file = Self {
            text,
            currency: options.currency,
            attributes,
            header,
            table,
            by_time: Vec::new(),
        };
        for index in 0..file.table.orders.len() {
            let order = &file.table.orders[index];
            match (order.unusable, order.at) {
                (None, Some(at)) => {
                    file.by_time.extend((order.row_count > 0).then_some((at, index)))
                }
                (cause, _) => file.table.skip_order(index, cause.unwrap_or(Unusable::NoDate)),
            }
        }
        file.by_time.sort_unstable();
        Ok(file)
    }

    pub fn order_count(&self) -> usize {
        self.by_time.len()
    }

    pub fn has(&self, role: Role) -> bool {
        !self.header.columns(role).is_empty()
    }

    pub fn has_attribute(&self, name: &str) -> bool {
        self.attributes.iter().any(|wanted| wanted.name == name)
    }

    pub fn has_times_of_day(&self) -> bool {
        self.table.has_times_of_day
    }

    /// What was read, but perhaps not as it was meant.
    pub fn doubts(&self) -> impl Iterator<Item = String> {
        self.table.doubts.iter().map(|(doubt, start)| {
            format!("Line {} {doubt}.", skipped::line_number(&self.text, *start))
        })
    }

    /// Every code that was entered, once.
    pub fn codes(&self) -> Vec<Code> {
        let entered =
            self.table.orders.iter().flat_map(|order| parts(self.table.text(order.codes)));
        entered.filter_map(|code| code.parse().ok()).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The id, time and cart of the order at this place in time.
    pub fn order(&self, place: usize) -> (&str, Timestamp, Result<Cart, Faults>) {
        let (at, index) = self.by_time[place];
        let order = &self.table.orders[index];
        (self.table.text(order.id), at, self.cart(order))
    }

    pub fn skip_order(&mut self, place: usize, cause: Unusable) {
        self.table.skip_order(self.by_time[place].1, cause);
    }

    pub fn into_skipped(self) -> Vec<Skipped> {
        self.table.skipped.finish(&self.text)
    }

    fn cart(&self, order: &Order) -> Result<Cart, Faults> {
        Cart::check_size(order.row_count, 0, 0)?;
        let text = |span| self.table.text(span);
        let mut lines = Vec::with_capacity(order.row_count + 1);
        for (id, row) in LINE_IDS.iter().zip(self.table.rows_of(order)) {
            let goods = Goods::Item {
                product_id: text(row.product).into(),
                variant_id: text(row.variant).into(),
                group_ids: parts(text(row.groups)).map(Into::into).collect(),
            };
            lines.push(Line::new(id.clone(), goods, row.quantity, row.price));
        }
        for (column, wanted) in
            self.attributes.iter().enumerate().filter(|(_, wanted)| wanted.on_lines)
        {
            for (line, row) in lines.iter_mut().zip(self.table.rows_of(order)) {
                let cell = Some(self.table.attribute(row, column)).filter(|cell| !cell.is_empty());
                line.attributes
                    .insert(&wanted.name, cell.map(|cell| AttributeValue::Text(cell.into())))?;
            }
        }
        lines.extend(order.shipping.map(|price| {
            Line::new(
                "shipping".into(),
                Goods::Shipping { method: text(order.shipping_method).into() },
                Quantity::ONE,
                price,
            )
        }));

        let mut attributes = Attributes::default();
        for (column, wanted) in
            self.attributes.iter().enumerate().filter(|(_, wanted)| wanted.on_cart)
        {
            let first = self
                .table
                .rows_of(order)
                .map(|row| self.table.attribute(row, column))
                .find(|cell| !cell.is_empty());
            attributes.insert(&wanted.name, first.map(|cell| AttributeValue::Text(cell.into())))?;
        }
        let shopper = Shopper {
            channel: text(order.channel).into(),
            location_id: text(order.location).into(),
            customer_id: Some(text(order.customer))
                .filter(|id| !id.is_empty())
                .and_then(|id| id.parse().ok()),
            attributes,
        };
        let codes = parts(text(order.codes)).filter_map(Code::entered).collect();
        // Exports give prices as the shopper saw them, and no rates to make anything net with.
        Cart::new(CartParts {
            currency: Some(self.currency),
            shopper,
            codes,
            prices_include_tax: true,
            lines,
        })
    }
}
