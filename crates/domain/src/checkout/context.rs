//! What is known, and the ways in which a question goes unanswered.

use jiff::Timestamp;

use super::facts::{KnownFacts, NeededFacts};
use crate::effort::Effort;
use crate::pricing::{Catalog, PricingError};
use crate::promotion::Usage;
use crate::redemption::{RedemptionRefusal, Settlement};
use crate::{Faults, PromotionId};

/// What a server holds in memory and what it has looked up, for one attempt at an answer.
pub struct Checkout<'a> {
    pub(super) catalog: &'a Catalog,
    pub(super) recent_usage: &'a dyn Fn(PromotionId) -> Usage,
    pub(super) forgotten_until: Option<Timestamp>,
    pub(super) revision: u64,
    pub(super) facts: &'a KnownFacts,
    pub(super) effort: &'a Effort,
}

#[derive(Debug)]
#[non_exhaustive]
pub enum Unanswered {
    /// Ask again once all of this is looked up. It includes what was looked up before.
    Needs(Box<NeededFacts>),
    /// Ask again with [`Effort::full`].
    TakesLong,
    Refused(Refusal),
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    #[error(transparent)]
    Invalid(#[from] Faults),
    #[error(transparent)]
    Pricing(#[from] PricingError),
    #[error(transparent)]
    Redemption(#[from] RedemptionRefusal),
    #[error("there is no such order")]
    NoSuchOrder,
    #[error("the order is already committed with another cart or discount")]
    OrderDiffers,
    #[error("the amendment was already made with another cart or discount")]
    AmendmentDiffers,
    #[error("the return was already made with other lines or another amount")]
    ReturnDiffers,
    #[error("the order's cart is not kept")]
    CartNotKept,
    #[error("the amount is not what was expected")]
    AmountChanged(Settlement),
}

impl<T: Into<Refusal>> From<T> for Unanswered {
    fn from(refusal: T) -> Self {
        Self::Refused(refusal.into())
    }
}

impl<'a> Checkout<'a> {
    /// `recent_usage` may be a moment old. That will do for a quote, but not for an order.
    pub fn new(
        catalog: &'a Catalog,
        recent_usage: &'a dyn Fn(PromotionId) -> Usage,
        facts: &'a KnownFacts,
        effort: &'a Effort,
    ) -> Self {
        Self { catalog, recent_usage, forgotten_until: None, revision: 0, facts, effort }
    }

    /// Says that promotions which had ended or were archived by then may be missing from the catalog.
    #[must_use]
    pub fn forgotten_until(self, forgotten_until: Option<Timestamp>) -> Self {
        Self { forgotten_until, ..self }
    }

    /// Says which revision of the merchant's promotions the catalog holds.
    #[must_use]
    pub fn at_revision(self, revision: u64) -> Self {
        Self { revision, ..self }
    }

    /// Whether a search for the best deal has stopped at its bound.
    pub fn is_unproven(&self) -> bool {
        self.effort.is_unproven() && !self.effort.ran_out()
    }

    /// Goes on only if all of it has been looked up.
    pub(super) fn require(&self, needed: NeededFacts) -> Result<(), Unanswered> {
        if needed.is_empty() {
            return Ok(());
        }
        let all = self.facts.asked.clone().and(needed);
        if all == self.facts.asked { Ok(()) } else { Err(Unanswered::Needs(Box::new(all))) }
    }

    /// Stops a brief attempt at something that would only use its effort up.
    pub(super) fn require_full_effort_if(&self, is_large: bool) -> Result<(), Unanswered> {
        if is_large && self.effort.is_brief() { Err(Unanswered::TakesLong) } else { Ok(()) }
    }

    /// Tells a brief effort that ran out from what the calculator has to say.
    pub(super) fn in_time<T>(
        &self,
        priced: Result<T, PricingError>,
    ) -> Result<Result<T, PricingError>, Unanswered> {
        self.require_full_effort_if(matches!(priced, Err(PricingError::TooMuchWork)))?;
        Ok(priced)
    }
}
