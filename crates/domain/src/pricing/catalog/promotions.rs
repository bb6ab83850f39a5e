//! A merchant's promotions, ready to price with.

use std::collections::BTreeSet;
use std::sync::Arc;

use imbl::OrdSet;
use jiff::Timestamp;
use uuid::Uuid;

use super::index::{Index, IndexEdit};
use super::index_side::SharedMap;
use super::same_names::SameNames;
use crate::pricing::Listing;
use crate::promotion::{Definition, Promotion, Trigger};
use crate::{Code, PromotionId};

/// An immutable, indexed set of promotions. A changed copy shares nearly all of its memory with
/// the original, so an edit costs the same among ten promotions as among a hundred thousand.
#[derive(Clone, Debug, Default)]
pub struct Catalog {
    pub(crate) listings: SharedMap<PromotionId, Arc<Listing>>,
    pub(crate) codes: SharedMap<Code, PromotionId>,
    /// Each code that differs from its loose form, after that form.
    loose_codes: OrdSet<(Code, Code)>,
    /// Each member's id after its campaign's.
    members: OrdSet<(PromotionId, PromotionId)>,
    same_names: SameNames,
    pub(crate) index: Index,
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
        let mut edit =
            Edit { next: self.clone(), index: self.index.edit(), unindexed: BTreeSet::new() };
        removed.into_iter().for_each(|id| edit.remove(id));
        changed.into_iter().for_each(|listing| edit.put(listing));
        edit.finish()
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

    /// The promotions that have joined a campaign, by ascending id.
    pub fn members(&self, campaign: PromotionId) -> impl Iterator<Item = &Listing> {
        let pairs = (campaign, PromotionId(Uuid::nil()))..=(campaign, PromotionId(Uuid::max()));
        self.members.range(pairs).filter_map(|(_, member)| self.get(*member))
    }

    /// None if it has none, or names one that is not here.
    pub(crate) fn campaign_of(&self, member: &Listing) -> Option<&Listing> {
        self.get(member.campaign_id()?).filter(|campaign| campaign.is_campaign)
    }

    /// A member as a shopper gets it: within its campaign's schedule, and with its campaign's code
    /// as its own, so that [`Definition::for_shoppers`] hides that code too.
    pub fn lend_campaign_terms(&self, member: &mut Definition) {
        let Some(campaign) = member.campaign_id.and_then(|id| self.get(id)) else { return };
        if let Some(terms) = &campaign.terms {
            member.schedule.narrow_to(terms);
        }
        if !campaign.automatic {
            member.trigger = Some(Trigger::Code);
            member.code = campaign.code.as_deref().map(Into::into).or(member.code.take());
        }
    }

    /// Another promotion of the same name that is live now, or will be when this one starts.
    pub fn live_namesake(&self, promotion: &Promotion, now: Timestamp) -> Option<PromotionId> {
        let at = promotion.definition.schedule.starts_at.map_or(now, |start| start.max(now));
        let has_started = |id: &PromotionId| {
            let terms = self.get(*id).and_then(|listing| listing.terms.as_ref());
            terms.is_some_and(|terms| terms.starts_at.is_none_or(|start| start <= at))
        };
        self.same_names
            .of(&promotion.definition.name, at)
            .filter(|id| *id != promotion.id)
            .find(has_started)
    }

    /// The promotions' own codes that have this loose form.
    pub(crate) fn loose_matches<'a>(&'a self, loose: &'a Code) -> impl Iterator<Item = &'a Code> {
        let from_here = self.loose_codes.range((loose.clone(), Code::from_stored(""))..);
        let others = from_here.take_while(move |pair| pair.0 == *loose).map(|pair| &pair.1);
        self.holds_code(loose).then_some(loose).into_iter().chain(others)
    }
}

/// A catalog on its way to the next one.
struct Edit {
    next: Catalog,
    index: IndexEdit,
    /// Members, whose place in the index waits for their campaigns.
    unindexed: BTreeSet<PromotionId>,
}

impl Edit {
    fn remove(&mut self, id: PromotionId) {
        let next = &mut self.next;
        let Some(old) = next.listings.remove(&id) else { return };
        // Another promotion of this batch may have taken the code over already.
        if let Some(code) = old.folded_code().filter(|code| next.codes.get(code) == Some(&id)) {
            next.codes.remove(&code);
            after_loose_form(code).map(|pair| next.loose_codes.remove(&pair));
        }
        old.campaign_id().map(|campaign| next.members.remove(&(campaign, id)));
        next.same_names.remove(&old);
        self.index.remove(&old);
    }

    fn put(&mut self, listing: Listing) {
        let id = listing.id();
        let opens_campaign = |listing: &Listing| listing.is_campaign && listing.automatic;
        if opens_campaign(&listing) != self.next.get(id).is_some_and(opens_campaign) {
            self.unindexed.extend(self.next.members(id).map(Listing::id));
        }
        self.remove(id);
        let next = &mut self.next;
        if let Some(code) = listing.folded_code() {
            next.codes.insert(code.clone(), id);
            next.loose_codes.extend(after_loose_form(code));
        }
        if let Some(campaign) = listing.campaign_id() {
            next.members.insert((campaign, id));
            self.unindexed.insert(id);
        }
        next.same_names.add(&listing);
        let is_indexed = listing.automatic && listing.campaign_id().is_none();
        next.listings.insert(id, self.index.add(listing, is_indexed));
    }

    /// The members of a campaign with a code are found by that code, and cost other carts nothing.
    fn finish(mut self) -> Catalog {
        for id in self.unindexed {
            let Some(old) = self.next.listings.remove(&id) else { continue };
            self.index.remove(&old);
            let is_open = old.campaign_id().is_none()
                || self.next.campaign_of(&old).is_some_and(|campaign| campaign.automatic);
            let is_indexed = old.automatic && is_open;
            self.next.listings.insert(id, self.index.add(Arc::unwrap_or_clone(old), is_indexed));
        }
        Catalog { index: self.index.finish(), ..self.next }
    }
}

fn after_loose_form(code: Code) -> Option<(Code, Code)> {
    Some((code.loose().filter(|loose| *loose != code)?, code))
}
