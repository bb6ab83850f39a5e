//! Orders as shops export them: one row for each line, in any order and any spelling.
//!
//! `header` gives each role a column, `reading` fills a compact `table` with the rows that are
//! sales, and `prices` settles what their amounts mean and checks them against the file's totals.

mod ahead;
mod cart;
mod doubts;
mod file;
mod header;
mod options;
mod prices;
mod reading;
mod role;
mod skipped;
mod summary_rows;
mod table;
mod understood;

pub use file::OrderFile;
pub use options::{Options, WantedAttribute};
pub use role::Role;
pub use skipped::{Skipped, Unusable};
pub use understood::UsedColumn;
