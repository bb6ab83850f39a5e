//! Exact numbers. Money is whole minor units; quantities, prices and rates have four decimals.
//!
//! Every value is bounded where it enters (10^15 minor units, 10^6 units a line, 1000% tax), and
//! products are taken in 128 bits, so the largest one is about 10^37 of a possible 3 × 10^38.

mod amount;
mod currency;
mod currency_codes;
mod decimal;
mod digits;
mod percent;
mod price;
mod quantity;

pub use amount::Amount;
pub use currency::Currency;
pub(crate) use decimal::read_decimal;
pub use decimal::{Exact, parse_decimal};
pub use digits::Digits;
pub use percent::{Percent, TaxRate};
pub use price::Price;
pub use quantity::Quantity;

/// One, in a number with four decimals.
pub(crate) const UNIT: u128 = 10_000;

/// The quotient and the remainder.
#[inline]
pub(crate) fn div_rem(numerator: u128, denominator: u128) -> (u128, u128) {
    // Nearly every real cart fits 64 bits, where division is several times faster.
    if let (Ok(top), Ok(bottom)) = (u64::try_from(numerator), u64::try_from(denominator)) {
        return ((top / bottom).into(), (top % bottom).into());
    }
    (numerator / denominator, numerator % denominator)
}

/// Divides, rounding half up.
#[inline]
pub(crate) fn round_div(numerator: u128, denominator: u128) -> u128 {
    let (quotient, remainder) = div_rem(numerator, denominator);
    quotient + u128::from(remainder >= denominator.div_ceil(2))
}

/// Declares a count of small units that can be added, subtracted and summed.
macro_rules! additive {
    ($type:ident) => {
        impl $type {
            pub const ZERO: Self = Self(0);

            pub fn is_zero(self) -> bool {
                self.0 == 0
            }

            pub fn saturating_add(self, other: Self) -> Self {
                Self(self.0.saturating_add(other.0))
            }

            pub fn saturating_sub(self, other: Self) -> Self {
                Self(self.0.saturating_sub(other.0))
            }

            pub(crate) fn wide(self) -> u128 {
                self.0.into()
            }

            /// For a result that its caller goes on to cap at a real value.
            pub(crate) fn saturating(wide: u128) -> Self {
                Self(u64::try_from(wide).unwrap_or(u64::MAX))
            }
        }

        impl std::ops::Add for $type {
            type Output = Self;

            fn add(self, other: Self) -> Self {
                Self(self.0 + other.0)
            }
        }

        impl std::ops::Sub for $type {
            type Output = Self;

            fn sub(self, other: Self) -> Self {
                Self(self.0 - other.0)
            }
        }

        impl std::ops::AddAssign for $type {
            fn add_assign(&mut self, other: Self) {
                self.0 += other.0;
            }
        }

        impl std::ops::SubAssign for $type {
            fn sub_assign(&mut self, other: Self) {
                self.0 -= other.0;
            }
        }

        impl std::iter::Sum for $type {
            fn sum<I: Iterator<Item = Self>>(values: I) -> Self {
                values.fold(Self::ZERO, std::ops::Add::add)
            }
        }
    };
}
use additive;
