//! The journal, metadata and holdouts.

pub(crate) mod journal;
mod lift;
