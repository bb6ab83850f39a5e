//! Counting orders against limits.
//!
//! Every change is decided on what was read and then written with guards. If a guard fails,
//! another order got there first, and the decision is made again on what is true by then.

mod expiry;
mod read;
mod redeem;
mod settle;

pub use redeem::RedeemRequest;
