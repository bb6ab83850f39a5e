//! A merchant's promotions, indexed so that a quote meets only those that could touch its cart.

mod clashes;
pub(super) mod index;
mod index_key;
mod index_side;
pub(super) mod listing;
pub(super) mod promotions;
pub(super) mod rank;
mod same_names;
