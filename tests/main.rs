//! haggle from the outside: the real binary, on real databases.
//!
//! A test that needs more than Rust says so with `needs!`, and is ignored by `cargo test`.
//! `cargo xtask test` runs those that the machine allows.
#![allow(clippy::unwrap_used, clippy::panic)]
#![deny(clippy::disallowed_methods)]

#[macro_use]
mod harness;

mod access;
mod agents;
mod amendments;
mod back_office;
mod balancers;
mod browsers;
mod buckets;
mod bundles;
mod campaigns;
mod cli;
mod codes;
mod compatibility;
mod concurrency;
mod customers;
mod docs;
mod editing;
mod events;
mod failover;
mod faults;
mod fields;
mod freshness;
mod generated_clients;
mod grpc;
mod images;
mod json;
mod late_writes;
mod ledger_model;
mod lifecycle;
mod limits;
mod listing;
mod neighbours;
mod noisy_merchants;
mod offers;
mod operations;
mod pages;
mod postgres_setups;
mod promotion_forms;
mod quoting;
mod redemptions;
mod reports;
mod servers;
mod shelf_prices;
mod shoppers;
mod simulate;
mod store;
mod tokens;
mod transfer;
mod uploads;
