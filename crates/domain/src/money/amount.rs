use super::{Quantity, additive, round_div};

/// Money in whole minor units. Its currency is the cart's, or the promotion's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Amount(u64);

additive!(Amount);

impl Amount {
    /// The most that a cart's subtotal, or any amount in a promotion, may be.
    pub const MAX: Self = Self(1_000_000_000_000_000);

    pub const fn from_minor(units: u64) -> Self {
        Self(units)
    }

    pub const fn minor(self) -> u64 {
        self.0
    }

    /// What `part` of `whole` units comes to: one of three units that cost 10.00 is 3.33.
    pub(crate) fn share(self, part: Quantity, whole: Quantity) -> Self {
        if part >= whole {
            return self;
        }
        Self::saturating(round_div(self.wide() * part.wide(), whole.wide()))
    }
}
