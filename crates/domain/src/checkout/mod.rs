//! From a cart to its price, with whatever is known so far.
//!
//! A server holds its promotions in memory, but not its codes, customers or orders. So each method
//! of [`Checkout`] gives an answer, or the facts that it still needs. Its caller looks those up and
//! asks again. A cart with no code and no per-customer limit is answered at once.

mod amendment;
mod basis;
mod context;
mod facts;
mod obstacles;
mod order;
mod quote;
mod trial;

pub use context::{Checkout, Refusal, Unanswered};
pub use facts::{KnownCode, KnownFacts, NeededFacts, UsesInPeriod};
pub use order::{Decision, Order, OrderToWrite};
pub use quote::ProvisionalQuote;
pub use trial::Trial;
