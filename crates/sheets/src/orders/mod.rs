//! Orders as shops export them: one row for each line, in any order and any spelling.

mod file;
mod header;
mod options;
mod row_reader;
mod skipped;
mod table;

pub use file::OrderFile;
pub use header::Role;
pub use options::{Options, WantedAttribute};
pub use skipped::{Skipped, Unusable};
