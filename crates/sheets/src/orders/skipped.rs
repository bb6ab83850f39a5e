//! Rows that could not be used. None is dropped in silence.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use haggle_domain::text::list;
use haggle_domain::{Faults, Named, named_enum};

use super::role::Role;
use crate::sheet::line_number;

const ROWS_SHOWN: usize = 5;

named_enum! {
    #[non_exhaustive]
    pub enum Unusable {
        Return = "a return (negative quantity)",
        Quantity = "the quantity is missing, zero, unreadable or over a million",
        NegativePrice = "a negative price",
        Price = "the price is missing or unreadable",
        NoOrder = "no order id",
        Date = "an unreadable date",
        NoDate = "the order has no date",
        Cancelled = "the order was cancelled or failed",
        OtherCurrency = "the order is in another currency",
        ExtraCells = "more cells than the header has",
        PastLimits = "the order is past the limits of a cart",
        Voided = "a voided or cancelled line",
        Refund = "a refund",
        Summary = "a summary of other rows",
        PartOfLine = "a part of another line",
        NotASale = "a payment, a fee or another row that is no sale",
    }
}

impl Unusable {
    /// The role whose cell could not be read, if that is the cause.
    pub(super) fn unread_role(self) -> Option<Role> {
        match self {
            Self::Quantity => Some(Role::Quantity),
            Self::Price => Some(Role::Price),
            Self::NoOrder => Some(Role::Order),
            Self::Date => Some(Role::Time),
            _ => None,
        }
    }
}

/// The rows that could not be used for one cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Skipped {
    pub cause: &'static str,
    pub rows: u64,
    /// Lines of the file, counted from 1.
    pub first_rows: Vec<usize>,
    /// Where one cell is at fault, the first: `"free" under "Price"`.
    pub first_cell: Option<String>,
}

impl Skipped {
    /// "line 9", or "lines 9 and 11".
    pub fn first_lines(&self) -> String {
        let plural = if self.first_rows.len() == 1 { "" } else { "s" };
        format!("line{plural} {}", list(&self.first_rows, "and"))
    }

    /// `lines 9 and 11 ("free" under "Price")`.
    pub fn examples(&self) -> String {
        let cell = self.first_cell.as_ref().map(|cell| format!(" ({cell})"));
        self.first_lines() + &cell.unwrap_or_default()
    }
}

#[derive(Default)]
pub(super) struct SkipList(BTreeMap<Unusable, Tally>);

#[derive(Default)]
struct Tally {
    rows: u64,
    /// Where in the text the first rows start.
    first_rows: Vec<usize>,
    first_cell: Option<String>,
}

impl SkipList {
    pub(super) fn add(&mut self, cause: Unusable, row_start: usize) {
        let Tally { rows, first_rows, .. } = self.0.entry(cause).or_default();
        *rows += 1;
        if let Err(place) = first_rows.binary_search(&row_start) {
            first_rows.insert(place, row_start);
            first_rows.truncate(ROWS_SHOWN);
        }
    }

    pub(super) fn show_cell(&mut self, cause: Unusable, cell: impl FnOnce() -> String) {
        self.0.entry(cause).or_default().first_cell.get_or_insert_with(cell);
    }

    pub(super) fn has(&self, cause: Unusable) -> bool {
        self.0.contains_key(&cause)
    }

    /// Takes over those of later rows.
    pub(super) fn append(&mut self, later: Self) {
        for (cause, later) in later.0 {
            let so_far = self.0.entry(cause).or_default();
            so_far.rows += later.rows;
            so_far.first_rows.extend(later.first_rows);
            so_far.first_rows.truncate(ROWS_SHOWN);
            so_far.first_cell = so_far.first_cell.take().or(later.first_cell);
        }
    }

    /// Most common first.
    pub(super) fn finish(self, text: &str) -> Vec<Skipped> {
        let causes = self.0.into_iter().filter(|(_, tally)| tally.rows > 0);
        let skipped = causes.map(|(cause, tally)| Skipped {
            cause: cause.name(),
            rows: tally.rows,
            first_rows: tally.first_rows.iter().map(|start| line_number(text, *start)).collect(),
            first_cell: tally.first_cell,
        });
        let mut skipped: Vec<_> = skipped.collect();
        skipped.sort_by_key(|skipped| Reverse(skipped.rows));
        skipped
    }
}

/// Refuses a file in which every row was skipped, by the first cell that could not be read.
pub(super) fn refuse_all(skipped: &[Skipped]) -> Result<(), Faults> {
    let first = skipped.iter().min_by_key(|it| (it.first_cell.is_none(), it.first_rows.first()));
    let Some(Skipped { cause, first_rows, first_cell, .. }) = first else { return Ok(()) };
    let line = first_rows.first().copied().unwrap_or_default();
    let cell = first_cell.as_ref().map(|cell| format!(" has {cell}")).unwrap_or_default();
    Err(Faults::one(
        "file",
        format_args!("has no row that can be used; line {line}{cell}: {cause}"),
    ))
}
