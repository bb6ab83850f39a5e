//! A shop's existing codes: a plain list, or a table with a column for the code.

mod code_row;
mod columns;

pub use code_row::{CodeRow, CodeState};
use columns::Columns;
use haggle_domain::Faults;
use haggle_domain::text::{Excerpt, list};
use jiff::tz::TimeZone;

use crate::cell::dates::{self, DateOrder};
use crate::cell::spelling::Spelling;
use crate::sheet::{self, LineCounter, Sheet, line_number};

/// Enough to show what is wrong with a file.
const MAX_FAULTS: usize = 100;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Of the expiry dates that have no offset.
    pub zone: TimeZone,
    /// Needed only if the file does not tell.
    pub date_order: Option<DateOrder>,
    /// Of the file, and of a workbook's sheets as text. At most 1 GiB.
    pub max_bytes: usize,
    pub max_codes: usize,
}

impl Default for Options {
    fn default() -> Self {
        let (zone, max_bytes) = (TimeZone::UTC, sheet::MAX_BYTES);
        Self { zone, date_order: None, max_bytes, max_codes: 1_000_000 }
    }
}

/// Every row, in the file's order and with any repeats, or else every fault.
///
/// A row's fault has a field such as `line 7`. The others have `file` or `date_order`.
pub fn read(file: &[u8], options: &Options) -> Result<Vec<CodeRow>, Faults> {
    let sheets = sheet::open(file, options.max_bytes)?;
    let (text, columns) = sheet_of_codes(&sheets)?;
    let mut dates = Spelling::new(options.date_order);
    let rows = loop {
        if let Some(rows) = read_rows(text, &columns, options, &mut dates)? {
            break rows;
        }
    };
    match dates.unresolved() {
        Some((start, cell)) => Err(dates::ask_for_order(line_number(text, *start), cell)),
        None if rows.is_empty() => Err(no_codes()),
        None => Ok(rows),
    }
}

fn no_codes() -> Faults {
    Faults::one("file", "has no codes")
}

/// Of several sheets, the one with a header for codes. Leaving out a second would lose codes.
fn sheet_of_codes<'a>(sheets: &'a [Sheet<'_>]) -> Result<(&'a str, Columns), Faults> {
    if let [only] = sheets {
        return Ok((&only.text, Columns::find(&only.text)?.ok_or_else(no_codes)?));
    }
    let mut headed = sheets.iter().filter_map(|sheet| {
        let columns = Columns::find(&sheet.text).ok()?.filter(Columns::has_header)?;
        Some((&*sheet.text, columns))
    });
    match (headed.next(), headed.next()) {
        (Some(only), None) => Ok(only),
        _ if sheets.is_empty() => Err(no_codes()),
        _ => {
            let names = sheets.iter().filter_map(|sheet| sheet.name.as_deref()).take(10);
            let names = list(names.map(Excerpt), "and");
            let cause = format_args!("has the sheets {names}; save the one with the codes alone");
            Err(Faults::one("file", cause))
        }
    }
}

/// None if a later date settled how to read earlier ones, so that the rows must be read again.
fn read_rows(
    text: &str,
    columns: &Columns,
    options: &Options,
    dates: &mut Spelling<DateOrder>,
) -> Result<Option<Vec<CodeRow>>, Faults> {
    let (mut rows, mut lines) = (columns.rows(text), LineCounter::default());
    let (mut codes, mut faults) = (Vec::new(), Faults::default());
    while let Some(row) = rows.next_row()?.filter(|_| faults.iter().len() < MAX_FAULTS) {
        if row.is_blank_from(0) || columns.is_repeated_by(row) {
            continue;
        }
        if codes.len() == options.max_codes {
            let cause = format_args!("has more than the limit of {} codes", options.max_codes);
            return Err(Faults::one("file", cause));
        }
        let line = lines.line_of(text, row.start);
        let expiry = |cell: &str| {
            dates.read(dates::read(cell, &options.zone, options.date_order)?, cell, row.start)
        };
        let code = CodeRow::read(row, line, columns, &options.zone, expiry);
        codes.extend(faults.check(format_args!("line {line}"), code));
        if dates.settle() {
            return Ok(None);
        }
    }
    faults.or(Some(codes))
}
