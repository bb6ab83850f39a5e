//! The calculator: a pure function of the promotions, their usage, a cart and an instant.
//!
//! The `catalog` gives the `candidates`, of which some are eligible. `discount` prices one of those,
//! `choosing` finds the best set of them that go together, and `explaining` says why the others gave
//! nothing. Bundles, and deals that compete for units, get theirs from the search in `division`.

mod available;
mod calculator;
mod candidates;
mod catalog;
mod choosing;
mod discount;
mod division;
mod explaining;
mod hint;
mod ledger;
mod obstacles;
mod quote;
mod rejection;
mod request;
mod shelf_prices;

pub use available::Visit;
pub use calculator::Verdict;
pub(crate) use candidates::entered::{Entered, Entry};
pub use catalog::listing::Listing;
pub use catalog::promotions::Catalog;
pub use hint::{Hint, HintKind};
pub use ledger::{CodeBar, Ledger, SingleUseCode};
pub use quote::{Applied, PricedLine, Quote, Set, SetLine, Share};
pub use rejection::{Reason, Rejected};
pub use request::{Explain, OnConflict, PricingError, Request, TermsOf};
pub use shelf_prices::{ShelfPrice, ShelfPrices};

pub use crate::effort::Effort;
