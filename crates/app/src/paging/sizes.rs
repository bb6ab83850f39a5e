//! How many bytes an item of a list takes in a reply, which only a transport can tell.

use haggle_domain::journal::Entry;
use haggle_domain::offer::Offer;
use haggle_domain::promotion::{HistoryEntry, Promotion};
use haggle_domain::redemption::{History, PromotionSales, Redemption};

use crate::App;

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum ListItem<'a> {
    Promotion(&'a Promotion),
    History(&'a HistoryEntry),
    Offer(&'a Offer),
    Redemption(&'a Redemption),
    Sales(&'a PromotionSales),
    OrderHistory(&'a History),
    JournalEntry(&'a Entry),
}

impl App {
    /// From now on a page also ends where its items' bytes would be too many for one reply.
    pub fn measure_replies_with(&self, bytes_of: fn(ListItem<'_>) -> usize) {
        self.0.bytes_of.get_or_init(|| bytes_of);
    }

    pub(crate) fn bytes_of(&self) -> fn(ListItem<'_>) -> usize {
        self.0.bytes_of.get().copied().unwrap_or(|_| 0)
    }
}
