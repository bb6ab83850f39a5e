//! Step 2: pricing one promotion. Its `plan` is worked out on the `basket`, and then taken off it.

pub(super) mod attempt;
pub(super) mod basket;
pub(super) mod bundle;
mod buy_get;
pub(super) mod plan;
mod selection;
pub(super) mod shortfall;
mod spread;
pub(super) mod targets;
pub(super) mod threshold;
mod weights;
