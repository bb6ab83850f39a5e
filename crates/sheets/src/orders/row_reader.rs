//! Reading the rows into a table.

use compact_str::CompactString;
use csv::{ReaderBuilder, StringRecord};
use foldhash::HashMap;
use haggle_domain::Faults;
use haggle_domain::money::{Price, Quantity};
use haggle_domain::rule::DataType;
use haggle_domain::text::Excerpt;
use jiff::Timestamp;
use jiff::civil::Time;
use rust_decimal::{Decimal, RoundingStrategy};

use super::header::{Header, Role};
use super::options::Options;
use super::skipped::{Doubt, Unusable, line_number};
use super::table::{Order, Span, Table};
use crate::cell::dates::{self, DateOrder};
use crate::cell::numbers::{self, DecimalSeparator};
use crate::cell::parts;
use crate::cell::spelling::Spelling;
use crate::sheet::quoting;

const CANCELLED: [&str; 7] =
    ["cancelled", "canceled", "voided", "failed", "wc-cancelled", "wc-failed", "trash"];

/// More codes than a cart may have, so that an order with this many is skipped anyway.
const MAX_CODES_BYTES: usize = 4096;

pub(super) fn read(
    text: &str,
    header: &Header,
    options: &Options,
    mut progress: impl FnMut(usize, usize),
) -> Result<Table, Faults> {
    let (mut dates, mut numbers) =
        (Spelling::new(options.date_order), Spelling::new(options.decimal_separator));
    // A reader stops short when it learns a convention that earlier rows needed: twice at most.
    let table = loop {
        let (table, recent) = (Table::with_room_for(text), Recent::default());
        let reader =
            RowReader { header, options, dates: &mut dates, numbers: &mut numbers, table, recent };
        if let Some(table) = reader.run(text, &mut progress)? {
            break table;
        }
    };
    let mut faults = Faults::default();
    let unsettled = [
        ("date_order", dates.unresolved(), "DMY, MDY or YMD", "the order of day, month and year"),
        (
            "decimal_separator",
            numbers.unresolved(),
            "POINT or COMMA",
            "whether that marks decimals or thousands",
        ),
    ];
    for (field, cell, choices, question) in unsettled {
        if let Some((start, cell)) = cell {
            let (line, cell) = (line_number(text, *start), Excerpt(cell));
            faults.add(field, format_args!("must be given as {choices}: line {line} has {cell}, and the file does not settle {question}"));
        }
    }
    faults.or(table)
}

/// Most rows repeat the order and the time of the row before.
#[derive(Default)]
struct Recent {
    order: Option<usize>,
    time_cell: String,
    time: Option<Timestamp>,
    orders_by_id: HashMap<CompactString, usize>,
}

struct RowReader<'a> {
    header: &'a Header,
    options: &'a Options,
    dates: &'a mut Spelling<DateOrder>,
    numbers: &'a mut Spelling<DecimalSeparator>,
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
    #[inline]
    fn at(self, column: usize) -> &'a str {
        let cell = self.record.get(column).unwrap_or_default();
        let is_bare = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_graphic);
        if is_bare(cell.as_bytes().first()) && is_bare(cell.as_bytes().last()) {
            cell
        } else {
            cell.trim()
        }
    }

    #[inline(always)]
    fn get(self, role: Role) -> &'a str {
        match self.header.columns(role) {
            [] => "",
            [only] if role != Role::Customer => self.at(*only),
            _ => self.first_given(role),
        }
    }

    fn first_given(self, role: Role) -> &'a str {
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

impl RowReader<'_> {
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
        let offset = |position: &csv::Position| {
            header.start + usize::try_from(position.byte()).unwrap_or_default()
        };
        let (mut record, mut count) = (StringRecord::new(), 0_u32);
        let mut quoted = quoting::Quoted::new(text);
        while reader.read_record(&mut record).map_err(|cause| Faults::one("file", cause))? {
            let cells =
                Cells { record: &record, header, start: record.position().map_or(0, offset) };
            let raw = quoted.record(cells.start..offset(reader.position()));
            if raw.is_some_and(|raw| {
                quoting::swallows_rows(raw, header.separator, header.cells.len())
            }) {
                let line = line_number(text, cells.start);
                return Err(Faults::one(
                    "file",
                    format_args!("has a quotation mark on line {line} that is not closed"),
                ));
            }
            match self.row(cells) {
                // Empty rows and the header again, as where files were joined, are not data.
                Err(cause) if !cells.is_blank_from(0) && record != header.cells => {
                    self.table.skipped.add(cause, cells.start)
                }
                _ => {}
            }
            if self.dates.settle() | self.numbers.settle() {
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
        let order = self.order(cells)?;
        self.note_order(order, cells);
        self.note_time(order, cells)?;
        let quantity = match self
            .number(cells.get(Role::Quantity), false, cells)
            .ok_or(Unusable::Quantity)?
        {
            units if units.is_sign_negative() && !units.is_zero() => return Err(Unusable::Return),
            units => Quantity::of_line(units).map_err(|_| Unusable::Quantity)?,
        };
        let price = self.price(cells.get(Role::Price), cells)?;
        let goods = [cells.get(Role::Product), cells.get(Role::Variant), cells.get(Role::Group)];
        self.table.add_row(order, cells.start, quantity, price, goods);

        // Numbers and dates in attributes are spelt as the file's others are.
        for &(column, data_type) in &self.header.attributes {
            let cell = cells.at(column);
            let plain = match data_type {
                Some(DataType::Number) => {
                    self.number(cell, false, cells).map(|number| number.to_string())
                }
                Some(DataType::Timestamp) => {
                    self.instant(cell, cells).map(|instant| instant.to_string())
                }
                _ => None,
            };
            self.table.add_attribute(plain.as_deref().unwrap_or(cell));
        }
        Ok(())
    }

    /// Finds or adds the row's order.
    fn order(&mut self, cells: Cells<'_>) -> Result<usize, Unusable> {
        let id =
            Some(cells.get(Role::Order)).filter(|id| !id.is_empty()).ok_or(Unusable::NoOrder)?;
        let table = &mut self.table;
        let index = self
            .recent
            .order
            .filter(|&recent| table.text(table.orders[recent].id) == id)
            .unwrap_or_else(|| {
                if id.contains("E+")
                    && haggle_domain::money::parse_decimal(&id.replace(',', ".")).is_ok()
                {
                    table.doubt(Doubt::RoundedId, cells.start);
                }
                *self.recent.orders_by_id.entry(id.into()).or_insert_with(|| table.add_order(id))
            });
        self.recent.order = Some(index);
        Ok(index)
    }

    /// Gives the order what this row is the first to say of it.
    fn note_order(&mut self, index: usize, cells: Cells<'_>) {
        self.note_once(index, cells, Role::Customer, |order| &mut order.customer);
        self.note_once(index, cells, Role::Channel, |order| &mut order.channel);
        self.note_once(index, cells, Role::Location, |order| &mut order.location);
        self.note_once(index, cells, Role::ShippingMethod, |order| &mut order.shipping_method);

        let (code, known) =
            (cells.get(Role::Code), self.table.text(self.table.orders[index].codes));
        if !code.is_empty()
            && known.len() < MAX_CODES_BYTES
            && parts(code).any(|code| parts(known).all(|own| own != code))
        {
            let all = if known.is_empty() { code.to_owned() } else { format!("{known},{code}") };
            self.table.orders[index].codes = self.table.keep(&all);
        }
        let charge = cells.get(Role::Shipping);
        if !charge.is_empty() && self.table.orders[index].shipping.is_none() {
            match self.price(charge, cells) {
                Ok(charge) => self.table.orders[index].shipping = Some(charge),
                Err(_) => self.table.doubt(Doubt::Shipping, cells.start),
            }
        }
        let (currency, status) = (cells.get(Role::Currency), cells.get(Role::Status));
        if currency.len() == 3
            && currency.is_ascii()
            && !currency.eq_ignore_ascii_case(self.options.currency.code())
        {
            self.table.orders[index].unusable = Some(Unusable::OtherCurrency);
        }
        if !cells.get(Role::Cancelled).is_empty()
            || (!status.is_empty()
                && CANCELLED.iter().any(|word| status.eq_ignore_ascii_case(word)))
        {
            self.table.orders[index].unusable = Some(Unusable::Cancelled);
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

    fn note_time(&mut self, index: usize, cells: Cells<'_>) -> Result<(), Unusable> {
        let joined;
        let cell = match (cells.get(Role::Time), cells.get(Role::TimeOfDay)) {
            ("", _) => return Ok(()),
            (date, "") => date,
            // A spreadsheet gives a date alone the time 00:00.
            (date, clock) => {
                let bare = ["00:00:00", "00:00", "0:00"]
                    .iter()
                    .find_map(|zero| date.strip_suffix(zero)?.strip_suffix([' ', 'T']));
                joined = format!("{} {clock}", bare.unwrap_or(date));
                if bare.is_none() && date.contains(':') { date } else { &joined }
            }
        };
        if cell != self.recent.time_cell {
            cell.clone_into(&mut self.recent.time_cell);
            self.recent.time = self.instant(cell, cells);
            let is_in_the_day = |at| self.options.zone.to_datetime(at).time() != Time::midnight();
            self.table.has_times_of_day =
                self.table.has_times_of_day || self.recent.time.is_some_and(is_in_the_day);
        }
        let at = self.recent.time.ok_or(Unusable::Date)?;
        let known = *self.table.orders[index].at.get_or_insert(at);
        if known != at {
            self.table.orders[index].at = Some(known.min(at));
            if known.duration_until(at).abs().as_hours() >= 24 {
                self.table.doubt(Doubt::LongOrder, cells.start);
            }
        }
        Ok(())
    }

    fn instant(&mut self, cell: &str, cells: Cells<'_>) -> Option<Timestamp> {
        self.dates.read(
            dates::read(cell, &self.options.zone, self.options.date_order)?,
            cell,
            cells.start,
        )
    }

    /// Inlined, a plain number stays in registers on its way to the row.
    #[inline(always)]
    fn number(&mut self, cell: &str, is_money: bool, cells: Cells<'_>) -> Option<Decimal> {
        match numbers::read_plain(cell) {
            Some(plain) => self.numbers.read(plain, cell, cells.start),
            None => self.formatted_number(cell, is_money, cells),
        }
    }

    #[cold]
    fn formatted_number(
        &mut self,
        cell: &str,
        is_money: bool,
        cells: Cells<'_>,
    ) -> Option<Decimal> {
        let currency = Some(self.options.currency)
            .filter(|_| is_money && self.options.decimal_separator.is_none());
        self.numbers.read(numbers::read(cell, currency)?, cell, cells.start)
    }

    #[inline(always)]
    fn price(&mut self, cell: &str, cells: Cells<'_>) -> Result<Price, Unusable> {
        let mut price = self.number(cell, true, cells).ok_or(Unusable::Price)?;
        if price.is_sign_negative() && !price.is_zero() {
            return Err(Unusable::NegativePrice);
        }
        if price.scale() > 4 && price.normalize().scale() > 4 {
            price = price.round_dp_with_strategy(4, RoundingStrategy::MidpointAwayFromZero);
            self.table.doubt(Doubt::FinePrice, cells.start);
        }
        let is_bare = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_digit);
        if !(is_bare(cell.as_bytes().first()) && is_bare(cell.as_bytes().last()))
            && numbers::is_foreign(cell, self.options.currency)
        {
            self.table.doubt(Doubt::ForeignMark, cells.start);
        }
        Price::new(price).map_err(|_| Unusable::Price)
    }
}
