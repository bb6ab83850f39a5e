//! About how many bytes an item of a list takes in a reply.

use std::fmt::{self, Debug, Write};

use haggle_domain::offer::Offer;
use haggle_domain::promotion::{HistoryEntry, Promotion};
use haggle_domain::redemption::{PromotionSales, Redemption};

pub(crate) trait Weight: Debug {
    /// An item's `Debug` form holds all of its text, so no field can be overlooked.
    fn weight(&self) -> usize {
        debug_length(self)
    }
}

impl Weight for Promotion {}
impl Weight for HistoryEntry {}
impl Weight for Offer {}
impl Weight for PromotionSales {}

impl Weight for Redemption {
    /// A share names its line by position here, and by id in a reply.
    fn weight(&self) -> usize {
        let shares = self.quote.applied.iter().flat_map(|applied| &applied.shares);
        debug_length(self)
            + shares.map(|share| self.quote.lines[share.line].id.len()).sum::<usize>()
    }
}

fn debug_length(item: &(impl Debug + ?Sized)) -> usize {
    struct Length(usize);

    impl Write for Length {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0 += text.len();
            Ok(())
        }
    }
    let mut length = Length(0);
    write!(length, "{item:?}").map_or(usize::MAX / 2, |()| length.0)
}
