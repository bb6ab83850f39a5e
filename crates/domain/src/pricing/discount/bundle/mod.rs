//! Bundles: whole sets of units, as in "any 3 for 10.00", a meal deal or "3 for 2".
//!
//! "Any 3 for 22.00" with two units at 13.00 and two at 12.00. The `supply` shows them to the search
//! as two lots, and the best set is 13, 13 and 12. Its `takings` are 16.00, which become `shares`
//! of 10.95 and 5.05. The unit left over is a `gap` of two away from another set.

pub(crate) mod gap;
pub(crate) mod planning;
pub(crate) mod shares;
pub(crate) mod supply;
mod takings;
