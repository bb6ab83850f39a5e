//! What a shopper could add to get more.

use compact_str::CompactString;
use rust_decimal::Decimal;

use crate::money::{Amount, Quantity};
use crate::text::Localized;
use crate::{PromotionId, named_enum};

named_enum! {
    #[non_exhaustive]
    pub enum HintKind {
        ReachMinimum = "REACH_MINIMUM",
        ReachTier = "REACH_TIER",
        CompleteSet = "COMPLETE_SET",
        /// What has to be bought is in the cart, and what it earns is not.
        Claim = "CLAIM",
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    pub promotion_id: PromotionId,
    pub name: Localized,
    pub kind: HintKind,
    pub message: String,
    pub missing_amount: Option<Amount>,
    pub missing_quantity: Option<Quantity>,
    /// The next tier's.
    pub value: Option<Decimal>,
    /// What the promotion's rules ask for, ascending. All three are empty if anything will do.
    pub product_ids: Vec<CompactString>,
    pub variant_ids: Vec<CompactString>,
    pub group_ids: Vec<CompactString>,
}
