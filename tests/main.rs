//! haggle from the outside: the real binary, on real databases.
//!
//! A test that needs more than Rust says so with `needs!`, and is ignored by `cargo test`.
//! `cargo xtask test` runs those that the machine allows.
#![allow(clippy::unwrap_used, clippy::panic)]
#![deny(clippy::disallowed_methods)]

#[macro_use]
mod harness;

mod api;
mod back_office;
mod books;
mod checkout;
mod codes;
mod compatibility;
mod docs;
mod events;
mod offers;
mod operations;
mod promotions;
mod simulate;
