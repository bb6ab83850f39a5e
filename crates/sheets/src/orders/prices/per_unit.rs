//! From a line's total to the price of a unit, with not a cent gained or lost.

use haggle_domain::money::{Currency, Price, Quantity};

use super::fine::{self, ONE, fine, minor_unit, units};
use crate::orders::doubts::Doubt;
use crate::orders::skipped::Unusable;
use crate::orders::table::Table;

pub(super) fn divide_totals(table: &mut Table, currency: Currency) {
    for order in 0..table.orders.len() {
        let rows: Vec<_> = table.indexes_of(&table.orders[order]).collect();
        if rows.into_iter().any(|row| divide(table, order, row, currency).is_none()) {
            table.skip_order(order, Unusable::PastLimits);
        }
    }
}

/// Three for 10.00 are 3.3333 each. 300 for 100.00 would so be 99.99: the last is 0.34 instead.
fn divide(table: &mut Table, order: usize, index: usize, currency: Currency) -> Option<()> {
    let mut row = table.rows[index];
    let (total, count) = (row.price.times(Quantity::ONE, currency), units(row.quantity));
    let exact = fine(row.price) * ONE;
    let (nearest, lower) = (fine::price((exact + count / 2) / count)?, fine::price(exact / count)?);
    let gives_total = |price: &Price| price.times(row.quantity, currency) == total;
    if let Some(price) = [nearest, lower].into_iter().find(gives_total) {
        table.rows[index].price = price;
        return Some(());
    }
    if row.quantity <= Quantity::ONE {
        table.rows[index].price = nearest;
        return Some(());
    }
    let others = row.quantity - Quantity::ONE;
    (table.rows[index].price, table.rows[index].quantity) = (lower, others);
    let rest = total.saturating_sub(lower.times(others, currency));
    (row.price, row.quantity) =
        (fine::price(i128::from(rest.minor()) * minor_unit(currency))?, Quantity::ONE);
    table.push(order, row);
    table.doubt(Doubt::UnevenTotal, row.start());
    Some(())
}
