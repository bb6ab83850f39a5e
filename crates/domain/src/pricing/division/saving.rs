//! What a set saves, before any rounding.
//!
//! Three units that cost 10.00 together are priced at 333.333333334 minor units each. 12.5 percent
//! of that has six more decimals, so a saving is held to fifteen. A whole cart is then at most
//! 10^30, of a possible 10^38.

/// In billionths of a minor unit.
pub(in super::super) type UnitPrice = i128;

/// In millionths of those.
pub(in super::super) type Worth = i128;

/// A hundred percent in millionths, and so the worth of a price of one.
pub(super) const IN_FULL: i128 = 1_000_000;

pub(in super::super) const MINOR_UNIT: Worth = 1_000_000_000 * IN_FULL;

/// A set that saves less saves nothing.
pub(super) const NEGLIGIBLE: Worth = MINOR_UNIT / 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in super::super) enum Saving {
    /// In millionths.
    Percent(u64),
    /// So much off.
    Fixed(UnitPrice),
    /// So much to pay.
    Price(UnitPrice),
}

impl Saving {
    /// On units that cost `price` together.
    pub(in super::super) fn on(self, price: UnitPrice) -> Worth {
        match self {
            Self::Percent(millionths) => price * i128::from(millionths),
            Self::Fixed(value) => price.min(value) * IN_FULL,
            Self::Price(value) => (price - value).max(0) * IN_FULL,
        }
    }
}
