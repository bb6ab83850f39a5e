//! Quotes, shelf prices, trials and orders. The domain decides each of them, and `lookup` is the one
//! loop that reads what it asks for.

mod batches;
mod lookup;
mod obstacles;
mod orders;
mod quotes;
mod record;
mod trial;

pub(crate) use lookup::FactReader;
pub use orders::{AmendRequest, RedeemRequest};
pub use quotes::{AvailableRequest, QuoteRequest};
pub(crate) use record::OrderWriter;
