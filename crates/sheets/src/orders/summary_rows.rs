//! An order's row of sums, which nothing marks but that it names no product and adds the rest up.

use haggle_domain::money::Currency;

use super::doubts::Doubt;
use super::prices::fine::{fine, minor_unit, times};
use super::skipped::Unusable;
use super::table::{Order, Table};

pub(super) fn skip(table: &mut Table, currency: Currency) {
    let summaries = table.orders.iter().enumerate().filter_map(|(index, order)| {
        Some((index, summary_of(order, table, minor_unit(currency))?, order.row_count > 2))
    });
    let summaries: Vec<_> = summaries.collect();
    // Beside one other row it may be a second item at the same price, unless the file has such rows.
    let file_has_them = summaries.iter().any(|(.., is_sure)| *is_sure);
    for (order, row, _) in summaries {
        if file_has_them {
            let stated = table.stated(row);
            table.orders[order].summary = (stated.discount, stated.tax);
            table.skip_rows(order, &[row], Unusable::Summary);
        } else {
            table.doubt(Doubt::MaybeSummary, table.rows[row].start());
        }
    }
}

fn summary_of(order: &Order, table: &Table, slack: i128) -> Option<usize> {
    let mut unnamed = table.indexes_of(order).filter(|row| table.rows[*row].product.is_empty());
    let index = unnamed.next().filter(|_| order.row_count > 1 && unnamed.next().is_none())?;
    let (mut units, mut as_totals, mut as_prices) = (0, 0, 0);
    for other in table.rows_of(order).filter(|row| !row.product.is_empty()) {
        units += other.quantity.ten_thousandths();
        as_totals += fine(other.price);
        as_prices += times(fine(other.price), other.quantity);
    }
    let (row, amount) = (&table.rows[index], fine(table.rows[index].price));
    let is_sum = [as_totals, as_prices].iter().any(|sum| (sum - amount).abs() < slack);
    // With shipping, tax or a discount in it, the amount is only near the sum.
    let is_count = row.quantity.ten_thousandths() == units
        && order.row_count > 2
        && 2 * amount > as_totals.min(as_prices);
    (amount > 0 && (is_sum || is_count)).then_some(index)
}
