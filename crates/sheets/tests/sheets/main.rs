//! Files as shops export them and people save them, with the values that they should give.
#![allow(clippy::panic, clippy::unwrap_used)]

mod codes;
mod exports;
mod headers;
mod not_sales;
mod prices;
mod read;
mod two_cores;
mod workbooks;
mod xlsx;
