//! Money, rules, promotions and the arithmetic of a quote.
//!
//! This crate knows no I/O, clock, randomness, async, SQL or protobuf. Time is an argument, and
//! whatever reaches the calculator has been checked: see [`cart::Cart`] and [`pricing::Catalog`].

pub mod cart;
mod cause;
pub mod checkout;
mod code_terms;
mod effort;
pub mod event;
mod excerpt;
mod fault;
mod id;
pub mod journal;
mod json;
pub mod lift;
mod loose_code;
pub mod money;
mod named;
pub mod offer;
pub mod pricing;
pub mod promotion;
pub mod redemption;
pub mod rule;
pub mod simulation;
pub mod text;
pub mod time;

pub use cause::{Cause, PerUnit};
pub use code_terms::{CodeStatus, CodeTerms};
pub use fault::{Fault, Faults, Invalid, Unchecked};
pub use id::{
    AmendmentId, Code, CustomerId, MerchantId, OrderId, PromotionId, RefundId, ReturnId, RuleId,
    parse_uuid,
};
pub use named::Named;
