//! A merchant's promotions, ready to price with.

use std::sync::Arc;

use imbl::OrdSet;

use super::Listing;
use super::index::{Index, SharedMap};
use crate::{Code, PromotionId};

/// An immutable, indexed set of promotions. A changed copy shares nearly all of its memory with
/// the original, so an edit costs the same among ten promotions as among a hundred thousand.
#[derive(Clone, Debug, Default)]
pub struct Catalog {
    pub(super) listings: SharedMap<PromotionId, Arc<Listing>>,
    pub(super) codes: SharedMap<Code, PromotionId>,
    /// Each code that differs from its loose form, after that form.
    loose_codes: OrdSet<(Code, Code)>,
    pub(super) index: Index,
}

impl Catalog {
    pub fn new(listings: impl IntoIterator<Item = Listing>) -> Self {
        Self::default().with(listings, [])
    }

    /// A copy with some promotions added or replaced, and others removed.
    #[must_use]
    pub fn with(
        &self,
        changed: impl IntoIterator<Item = Listing>,
        removed: impl IntoIterator<Item = PromotionId>,
    ) -> Self {
        let (mut listings, mut codes) = (self.listings.clone(), self.codes.clone());
        let mut loose_codes = self.loose_codes.clone();
        let mut index = self.index.edit();
        let removed = removed.into_iter().map(|id| (id, None));
        for (id, listing) in removed.chain(changed.into_iter().map(|new| (new.id(), Some(new)))) {
            if let Some(old) = listings.remove(&id) {
                // Another promotion of this batch may have taken the code over already.
                if let Some(code) = old.folded_code().filter(|code| codes.get(code) == Some(&id)) {
                    codes.remove(&code);
                    after_loose_form(code).map(|pair| loose_codes.remove(&pair));
                }
                index.remove(&old);
            }
            if let Some(listing) = listing {
                if let Some(code) = listing.folded_code() {
                    codes.insert(code.clone(), id);
                    loose_codes.extend(after_loose_form(code));
                }
                listings.insert(id, index.add(listing));
            }
        }
        Self { listings, codes, loose_codes, index: index.finish() }
    }

    pub fn get(&self, id: PromotionId) -> Option<&Listing> {
        self.listings.get(&id).map(Arc::as_ref)
    }

    pub fn len(&self) -> usize {
        self.listings.len()
    }

    pub fn is_empty(&self) -> bool {
        self.listings.is_empty()
    }

    /// Whether the code is a promotion's own, as opposed to a single-use or an unknown one.
    pub fn holds_code(&self, code: &Code) -> bool {
        self.codes.contains_key(code)
    }

    /// The promotions' own codes that have this loose form.
    pub(super) fn loose_matches<'a>(&'a self, loose: &'a Code) -> impl Iterator<Item = &'a Code> {
        let from_here = self.loose_codes.range((loose.clone(), Code::from_stored(""))..);
        let others = from_here.take_while(move |pair| pair.0 == *loose).map(|pair| &pair.1);
        self.holds_code(loose).then_some(loose).into_iter().chain(others)
    }
}

fn after_loose_form(code: Code) -> Option<(Code, Code)> {
    Some((code.loose().filter(|loose| *loose != code)?, code))
}
