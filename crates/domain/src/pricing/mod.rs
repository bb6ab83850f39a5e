//! The calculator: a pure function of the promotions, their usage, a cart and an instant.
//!
//! The [`Catalog`] finds the `candidates`, and `admission` checks who and when. `choice` finds the
//! best of the `options` in which they can go together. In a `run` of one option, each promotion's
//! `plan` is worked out and taken off the `basket`. Last, `report` says why the others gave nothing.
//!
//! A `bundle`, and deals that are `competing` for units, get theirs from the search in `division`.

mod admission;
mod alone;
mod available;
mod basket;
mod bundle;
mod buy_get;
mod calculator;
mod candidates;
mod catalog;
mod choice;
mod competing;
mod contest;
mod discount;
mod division;
mod entered;
mod filing;
mod hint;
mod index;
mod index_side;
mod lack;
mod ledger;
mod listing;
mod matches;
mod namesakes;
mod options;
mod plan;
mod quote;
mod rank;
mod rejection;
mod report;
mod request;
mod rivals;
mod run;
mod selection;
mod shelf;
mod spread;
mod threshold;

pub use available::Visit;
pub use calculator::Verdict;
pub use catalog::Catalog;
pub use hint::{Hint, HintKind};
pub use ledger::{CodeBar, Ledger, SingleUseCode};
pub use listing::Listing;
pub use quote::{Applied, PricedLine, Quote, Set, SetLine, Share};
pub use rejection::{Reason, Rejected};
pub use request::{Explain, OnConflict, PricingError, Request};
pub use shelf::{ShelfPrice, ShelfPrices};

pub use crate::effort::Effort;
