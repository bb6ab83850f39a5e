//! The domain through its public interface.
#![allow(clippy::unwrap_used)]

mod bundles;
mod campaigns;
mod codes;
mod combining;
mod deals;
mod hints;
mod invariants;
mod lifecycle;
mod nested_rules;
mod periods;
mod rules;
mod shelf;
mod shop;
mod warnings;
mod written;
