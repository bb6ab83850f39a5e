//! The docs, run as they are written.
