//! What a person at a desk asks, and a program does not: searches, sorted lists and whole stories.

mod lookup;
mod orders;
mod promotions;
pub(crate) mod vocabulary;

pub use lookup::Matches;
pub use orders::OrderStory;
