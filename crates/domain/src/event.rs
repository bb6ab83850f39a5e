//! What other services are told.

use crate::named_enum;

named_enum! {
    #[non_exhaustive]
    pub enum EventType {
        PromotionUsedUp = "promotion.used_up",
        /// Once, when four fifths of a budget are spent.
        PromotionBudgetLow = "promotion.budget_low",
        RedemptionHeld = "redemption.held",
        RedemptionCommitted = "redemption.committed",
        RedemptionAmended = "redemption.amended",
        RedemptionReleased = "redemption.released",
        RedemptionExpired = "redemption.expired",
        RedemptionRefunded = "redemption.refunded",
    }
}
