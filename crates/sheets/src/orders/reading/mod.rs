//! Reading the rows into a table.

mod cells;
mod not_sales;
mod order_cells;
mod row_reader;
mod values;

use haggle_domain::Faults;
use row_reader::RowReader;
use values::Values;

use super::header::Header;
use super::header::systems::Quirk;
use super::options::Options;
use super::role::Role;
use super::table::Table;
use crate::cell::dates::DateOrder;
use crate::sheet::{Row, Sheet, line_number};

pub(super) fn read(
    sheet: &Sheet<'_>,
    header: &Header,
    options: &Options,
    mut progress: impl FnMut(usize, usize),
) -> Result<Table, Faults> {
    let mut values = Values::new(options, sheet.name.is_some());
    let is_month_first = header.has(Quirk::MonthFirst)
        || (header.has(Quirk::MonthFirstInDollars) && options.currency.code() == "USD");
    let mut took_month_first = false;
    // It starts again when it learns a convention that earlier rows needed: twice at most.
    let mut table = loop {
        match read_rows(&sheet.text, header, options, &mut values, &mut progress)? {
            Some(_) if is_month_first && values.dates.fall_back_on(DateOrder::MonthFirst) => {
                took_month_first = true;
            }
            Some(table) => break table,
            None => {}
        }
    };
    values.check_settled(&sheet.text)?;
    table.took_month_first = took_month_first;
    Ok(table)
}

/// None if the file must be read again.
fn read_rows<'a>(
    text: &str,
    header: &'a Header,
    options: &'a Options,
    values: &mut Values<'a>,
    progress: &mut impl FnMut(usize, usize),
) -> Result<Option<Table>, Faults> {
    let mut reader = RowReader::new(header, options, values, Table::with_room_for(text));
    let (mut rows, mut count) = (header.heading.rows_below(text), 0_u32);
    let order = header.columns(Role::Order)[0];
    while let Some(row) = rows.next_row()? {
        let (id, title) = (row.cell(order), &header.heading.cells[order]);
        if id.is_empty() && row.is_blank_from(0) {
            continue;
        } else if id.eq_ignore_ascii_case(title) && header.heading.is_repeated_by(row) {
            reader.orders_before_join = reader.table.orders.len();
            continue;
        }
        if !reader.read(&row) && is_another_header(row, header) {
            let line = line_number(text, row.start);
            let cause = format_args!("has another header on line {line}, with other columns");
            return Err(Faults::one("file", cause));
        }
        if reader.values.settle() {
            return Ok(None);
        }
        count += 1;
        if count.is_multiple_of(10_000) {
            progress(row.start, text.len());
        }
    }
    Ok(Some(reader.table))
}

/// The rows below it would be read from the wrong cells.
fn is_another_header(row: Row<'_>, header: &Header) -> bool {
    let titles =
        [Role::Order, Role::Time].map(|role| &header.heading.cells[header.columns(role)[0]]);
    titles.iter().all(|title| row.cells().any(|cell| cell.eq_ignore_ascii_case(title)))
}
