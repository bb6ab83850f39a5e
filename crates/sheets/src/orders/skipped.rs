//! Rows that could not be used. None is dropped in silence.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use haggle_domain::text::list;
use haggle_domain::{Named, named_enum};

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
    }
}

named_enum! {
    /// Something that was read, but perhaps not as it was meant. Each follows "Line 7".
    pub(super) enum Doubt {
        RoundedId = "has an order id that a spreadsheet has rounded, so different orders may have merged",
        LongOrder = "is a day or more from its order's other rows; if order ids are reused, different orders have merged",
        ForeignMark = "has a price that is marked with another currency; every price is taken at its face value",
        FinePrice = "has a price with over 4 decimals; such prices are rounded to 4",
        Shipping = "has a shipping charge that is not an amount; such charges are left out",
    }
}

/// The rows that could not be used for one cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Skipped {
    pub cause: &'static str,
    pub rows: u64,
    /// Lines of the file, counted from 1.
    pub first_rows: Vec<usize>,
}

impl Skipped {
    /// "line 9", or "lines 9 and 11".
    pub fn first_lines(&self) -> String {
        let plural = if self.first_rows.len() == 1 { "" } else { "s" };
        format!("line{plural} {}", list(&self.first_rows, "and"))
    }
}

/// For each cause, a count and where in the text its first rows start.
#[derive(Default)]
pub(super) struct SkipList(BTreeMap<Unusable, (u64, Vec<usize>)>);

impl SkipList {
    pub(super) fn add(&mut self, cause: Unusable, row_start: usize) {
        let (count, first) = self.0.entry(cause).or_default();
        *count += 1;
        first.insert(first.partition_point(|start| *start < row_start), row_start);
        first.truncate(ROWS_SHOWN);
    }

    pub(super) fn finish(self, text: &str) -> Vec<Skipped> {
        let skipped = self.0.into_iter().map(|(cause, (rows, first))| Skipped {
            cause: cause.name(),
            rows,
            first_rows: first.into_iter().map(|start| line_number(text, start)).collect(),
        });
        let mut skipped: Vec<_> = skipped.collect();
        skipped.sort_by_key(|skipped| Reverse(skipped.rows));
        skipped
    }
}

/// The reader's start of a row is before any empty lines that it passed over.
pub(super) fn line_number(text: &str, row_start: usize) -> usize {
    let bytes = text.as_bytes();
    let blank = bytes[row_start..].iter().take_while(|byte| matches!(byte, b'\n' | b'\r')).count();
    let count = |ending| bytes[..row_start + blank].iter().filter(|byte| **byte == ending).count();
    1 + count(b'\n').max(count(b'\r'))
}
