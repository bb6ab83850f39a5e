//! The calculator: a pure function of the promotions, their usage, a cart and an instant.
//!
//! The [`Catalog`] finds the candidates, `admission` checks who and when, `plan` works out one
//! promotion's discount without touching anything, and `basket` takes it off the lines.

mod admission;
mod available;
mod basket;
mod buy_get;
mod calculator;
mod candidates;
mod catalog;
mod discount;
mod entered;
mod filing;
mod index;
mod ledger;
mod listing;
mod plan;
mod quote;
mod rejection;
mod request;
mod spread;

pub use available::Visit;
pub use calculator::Verdict;
pub use catalog::Catalog;
pub use ledger::{CodeBar, Ledger, SingleUseCode};
pub use listing::Listing;
pub use quote::{Applied, PricedLine, Quote, Share};
pub use rejection::{Reason, Rejected};
pub use request::{Explain, OnConflict, PricingError, Request};

pub use crate::effort::Effort;
