//! Books that never change: one entry for each thing that happens to a committed order.
//!
//! A write notes the [`State`] that it leaves its order in. The entry is that state less the sum of
//! the order's earlier entries, so they add up to the order whatever was or was not noted before.

mod figures;
mod state;
mod summary;

pub use figures::{Figures, Item, Line, Share, Source};
use jiff::Timestamp;
pub use state::State;
pub use summary::{Grouping, Summary, SummaryKey, SummaryRow};

use crate::{OrderId, named_enum};

named_enum! {
    #[non_exhaustive]
    pub enum EntryKind {
        Sale = "SALE",
        Amendment = "AMENDMENT",
        Refund = "REFUND",
        Return = "RETURN",
        Release = "RELEASE",
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// Unique among its merchant's.
    pub number: i64,
    pub order_id: OrderId,
    pub kind: EntryKind,
    pub change_id: String,
    pub booked_at: Timestamp,
    pub occurred_at: Timestamp,
    /// Differences.
    pub figures: Figures,
}

impl Entry {
    /// Booked when it occurred, with no number and no `change_id` yet.
    pub fn new(
        order_id: OrderId,
        kind: EntryKind,
        occurred_at: Timestamp,
        figures: Figures,
    ) -> Self {
        Self {
            number: 0,
            order_id,
            kind,
            change_id: String::new(),
            booked_at: occurred_at,
            occurred_at,
            figures,
        }
    }
}
