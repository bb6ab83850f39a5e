//! A promotion, its method and its rules: read and written as one aggregate.

mod claims;
mod history;
mod list;
mod read;
mod rows;
mod write;

pub use list::PromotionFilter;
pub use read::Revised;
pub use write::PromotionWrite;
