//! Step 1: finding the promotions that could touch a cart, and admitting those that are open to
//! its shopper.

pub(super) mod admission;
pub(super) mod calculation;
pub(super) mod eligible;
pub(super) mod entered;
pub(super) mod find;
pub(super) mod known_matches;
