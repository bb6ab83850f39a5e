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
mod effort;
mod index;
mod plan;
mod quote;
mod rejection;
mod spread;

pub use available::Visit;
pub use calculator::Verdict;
pub use catalog::{Catalog, Listing};
pub use effort::Effort;
use jiff::Timestamp;
pub use quote::{Applied, PricedLine, Quote, Share};
pub use rejection::{Reason, Rejected};

use crate::cart::Cart;
use crate::promotion::Usage;
use crate::{Code, PromotionId};

/// A cart to price, and how.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    pub cart: &'a Cart,
    pub at: Timestamp,
    pub explain: Explain,
    pub on_conflict: OnConflict,
}

/// Which automatic promotions get a reason. Entered codes always do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Explain {
    #[default]
    Nothing,
    /// Only what the shopper could still earn by adding to the cart. It reveals no rule.
    NearMisses,
    Everything,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum OnConflict {
    #[default]
    BestDeal,
    Reject,
}

/// What has been used so far. The calculator asks only where the answer can change the quote, so
/// a caller may note the questions, fetch those answers and price again.
pub trait Ledger {
    fn usage(&self, promotion: PromotionId) -> Usage;

    /// How many orders of the cart's customer have used it.
    fn customer_uses(&self, promotion: PromotionId) -> u64;

    /// Asked for each entered code that is no promotion's own.
    fn single_use_code(&self, code: &Code) -> Option<SingleUseCode>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SingleUseCode {
    pub promotion_id: PromotionId,
    pub used: bool,
}

/// The ledger of promotions that carry their own totals, as in a file.
impl<S: std::hash::BuildHasher> Ledger for std::collections::HashMap<PromotionId, Usage, S> {
    fn usage(&self, promotion: PromotionId) -> Usage {
        self.get(&promotion).copied().unwrap_or_default()
    }

    fn customer_uses(&self, _: PromotionId) -> u64 {
        0
    }

    fn single_use_code(&self, _: &Code) -> Option<SingleUseCode> {
        None
    }
}

/// Why there is no quote.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PricingError {
    #[error("{first} cannot be combined with {second}")]
    NotCombinable { first: String, second: String },
    #[error(
        "these lines and the promotions that touch them are past the limit on the work of one \
         call; send fewer lines, or have fewer promotions explained"
    )]
    TooMuchWork,
}
