//! Reading the second half of a file on another core, on the chance that it stands alone.
//!
//! It does if it starts where a row starts, shares no order with the first half, and is spelt
//! alike. If not, what was read is dropped and the first reader goes on, so the result is the same.

use super::row_reader::RowReader;
use crate::orders::header::Header;
use crate::orders::role::Role;
use crate::orders::skipped::Unusable;

/// Less is read before a thread has started.
const MIN_BYTES: usize = 128 * 1024;

/// Where the first new order past the middle seems to start.
pub(super) fn start(text: &str, header: &Header) -> Option<usize> {
    let middle = Some(text.len() / 2).filter(|middle| *middle >= MIN_BYTES / 2)?;
    let line = middle + memchr::memchr2(b'\n', b'\r', &text.as_bytes()[middle..])?;
    let (mut rows, order) = (header.heading.rows_from(text, line), header.columns(Role::Order)[0]);
    let first = rows.next_row().ok()??.cell(order).to_owned();
    loop {
        let row = rows.next_row().ok()??;
        if !row.cell(order).is_empty() && row.cell(order) != first {
            return Some(row.start);
        }
    }
}

/// False if the second half does not stand alone.
pub(super) fn join(first: &mut RowReader<'_>, second: RowReader<'_>) -> bool {
    // A row with no order might have continued one of the first half.
    let stands_alone = second.orders_before_join.is_none()
        && !second.table.skipped.has(Unusable::NoOrder)
        && first.values.agrees_with(&second.values)
        && !second.orders_by_id.keys().any(|id| first.orders_by_id.contains_key(id));
    if stands_alone {
        first.values.learn_from(second.values);
        first.table.append(second.table);
    }
    stands_alone
}
