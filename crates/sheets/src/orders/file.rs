//! An order file that has been read, and the carts that it holds.

use std::collections::BTreeSet;

use haggle_domain::cart::Cart;
use haggle_domain::money::Currency;
use haggle_domain::text::{Excerpt, list};
use haggle_domain::{Code, Faults};
use jiff::Timestamp;

use super::ahead::work_ahead;
use super::header::Header;
use super::options::{Options, WantedAttribute};
use super::role::Role;
use super::skipped::{self, Skipped, Unusable};
use super::table::Table;
use super::understood::{self, UsedColumn};
use super::{cart, prices, reading, summary_rows};
use crate::cell::parts;
use crate::sheet::{self, Sheet, line_number};

/// Enough to be worth passing between threads, and few enough to stay in the cache.
const LINES_IN_A_BATCH: usize = 1_024;

pub struct OrderFile<'a> {
    sheet: Sheet<'a>,
    currency: Currency,
    on_two_cores: bool,
    /// Those that the file has a column for.
    attributes: Vec<WantedAttribute>,
    header: Header,
    table: Table,
    /// The orders that have a time and a usable row, by time; ties stay in the file's order.
    by_time: Vec<(Timestamp, usize)>,
    columns: Vec<UsedColumn>,
    warnings: Vec<String>,
}

impl<'a> OrderFile<'a> {
    /// `progress` is told the bytes so far, and in all.
    pub fn read(
        file: &'a [u8],
        options: &Options,
        mut attributes: Vec<WantedAttribute>,
        progress: impl FnMut(usize, usize),
    ) -> Result<Self, Faults> {
        let sheets = sheet::open(file, options.max_bytes)?;
        let (sheet, mut header, unread) = sheet_of_orders(sheets, options, &attributes)?;
        header.find_attributes(options, &mut attributes)?;
        let mut table = reading::read(&sheet, &header, options, progress)?;
        skip_unusable_orders(&mut table);
        if table.has_unnamed_rows && !header.columns(Role::Product).is_empty() {
            summary_rows::skip(&mut table, options.currency);
        }
        let prices = prices::settle(&mut table, &header, &sheet.text, options.currency)?;
        let columns = understood::columns(&header, &table, &prices, &attributes);

        let mut warnings = prices.warnings;
        warnings.extend(unread.into_iter().chain(understood::twice_headed(&header)));
        warnings.extend(
            table.doubts.iter().map(|(doubt, start)| {
                format!("Line {} {doubt}.", line_number(&sheet.text, *start))
            }),
        );
        let usable = table.orders.iter().enumerate().filter(|(_, order)| order.row_count > 0);
        let mut by_time: Vec<_> = usable.filter_map(|(index, it)| Some((it.at?, index))).collect();
        by_time.sort_unstable();
        let (currency, on_two_cores) = (options.currency, options.on_two_cores);
        Ok(Self {
            sheet,
            currency,
            on_two_cores,
            attributes,
            header,
            table,
            by_time,
            columns,
            warnings,
        })
    }

    pub fn order_count(&self) -> usize {
        self.by_time.len()
    }

    pub fn line_count(&self) -> usize {
        self.table.rows.len()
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

    /// The header of a column that was not taken for the role, and may be it.
    pub fn likely_for_role(&self, role: Role) -> Option<String> {
        self.header.likely_for_role(role)
    }

    pub fn likely_for_attribute(&self, name: &str) -> Option<String> {
        self.header.likely_for_attribute(name)
    }

    /// The export and the sheet that it was read as. Empty for an everyday CSV.
    pub fn read_as(&self) -> String {
        understood::read_as(&self.header, self.sheet.name.as_deref())
    }

    pub fn columns(&self) -> &[UsedColumn] {
        &self.columns
    }

    /// What was read, but perhaps not as it was meant.
    pub fn doubts(&self) -> impl Iterator<Item = String> {
        self.warnings.iter().cloned()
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
        let cart = cart::cart(&self.table, order, &self.attributes, self.currency);
        (self.table.text(order.id), at, cart)
    }

    /// Gives each order in time order, as [`Self::order`] does, with its place. On
    /// two cores, the carts are made on another thread while `visit` works on earlier ones.
    pub fn for_each_order(&self, mut visit: impl FnMut(usize, &str, Timestamp, Option<&Cart>)) {
        let make = |place| (place, self.order(place));
        let mut visit =
            |(place, (id, at, cart)): &(usize, (&str, Timestamp, Result<Cart, Faults>))| {
                visit(*place, id, *at, cart.as_ref().ok());
            };
        let mut places = 0..self.order_count();
        if !self.on_two_cores || self.line_count() <= LINES_IN_A_BATCH {
            return places.for_each(|place| visit(&make(place)));
        }
        let next_batch = move || {
            let (mut batch, mut lines) = (Vec::new(), 0);
            while lines < LINES_IN_A_BATCH
                && let Some(place) = places.next()
            {
                lines += self.table.orders[self.by_time[place].1].row_count;
                batch.push(make(place));
            }
            batch
        };
        work_ahead(next_batch, visit);
    }

    pub fn skip_order(&mut self, place: usize, cause: Unusable) {
        self.table.skip_order(self.by_time[place].1, cause);
    }

    /// Most common first. A file that has rows, and none that could be used, is refused.
    pub fn into_skipped(self) -> Result<Vec<Skipped>, Faults> {
        let skipped = self.table.skipped.finish(&self.sheet.text);
        if self.table.orders.iter().all(|order| order.row_count == 0) {
            skipped::refuse_all(&skipped)?;
        }
        Ok(skipped)
    }
}

/// The first sheet that has the header of an order file, and a warning if others have one too.
fn sheet_of_orders<'a>(
    sheets: Vec<Sheet<'a>>,
    options: &Options,
    attributes: &[WantedAttribute],
) -> Result<(Sheet<'a>, Header, Option<String>), Faults> {
    let (mut headed, mut refusal) = (Vec::new(), None);
    for sheet in sheets {
        match Header::find(&sheet.text, options, attributes) {
            Ok(header) => headed.push((sheet, header)),
            // The longest sheet is the likeliest to be the one that was meant.
            Err(faults) if refusal.as_ref().is_none_or(|(size, _)| *size < sheet.text.len()) => {
                refusal = Some((sheet.text.len(), faults));
            }
            Err(_) => {}
        }
    }
    let mut headed = headed.into_iter();
    let Some((sheet, header)) = headed.next() else {
        let empty = || Faults::one("file", "is a workbook with nothing on its sheets");
        return Err(refusal.map_or_else(empty, |(_, faults)| faults));
    };
    let others: Vec<_> = headed.filter_map(|(sheet, _)| sheet.name).take(10).collect();
    let unread = (!others.is_empty()).then(|| {
        let others = list(others.iter().map(|name| Excerpt(name)), "and");
        format!("Only one sheet is read, and there seem to be orders on {others} too. To count them, put all the rows on one sheet.")
    });
    Ok((sheet, header, unread))
}

fn skip_unusable_orders(table: &mut Table) {
    for index in 0..table.orders.len() {
        let order = &table.orders[index];
        let cancelled = order.is_cancelled.contains(&Some(true)).then_some(Unusable::Cancelled);
        let undated = order.at.is_none().then_some(Unusable::NoDate);
        if let Some(cause) = cancelled.or(order.unusable).or(undated) {
            table.skip_order(index, cause);
        }
    }
}
