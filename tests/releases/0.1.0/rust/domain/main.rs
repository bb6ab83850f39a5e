//! The domain through its public interface.
#![allow(clippy::unwrap_used)]

mod invariants;
mod lifecycle;
mod rules;
mod shop;
