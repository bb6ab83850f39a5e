//! The journal. An order's write only queues the state that it leaves, and a job makes the entries.

mod enter;
pub(crate) mod json;
mod read;

pub use read::JournalPlace;
