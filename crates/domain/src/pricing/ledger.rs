//! What the calculator must be told about past orders and single-use codes.

use super::Listing;
use crate::promotion::Usage;
use crate::{Code, PromotionId};

/// What has been used so far. The calculator asks only where the answer can change the quote, so
/// a caller may note the questions, fetch those answers and price again.
pub trait Ledger {
    fn usage(&self, promotion: PromotionId) -> Usage;

    /// How many orders of the cart's customer have used it, within its
    /// [period](super::Listing::period_around) if it has one.
    fn customer_uses(&self, promotion: PromotionId) -> u64;

    /// Asked for each entered code that is no promotion's own.
    fn single_use_code(&self, code: &Code) -> Option<SingleUseCode>;

    /// Asked for each single-use code that is not used yet.
    fn bar(&self, _code: &Code) -> Option<CodeBar> {
        None
    }

    /// The single-use codes whose [loose form](Code::loose) is this; any two will do if there are
    /// more. Asked for each entered code that no one owns. A sole match is then asked about as if
    /// it had been entered.
    fn loose_matches(&self, _loose: &Code) -> Vec<Code> {
        Vec::new()
    }

    /// Whether to price as if the promotion were not in the catalog, as for a cart from before it.
    fn leaves_out(&self, _promotion: &Listing) -> bool {
        false
    }
}

/// Why this shopper cannot use a single-use code, now.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum CodeBar {
    Disabled,
    Expired,
    WrongCustomer,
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
