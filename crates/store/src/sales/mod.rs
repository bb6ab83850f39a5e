//! Running totals of committed orders, so that a report costs what its days and promotions do.
//!
//! Each order's row holds its *tally*: what it last added. A change posts the old tally and the new
//! one to the outbox, and numbering moves the totals by the difference.

mod read;
mod tally;

pub(crate) use tally::{SalesChanges, Tally};

/// Every zone's midnight falls on a quarter of an hour of UTC.
const QUARTER: i64 = 15 * 60;
const DAY: i64 = 24 * 60 * 60;
