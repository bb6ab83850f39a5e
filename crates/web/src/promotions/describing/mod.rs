//! What the pages say of a promotion.

pub(crate) mod headline;
pub(crate) mod history;
pub(crate) mod rows;
pub(crate) mod standing;
pub(crate) mod summary;
pub(crate) mod warnings;
