//! From a cart to its price, with whatever is known so far.
//!
//! A server holds its promotions in memory, but not its codes, customers or orders. So each method
//! of [`Checkout`] gives an answer, or the facts that it still needs. Its caller looks those up and
//! asks again. A cart with no code and no per-customer limit is answered at once.

mod amendment;
mod basis;
mod context;
mod cutoff;
mod decision;
mod facts;
mod obstacles;
mod offline_sale;
mod order;
mod quote;
mod returns;
mod trial;
mod versions;

pub use context::{Checkout, Refusal, Unanswered};
pub use decision::{Decision, OrderToWrite, Placed, Receipt};
pub use facts::{KnownCode, KnownFacts, NeededFacts, UsesInPeriod, VersionsAt};
pub use offline_sale::OfflineSale;
pub use order::Order;
pub use quote::ProvisionalQuote;
pub use returns::OrderReturn;
pub use trial::Trial;
