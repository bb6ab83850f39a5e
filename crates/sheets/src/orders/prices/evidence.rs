//! Whether the rows show an amount to be a unit's price or the line's total.
//!
//! One mug at 8.00 and three at 24.00 show a total. So does a column that adds up only that way.

use foldhash::HashMap;
use haggle_domain::money::Quantity;

use super::fine::{fine, units};
use super::sum::{Sum, Taken};
use crate::orders::header::Header;
use crate::orders::header::amounts::Per;
use crate::orders::role::Role;
use crate::orders::table::{Row, Table};

/// More would not change the verdict.
const ENOUGH: usize = 200;

#[derive(Clone, Copy)]
pub(super) enum Proof {
    /// Two rows of one product, by where they start.
    Rows(usize, usize),
    /// A column, and the row on which it agrees.
    Column(usize, usize),
}

pub(super) struct Verdict {
    pub are_totals: bool,
    pub proof: Proof,
    /// How often the rows bore it out.
    pub times: usize,
}

/// For a unit's price, and for a total.
#[derive(Default)]
struct Votes {
    asked: usize,
    cast: [(usize, Option<Proof>); 2],
}

impl Votes {
    fn cast(&mut self, fits: [bool; 2], proof: Proof) {
        self.asked += 1;
        if fits[0] != fits[1] {
            let (count, first) = &mut self.cast[usize::from(fits[1])];
            (*count, *first) = (*count + 1, first.or(Some(proof)));
        }
    }

    /// Prices change, so a few rows may fit the wrong reading, and many neither.
    fn verdict(&self) -> Option<Verdict> {
        let are_totals = self.cast[1].0 > self.cast[0].0;
        let (times, proof) = self.cast[usize::from(are_totals)];
        let against = self.cast[usize::from(!are_totals)].0;
        let is_clear = times > 4 * against && 5 * times >= self.asked;
        proof.filter(|_| is_clear).map(|proof| Verdict { are_totals, proof, times })
    }
}

/// Looks at no more than `max_rows`.
pub(super) fn weigh(
    table: &Table,
    header: &Header,
    minor_unit: i128,
    max_rows: usize,
) -> Option<Verdict> {
    let has_totals = header.check.is_some() || !header.columns(Role::OrderTotal).is_empty();
    let by_totals = has_totals.then(|| by_totals(table, header, minor_unit, max_rows).verdict());
    by_totals.flatten().or_else(|| by_products(table, minor_unit, max_rows).verdict())
}

fn by_totals(table: &Table, header: &Header, minor_unit: i128, max_rows: usize) -> Votes {
    let both = [false, true].map(|as_totals| Taken { as_totals, minor_unit });
    let is_several = |row: &Row| row.quantity != Quantity::ONE && fine(row.price) > 0;
    let mut votes = Votes::default();
    for order in table.orders.iter().take(max_rows) {
        for index in table.indexes_of(order).filter(|row| is_several(&table.rows[*row])) {
            let (row, stated) = (&table.rows[index], table.stated(index));
            if let Some((check, total)) = header.check.zip(stated.total) {
                let [as_unit, as_total] =
                    both.map(|it| Sum::of_line(row, stated, it).explains(total));
                // Being equal to a column that may itself be a unit's shows nothing.
                let fits = [as_unit, as_total && check.per != Per::Either];
                votes.cast(fits, Proof::Column(check.column, row.start()));
            }
        }
        let total = order.total.filter(|_| !order.is_partial);
        if let Some((total, row)) = total.zip(table.rows_of(order).find(|row| is_several(row))) {
            let fits = both.map(|taken| Sum::of_order(order, table, taken).explains(total));
            votes.cast(fits, Proof::Column(header.columns(Role::OrderTotal)[0], row.start()));
        }
        if votes.asked >= ENOUGH {
            break;
        }
    }
    votes
}

fn by_products(table: &Table, minor_unit: i128, max_rows: usize) -> Votes {
    let (mut votes, mut last_of) = (Votes::default(), HashMap::default());
    let rows = table.orders.iter().flat_map(|order| table.rows_of(order)).take(max_rows);
    let is_named = |row: &Row| !row.product.is_empty() || !row.groups.is_empty();
    for row in rows.filter(|row| is_named(row) && fine(row.price) > 0) {
        // A file with no products may still price by category.
        let goods = [row.product, row.variant, row.groups].map(|span| table.text(span));
        let Some(last) = last_of.insert(goods, row).filter(|it| it.quantity != row.quantity) else {
            continue;
        };
        let ([a, b], [m, n]) =
            ([last, row].map(|it| fine(it.price)), [last, row].map(|it| units(it.quantity)));
        let in_proportion = 2 * (a * n - b * m).abs() <= minor_unit * (m + n);
        votes.cast([a == b, in_proportion], Proof::Rows(last.start(), row.start()));
        if votes.asked >= ENOUGH {
            break;
        }
    }
    votes
}

/// Where an order's total is written on each of its rows: the start of one such row.
pub(super) fn repeats_order_totals(table: &Table) -> Option<usize> {
    let (mut several, mut repeating, mut example) = (0, 0, None);
    for order in &table.orders {
        let Some(first) = table.rows_of(order).next() else { continue };
        let is_other_goods = |row: &&Row| {
            row.quantity != first.quantity
                || row.product.is_empty()
                || table.text(row.product) != table.text(first.product)
        };
        let Some(other) = table.rows_of(order).skip(1).find(is_other_goods) else { continue };
        several += 1;
        if fine(first.price) > 0 && table.rows_of(order).all(|row| row.price == first.price) {
            (repeating, example) = (repeating + 1, example.or(Some(other.start())));
        }
    }
    example.filter(|_| 10 * repeating >= 9 * several)
}
