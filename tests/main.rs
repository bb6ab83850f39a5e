//! haggle from the outside: the real binary, on real databases.
//!
//! A test that needs more than Rust is ignored by `cargo test`. `cargo xtask test` runs those
//! that the machine allows.
#![allow(clippy::unwrap_used, clippy::panic)]

#[macro_use]
mod harness;

mod access;
mod cli;
mod codes;
mod concurrency;
mod docs;
mod editing;
mod json;
mod ledger_model;
mod lifecycle;
mod listing;
mod quoting;
mod redemptions;
mod servers;
mod store;
mod transfer;
