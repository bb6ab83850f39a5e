//! The lines that bundles and competing deals can use.
//!
//! A competing deal is tried alone and then with the others, and 200 bundles of eight parts over
//! 5,000 lines are eight million tests. So a quote makes each of them once.

use std::cell::RefCell;
use std::rc::Rc;

use foldhash::HashMap;

use crate::PromotionId;
use crate::pricing::Listing;

#[derive(Default)]
pub(crate) struct Matches {
    /// In line order.
    pub lines: Vec<usize>,
    /// For a bundle, a bit for each part that takes each of them.
    pub parts: Vec<u8>,
}

#[derive(Default)]
pub(crate) struct KnownMatches(RefCell<HashMap<PromotionId, Rc<Matches>>>);

impl KnownMatches {
    pub(crate) fn of(&self, listing: &Listing) -> Option<Rc<Matches>> {
        self.0.borrow().get(&listing.id()).cloned()
    }

    pub(crate) fn remember(&self, listing: &Listing, matches: Matches) -> Rc<Matches> {
        let matches = Rc::new(matches);
        self.0.borrow_mut().insert(listing.id(), Rc::clone(&matches));
        matches
    }
}
