//! One pass over the rows, which keeps only what pricing needs, and that compactly.

use compact_str::CompactString;
use csv::{ReaderBuilder, StringRecord};
use foldhash::HashMap;
use haggle_domain::Faults;
use haggle_domain::money::{Price, Quantity};
use haggle_domain::text::Excerpt;
use jiff::Timestamp;
use rust_decimal::Decimal;

use super::header::{Header, Role};
use super::skipped::{SkipList, Unusable, line_number};
use super::spelling::Spelling;
use super::{DateOrder, DecimalSeparator, dates, numbers};
use crate::SimulationOptions;

/// Some of the table's text.
#[derive(Clone, Copy, Default)]
pub(super) struct Span(u32, u32);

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
    pub is_foreign: bool,
    pub row_count: usize,
    first_row: u32,
    last_row: u32,
}

#[derive(Default)]
pub(super) struct Table {
    pub orders: Vec<Order>,
    pub skipped: SkipList,
    rows: Vec<Row>,
    attributes: Vec<Span>,
    texts: String,
}

/// The file's limit keeps every offset within this.
fn offset(position: usize) -> u32 {
    position.try_into().unwrap_or(u32::MAX)
}

fn keep(texts: &mut String, cell: &str) -> Span {
    let start = texts.len();
    texts.push_str(cell);
    Span(offset(start), offset(texts.len()))
}

impl Table {
    pub(super) fn read(
        text: &str,
        header: &Header,
        options: &SimulationOptions,
        mut progress: impl FnMut(usize, usize),
    ) -> Result<Self, Faults> {
        let mut spellings = Spellings {
            dates: Spelling::new(options.date_order),
            numbers: Spelling::new(options.decimal_separator),
        };
        // A pass stops short when it learns a convention that earlier rows needed: twice at most.
        let table = loop {
            let pass = Pass {
                header,
                options,
                spellings: &mut spellings,
                table: Self::default(),
                recent: Recent::default(),
            };
            if let Some(table) = pass.run(text, &mut progress)? {
                break table;
            }
        };
        let mut faults = Faults::default();
        let doubts = [
            (
                "date_order",
                spellings.dates.unresolved(),
                "DMY or MDY",
                "whether the day or the month comes first",
            ),
            (
                "decimal_separator",
                spellings.numbers.unresolved(),
                "POINT or COMMA",
                "whether that marks decimals or thousands",
            ),
        ];
        for (field, doubt, choices, question) in doubts {
            if let Some((start, cell)) = doubt {
                let (line, cell) = (line_number(text, *start), Excerpt(cell));
                faults.add(field, format_args!("must be given as {choices}: line {line} has {cell}, and the file does not settle {question}"));
            }
        }
        faults.or(table)
    }

    pub(super) fn text(&self, Span(start, end): Span) -> &str {
        &self.texts[start as usize..end as usize]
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
}

struct Spellings {
    dates: Spelling<DateOrder>,
    numbers: Spelling<DecimalSeparator>,
}

/// Most rows repeat the order and the time of the row before.
#[derive(Default)]
struct Recent {
    order: Option<usize>,
    time_cell: String,
    time: Option<Timestamp>,
    orders_by_id: HashMap<CompactString, usize>,
}

struct Pass<'a> {
    header: &'a Header,
    options: &'a SimulationOptions,
    spellings: &'a mut Spellings,
    table: Table,
    recent: Recent,
}

/// A row of the file, by role.
#[derive(Clone, Copy)]
struct Cells<'a> {
    record: &'a StringRecord,
    header: &'a Header,
    start: usize,
}

impl<'a> Cells<'a> {
    fn at(self, column: usize) -> &'a str {
        let cell = self.record.get(column).unwrap_or_default();
        let is_bare = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_graphic);
        if is_bare(cell.as_bytes().first()) && is_bare(cell.as_bytes().last()) {
            cell
        } else {
            cell.trim()
        }
    }

    fn get(self, role: Role) -> &'a str {
        // WooCommerce gives every guest the customer id 0.
        let is_given = |cell: &&str| !cell.is_empty() && (role != Role::Customer || *cell != "0");
        self.header
            .columns(role)
            .iter()
            .map(|column| self.at(*column))
            .find(is_given)
            .unwrap_or_default()
    }

    fn is_blank_from(self, column: usize) -> bool {
        (column..self.record.len()).all(|column| self.at(column).is_empty())
    }
}

impl Pass<'_> {
    /// None if the file must be read again.
    fn run(
        mut self,
        text: &str,
        progress: &mut impl FnMut(usize, usize),
    ) -> Result<Option<Table>, Faults> {
        let header = self.header;
        let mut reader = ReaderBuilder::new();
        let mut reader = reader
            .delimiter(header.separator)
            .flexible(true)
            .from_reader(&text.as_bytes()[header.start..]);
        let (mut record, mut count) = (StringRecord::new(), 0_u32);
        while reader.read_record(&mut record).map_err(|cause| Faults::one("file", cause))? {
            let read = record.position().and_then(|position| usize::try_from(position.byte()).ok());
            let cells =
                Cells { record: &record, header, start: header.start + read.unwrap_or_default() };
            check_quotes(
                cells,
                text,
                reader.is_done() || reader.position().byte() == (text.len() - header.start) as u64,
            )?;
            match self.row(cells) {
                // Empty rows and the header again, as where files were joined, are not data.
                Err(cause) if !cells.is_blank_from(0) && record != header.cells => {
                    self.table.skipped.add(cause, cells.start)
                }
                _ => {}
            }
            if self.spellings.dates.settle() | self.spellings.numbers.settle() {
                return Ok(None);
            }
            count += 1;
            if count.is_multiple_of(10_000) {
                progress(cells.start, text.len());
            }
        }
        Ok(Some(self.table))
    }

    fn row(&mut self, cells: Cells<'_>) -> Result<(), Unusable> {
        if !cells.is_blank_from(self.header.cells.len()) {
            return Err(Unusable::ExtraCells);
        }
        // The order's own cells first: they count even if the line that carries them does not.
        let index = self.order(cells)?;
        let quantity = match self.number(cells, Role::Quantity).ok_or(Unusable::Quantity)? {
            units if units.is_sign_negative() && !units.is_zero() => return Err(Unusable::Return),
            units => Quantity::of_line(units).map_err(|_| Unusable::Quantity)?,
        };
        let price = match self.number(cells, Role::Price).ok_or(Unusable::Price)? {
            price if price.is_sign_negative() && !price.is_zero() => {
                return Err(Unusable::NegativePrice);
            }
            price => Price::new(price).map_err(|_| Unusable::Price)?,
        };

        let Table { orders, rows, attributes, texts, .. } = &mut self.table;
        let [product, variant, groups] =
            [Role::Product, Role::Variant, Role::Group].map(|role| keep(texts, cells.get(role)));
        let (order, this) = (&mut orders[index], offset(rows.len()));
        match order.row_count {
            0 => order.first_row = this,
            _ => rows[order.last_row as usize].next = this,
        }
        (order.last_row, order.row_count) = (this, order.row_count + 1);
        let start = offset(cells.start);
        rows.push(Row {
            quantity,
            price,
            product,
            variant,
            groups,
            start,
            attributes: offset(attributes.len()),
            next: u32::MAX,
        });
        attributes
            .extend(self.header.attributes.iter().map(|column| keep(texts, cells.at(*column))));
        Ok(())
    }

    /// Finds or adds the row's order, and gives it what the row says of it.
    fn order(&mut self, cells: Cells<'_>) -> Result<usize, Unusable> {
        let id =
            Some(cells.get(Role::Order)).filter(|id| !id.is_empty()).ok_or(Unusable::NoOrder)?;
        let table = &mut self.table;
        let index = self
            .recent
            .order
            .filter(|&recent| table.text(table.orders[recent].id) == id)
            .unwrap_or_else(|| {
                *self.recent.orders_by_id.entry(id.into()).or_insert_with(|| {
                    table.orders.push(Order { id: keep(&mut table.texts, id), ..Order::default() });
                    table.orders.len() - 1
                })
            });
        self.recent.order = Some(index);

        let order = &mut table.orders[index];
        let once = [
            (&mut order.customer, Role::Customer),
            (&mut order.channel, Role::Channel),
            (&mut order.location, Role::Location),
            (&mut order.codes, Role::Code),
            (&mut order.shipping_method, Role::ShippingMethod),
        ];
        for (span, role) in once {
            if span.0 == span.1 && !self.header.columns(role).is_empty() {
                *span = keep(&mut table.texts, cells.get(role));
            }
        }
        let currency = cells.get(Role::Currency);
        order.is_foreign |= currency.len() == 3
            && currency.is_ascii()
            && !currency.eq_ignore_ascii_case(self.options.currency.code());

        if let Some(at) = self.time(cells)? {
            let known = &mut self.table.orders[index].at;
            *known = Some(known.map_or(at, |known| known.min(at)));
        }
        if !cells.get(Role::Shipping).is_empty() && self.table.orders[index].shipping.is_none() {
            let charge =
                self.number(cells, Role::Shipping).and_then(|charge| Price::new(charge).ok());
            self.table.orders[index].shipping = Some(charge.ok_or(Unusable::Shipping)?);
        }
        Ok(index)
    }

    fn time(&mut self, cells: Cells<'_>) -> Result<Option<Timestamp>, Unusable> {
        let joined;
        let cell = match (cells.get(Role::Time), cells.get(Role::TimeOfDay)) {
            ("", _) => return Ok(None),
            (date, clock) if clock.is_empty() || date.contains(':') => date,
            (date, clock) => {
                joined = format!("{date} {clock}");
                &joined
            }
        };
        if cell != self.recent.time_cell {
            cell.clone_into(&mut self.recent.time_cell);
            let reading = dates::read(cell, &self.options.zone);
            self.recent.time =
                reading.and_then(|reading| self.spellings.dates.read(reading, cell, cells.start));
        }
        self.recent.time.map(Some).ok_or(Unusable::Date)
    }

    fn number(&mut self, cells: Cells<'_>, role: Role) -> Option<Decimal> {
        let (cell, options) = (cells.get(role), self.options);
        let three_decimals = role != Role::Quantity
            && options.currency.decimals() >= 3
            && options.decimal_separator.is_none();
        self.spellings.numbers.read(numbers::read(cell, three_decimals)?, cell, cells.start)
    }
}

/// A quote that is never closed swallows the rows after it, which must not pass for one bad row.
fn check_quotes(cells: Cells<'_>, text: &str, is_last: bool) -> Result<(), Faults> {
    let (record, width) = (cells.record, cells.header.cells.len());
    let is_row = |line: &str| {
        line.bytes().filter(|byte| *byte == cells.header.separator).count() + 1 >= width
    };
    if (is_last || record.len() != width)
        && record.iter().any(|cell| cell.split(['\n', '\r']).skip(1).any(is_row))
    {
        let line = line_number(text, cells.start);
        return Err(Faults::one(
            "file",
            format_args!("has a quotation mark on line {line} that is not closed"),
        ));
    }
    Ok(())
}
