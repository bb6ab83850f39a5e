//! What the calculator is asked, and why it may have no answer.

use jiff::Timestamp;

use crate::cart::Cart;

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

crate::named_enum! {
    /// Which version of each promotion prices a cart.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum TermsOf {
        #[default]
        Today = "TODAY",
        /// The one that stood at the cart's time. Limits and usage are still today's.
        Then = "THEN",
    }
}
