//! Orders as shops export them: one row for each line, in any order and any spelling.

mod dates;
mod encoding;
mod header;
mod numbers;
mod rows;
mod skipped;
mod spelling;

use std::borrow::Cow;

use compact_str::CompactString;
pub use dates::DateOrder;
use haggle_domain::cart::{AttributeValue, Attributes, Cart, CartParts, Goods, Line, Shopper};
use haggle_domain::money::{Currency, Quantity};
use haggle_domain::{Code, Faults};
use header::Header;
use jiff::Timestamp;
pub use numbers::DecimalSeparator;
use rows::{Order, Row, Table};
pub use skipped::Skipped;
pub(super) use skipped::Unusable;

use super::SimulationOptions;

/// An attribute that some rule reads.
pub(super) struct WantedAttribute {
    pub name: String,
    /// An order's is the first that its rows have.
    pub on_cart: bool,
    pub on_lines: bool,
}

pub(super) struct OrderFile<'a> {
    text: Cow<'a, str>,
    currency: Currency,
    /// Those that the file has a column for.
    attributes: Vec<WantedAttribute>,
    table: Table,
    /// The orders that have a time and a usable row, by time; ties stay in the file's order.
    by_time: Vec<(Timestamp, usize)>,
}

impl<'a> OrderFile<'a> {
    pub(super) fn read(
        file: &'a [u8],
        options: &SimulationOptions,
        mut attributes: Vec<WantedAttribute>,
        progress: impl FnMut(usize, usize),
    ) -> Result<Self, Faults> {
        let text = encoding::decode(file).map_err(|cause| Faults::one("file", cause))?;
        let header = Header::find(&text, &options.columns, &mut attributes)?;
        let table = Table::read(&text, &header, options, progress)?;
        let mut file =
            Self { text, currency: options.currency, attributes, table, by_time: Vec::new() };
        for index in 0..file.table.orders.len() {
            let order = &file.table.orders[index];
            match order.at {
                _ if order.is_foreign => file.table.skip_order(index, Unusable::OtherCurrency),
                None => file.table.skip_order(index, Unusable::NoDate),
                Some(at) => file.by_time.extend((order.row_count > 0).then_some((at, index))),
            }
        }
        file.by_time.sort_unstable();
        Ok(file)
    }

    pub(super) fn len(&self) -> usize {
        self.by_time.len()
    }

    /// The id, time and cart of the order at this place in time.
    pub(super) fn order(&self, place: usize) -> (&str, Timestamp, Result<Cart, Faults>) {
        let (at, index) = self.by_time[place];
        let order = &self.table.orders[index];
        (self.table.text(order.id), at, self.cart(order))
    }

    pub(super) fn skip_order(&mut self, place: usize, cause: Unusable) {
        self.table.skip_order(self.by_time[place].1, cause);
    }

    pub(super) fn into_skipped(self) -> Vec<Skipped> {
        self.table.skipped.finish(&self.text)
    }

    fn cart(&self, order: &Order) -> Result<Cart, Faults> {
        Cart::check_size(order.row_count, 0, 0)?;
        let text = |span| self.table.text(span);
        let mut lines = Vec::with_capacity(order.row_count + 1);
        for (number, row) in (1..).zip(self.table.rows_of(order)) {
            lines.push(self.line(number, row)?);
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

    fn line(&self, number: u16, row: &Row) -> Result<Line, Faults> {
        let text = |span| self.table.text(span);
        let goods = Goods::Item {
            product_id: text(row.product).into(),
            variant_id: text(row.variant).into(),
            group_ids: parts(text(row.groups)).map(Into::into).collect(),
        };
        let mut line = Line::new(line_id(number), goods, row.quantity, row.price);
        for (column, wanted) in
            self.attributes.iter().enumerate().filter(|(_, wanted)| wanted.on_lines)
        {
            let cell = Some(self.table.attribute(row, column)).filter(|cell| !cell.is_empty());
            line.attributes
                .insert(&wanted.name, cell.map(|cell| AttributeValue::Text(cell.into())))?;
        }
        Ok(line)
    }
}

/// `0001`, so that line order is the file's.
fn line_id(number: u16) -> CompactString {
    let digits = [1000, 100, 10, 1].map(|place| b'0' + (number / place % 10) as u8);
    str::from_utf8(&digits).unwrap_or_default().into()
}

/// `Food, Drink` may be one group or two, so it counts as all three.
fn parts(cell: &str) -> impl Iterator<Item = &str> {
    const SEPARATORS: [char; 3] = [',', '|', ';'];
    let pieces = cell.contains(SEPARATORS).then(|| cell.split(SEPARATORS).map(str::trim));
    [cell].into_iter().chain(pieces.into_iter().flatten()).filter(|part| !part.is_empty())
}
