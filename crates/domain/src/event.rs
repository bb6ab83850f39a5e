//! What other services are told.

use std::collections::BTreeSet;

use crate::text::list;
use crate::{Faults, Invalid, Named, named_enum};

named_enum! {
    #[non_exhaustive]
    pub enum EventType {
        PromotionCreated = "promotion.created",
        PromotionUpdated = "promotion.updated",
        PromotionDeleted = "promotion.deleted",
        PromotionStarted = "promotion.started",
        PromotionEnded = "promotion.ended",
        PromotionUsedUp = "promotion.used_up",
        /// Once, when four fifths of a budget are spent.
        PromotionBudgetLow = "promotion.budget_low",
        RedemptionHeld = "redemption.held",
        RedemptionCommitted = "redemption.committed",
        RedemptionAmended = "redemption.amended",
        RedemptionReleased = "redemption.released",
        RedemptionExpired = "redemption.expired",
        RedemptionRefunded = "redemption.refunded",
        OfferCreated = "offer.created",
        OfferUpdated = "offer.updated",
        OfferDeleted = "offer.deleted",
        OfferExpired = "offer.expired",
        RedemptionReturned = "redemption.returned",
    }
}

/// The types that a reader wants. Naming none means all, also those of later releases.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct EventTypes(BTreeSet<EventType>);

impl EventTypes {
    /// From the field `types`. An entry may hold several, between commas.
    pub fn read(entries: &[String], faults: &mut Faults) -> Self {
        let names = entries.iter().flat_map(|entry| entry.split(',')).map(str::trim);
        let read = |name: &str| {
            let unknown = || {
                Invalid::value(name, format_args!("is not one of {}", list(EventType::ALL, "or")))
            };
            EventType::from_name(name).ok_or_else(unknown)
        };
        Self(faults.check("types", names.map(read).collect()).unwrap_or_default())
    }

    pub fn named(&self) -> impl Iterator<Item = EventType> {
        self.0.iter().copied()
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.is_empty() || self.named().any(|kind| kind.name() == name)
    }
}
