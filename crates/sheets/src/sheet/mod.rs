//! From a file's bytes to its rows.

pub(crate) mod encoding;
pub(crate) mod quoting;
