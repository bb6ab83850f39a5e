//! A promotion, its method and its rules: read and written as one aggregate.

mod history;
mod list;
mod members;
mod metadata;
mod past;
mod read;
mod rows;
mod search;
mod uniqueness;
mod versions;
mod write;

pub use list::PromotionFilter;
pub use metadata::MetadataFilter;
pub use read::{Revised, Unreadable};
pub use search::{PromotionOrder, PromotionQuery, PromotionSearch};
pub use write::PromotionWrite;
