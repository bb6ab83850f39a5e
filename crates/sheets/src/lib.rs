//! Tables as shops export them and people save them.
//!
//! `sheet` turns a file's bytes into rows, `cell` reads one number or date, and [`orders`] and
//! [`codes`] say what the rows mean. What can be read two ways is settled by the rest of the file,
//! or refused.

mod cell;
pub mod codes;
pub mod orders;
mod sheet;

pub use cell::dates::DateOrder;
pub use cell::numbers::DecimalSeparator;
