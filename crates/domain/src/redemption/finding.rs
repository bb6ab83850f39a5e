//! What was amiss with a sale that had already happened.

use crate::money::Amount;
use crate::{PromotionId, named_enum};

named_enum! {
    #[non_exhaustive]
    pub enum FindingKind {
        OverLimit = "OVER_LIMIT",
        OverBudget = "OVER_BUDGET",
        OverCustomerLimit = "OVER_CUSTOMER_LIMIT",
        CodeNotFree = "CODE_NOT_FREE",
        PriceDiffers = "PRICE_DIFFERS",
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    pub kind: FindingKind,
    pub promotion_id: PromotionId,
    /// Where the price differs, what the promotion would have given on the terms of the time.
    pub discount: Option<Amount>,
}

impl Finding {
    pub fn new(kind: FindingKind, promotion_id: PromotionId) -> Self {
        Self { kind, promotion_id, discount: None }
    }
}
