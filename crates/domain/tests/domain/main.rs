//! The domain through its public interface.
#![allow(clippy::unwrap_used)]

mod bundles;
mod campaigns;
mod checkout;
mod codes;
mod combining;
mod deals;
mod hints;
mod invariants;
mod lifecycle;
mod lift;
mod nested_rules;
mod periods;
mod refusals;
mod returns;
mod rules;
mod shelf;
mod shop;
mod warnings;
mod widening;
mod worked;
mod written;
