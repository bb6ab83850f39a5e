//! Past orders, replayed through the calculator to learn what promotions would have cost.

mod replay;

use jiff::civil::Date;
pub use replay::{Assumptions, Replay};

use crate::PromotionId;
use crate::money::{Amount, Currency};
use crate::text::Localized;

/// To be said wherever the figures are shown.
pub const ASSUMPTION: &str = "This assumes that shoppers would have bought the same with the promotions as they did without them.";

/// The reason for the orders that never tried a promotion that needs a code.
pub const CODE_NOT_ENTERED: &str = "CODE_NOT_ENTERED";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub currency: Currency,
    pub total: Tally,
    /// Orders that came within a tenth of some promotion's minimum.
    pub near_misses: u64,
    pub promotions: Vec<PromotionOutcome>,
    /// The days that had orders, in order.
    pub days: Vec<(Date, Tally)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub orders: u64,
    pub orders_discounted: u64,
    /// Without shipping.
    pub subtotal: Amount,
    pub discount: Amount,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PromotionOutcome {
    pub id: PromotionId,
    pub name: Localized,
    pub code: Option<String>,
    pub orders: u64,
    pub cost: Amount,
    /// When its total limit was reached, or its budget was spent or first fell short.
    pub ran_out_on: Option<Date>,
    pub near_misses: u64,
    /// Why it did not apply, with the number of orders; most common first.
    pub reasons: Vec<(&'static str, u64)>,
}

impl Tally {
    fn add(&mut self, subtotal: Amount, discount: Amount) {
        self.orders += 1;
        self.orders_discounted += u64::from(!discount.is_zero());
        self.subtotal = self.subtotal.saturating_add(subtotal);
        self.discount = self.discount.saturating_add(discount);
    }
}
