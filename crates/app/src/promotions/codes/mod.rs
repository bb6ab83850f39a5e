//! Pools of single-use codes.

mod batch;
mod disable;
mod generate;
mod import;
mod incoming;
mod mint;
mod owner;
mod read;
mod survey;

pub use disable::CodesToDisable;
pub use generate::{CodeOrder, CodeProgress};
pub use import::ImportProgress;
pub use incoming::CodeSource;
pub(crate) use incoming::MAX_CODE_FILE_BYTES;
pub use read::FoundCode;

/// That one call makes or imports.
pub const MAX_CODES_PER_CALL: u32 = 1_000_000;
