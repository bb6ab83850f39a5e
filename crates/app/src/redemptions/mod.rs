//! Orders once they are recorded: reading, committing, releasing, refunding, expiry and erasure.

mod carts;
mod erase;
mod expiry;
mod lift;
mod read;
pub(crate) mod reports;
mod settle;

pub use erase::{Erasure, RuleMention};
pub(crate) use read::readable_order;
pub use settle::RefundRequest;
