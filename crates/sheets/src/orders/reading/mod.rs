//! Reading the rows into a table.

mod cells;
mod not_sales;
mod order_cells;
mod row_reader;
mod second_half;
mod values;

use std::thread;

use haggle_domain::Faults;
use row_reader::RowReader;
use values::Values;

use super::header::Header;
use super::header::systems::Quirk;
use super::options::Options;
use super::role::Role;
use super::table::Table;
use crate::cell::dates::DateOrder;
use crate::sheet::{Row, Rows, Sheet, line_number};

pub(super) fn read(
    sheet: &Sheet<'_>,
    header: &Header,
    options: &Options,
    mut progress: impl FnMut(usize, usize),
) -> Result<Table, Faults> {
    let (text, mut values) = (&*sheet.text, Values::new(options, sheet.name.is_some()));
    let is_month_first = header.has(Quirk::MonthFirst)
        || (header.has(Quirk::MonthFirstInDollars) && options.currency.code() == "USD");
    let mut took_month_first = false;
    // It starts again when it learns a convention that earlier rows needed: twice at most.
    let mut table = loop {
        let mut reader = RowReader::new(header, options, values, Table::with_room_for(text));
        let end = read_halves(text, &mut reader, &mut progress)?;
        values = reader.values;
        if end == End::OfFile {
            if !(is_month_first && values.dates.fall_back_on(DateOrder::MonthFirst)) {
                break reader.table;
            }
            took_month_first = true;
        }
    };
    values.check_settled(text)?;
    table.took_month_first = took_month_first;
    Ok(table)
}

/// Why reading stopped.
#[derive(PartialEq)]
enum End {
    OfFile,
    OfFirstHalf,
    ToStartAgain,
}

fn read_halves(
    text: &str,
    reader: &mut RowReader<'_>,
    progress: &mut impl FnMut(usize, usize),
) -> Result<End, Faults> {
    let (header, options) = (reader.header, reader.options);
    let rows = header.heading.rows_below(text);
    let Some(half) = options.on_two_cores.then(|| second_half::start(text, header)).flatten()
    else {
        return read_rows(text, rows, None, reader, progress);
    };
    let table = Table::with_room_for(&text[half..]);
    let mut second = RowReader::new(header, options, reader.values.clone(), table);
    let read_second = move || {
        let rows = header.heading.rows_from(text, half);
        let end = read_rows(text, rows, None, &mut second, &mut |_, _| {});
        (end == Ok(End::OfFile)).then_some(second)
    };
    let (end, second) = thread::scope(|scope| {
        let helper = thread::Builder::new().spawn_scoped(scope, read_second);
        let end = read_rows(text, rows, Some(half), reader, progress);
        (end, helper.ok().and_then(|helper| helper.join().ok()).flatten())
    });
    if end != Ok(End::OfFirstHalf) {
        end
    } else if second.is_some_and(|second| second_half::join(reader, second)) {
        Ok(if reader.values.settle() { End::ToStartAgain } else { End::OfFile })
    } else {
        read_rows(text, header.heading.rows_from(text, half), None, reader, progress)
    }
}

/// It stops at `half` only if a row starts just there.
fn read_rows(
    text: &str,
    mut rows: Rows<'_>,
    half: Option<usize>,
    reader: &mut RowReader<'_>,
    progress: &mut dyn FnMut(usize, usize),
) -> Result<End, Faults> {
    let (header, mut count) = (reader.header, 0_u32);
    let order = header.columns(Role::Order)[0];
    while let Some(row) = rows.next_row()? {
        let (id, title) = (row.cell(order), &header.heading.cells[order]);
        if half == Some(row.start) {
            return Ok(End::OfFirstHalf);
        } else if id.is_empty() && row.is_blank_from(0) {
            continue;
        } else if id.eq_ignore_ascii_case(title) && header.heading.is_repeated_by(row) {
            reader.orders_before_join = Some(reader.table.orders.len());
            continue;
        }
        if !reader.read(&row) && is_another_header(row, header) {
            let line = line_number(text, row.start);
            let cause = format_args!("has another header on line {line}, with other columns");
            return Err(Faults::one("file", cause));
        }
        if reader.values.settle() {
            return Ok(End::ToStartAgain);
        }
        count += 1;
        if count.is_multiple_of(10_000) {
            progress(row.start, text.len());
        }
    }
    Ok(End::OfFile)
}

/// The rows below it would be read from the wrong cells.
fn is_another_header(row: Row<'_>, header: &Header) -> bool {
    let titles =
        [Role::Order, Role::Time].map(|role| &header.heading.cells[header.columns(role)[0]]);
    titles.iter().all(|title| row.cells().any(|cell| cell.eq_ignore_ascii_case(title)))
}
