//! Counting orders against limits.
//!
//! Every change is decided on what was read and then written with guards. If a guard fails,
//! another order got there first, and the decision is made again on what is true by then.

mod amend;
mod carts;
mod erase;
mod expiry;
mod order;
mod read;
mod record;
mod redeem;
mod settle;

pub use amend::AmendRequest;
pub use erase::{Erasure, RuleMention};
pub(crate) use read::readable_order;
pub(crate) use record::{PricedOrder, write_new_orders};
pub use redeem::RedeemRequest;
