//! The domain through its public interface.
#![allow(clippy::unwrap_used)]

mod codes;
mod invariants;
mod lifecycle;
mod periods;
mod rules;
mod shop;
mod worked;
mod written;
