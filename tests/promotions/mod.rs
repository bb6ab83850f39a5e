//! Writing and reading promotions.

pub(crate) mod campaigns;
pub(crate) mod editing;
pub(crate) mod fields;
pub(crate) mod lifecycle;
pub(crate) mod listing;
pub(crate) mod transfer;
