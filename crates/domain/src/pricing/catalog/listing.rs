//! One promotion as the calculator keeps it.

use std::hint::black_box;
use std::ops::Range;

use compact_str::CompactString;
use jiff::Timestamp;

use super::index_key::IndexKeys;
use super::rank::Rank;
use crate::cart::Cart;
use crate::money::{Amount, Currency};
use crate::promotion::{
    Deal, Kind, Packed, Period, Promotion, Stage, Target, Terms, Trigger, Usage,
};
use crate::rule::Condition;
use crate::text::Localized;
use crate::{Code, Faults, PromotionId};

/// What the calculator keeps of one promotion.
#[derive(Clone, Debug)]
pub struct Listing {
    pub(crate) rank: Rank,
    pub(crate) name: Localized,
    /// As its merchant typed it.
    pub(crate) code: Option<CompactString>,
    pub(crate) automatic: bool,
    pub(crate) is_campaign: bool,
    pub(crate) campaign_id: Option<PromotionId>,
    /// None for a draft, paused or archived promotion.
    pub(crate) terms: Option<Terms>,
    /// For a live promotion on items, which shelf prices may show.
    pub(crate) definition: Option<Packed>,
    pub(crate) index_keys: IndexKeys,
    pub(crate) revision: u64,
    /// In microseconds.
    pub(crate) created_at: i64,
}

impl Listing {
    pub fn new(promotion: &Promotion) -> Result<Self, Faults> {
        let definition = &promotion.definition;
        let live = promotion.stage == Stage::Published && !promotion.archived;
        Ok(Self {
            rank: Rank::of(promotion.id, definition),
            name: definition.name.clone(),
            code: definition.code.as_deref().map(Into::into),
            automatic: definition.trigger() == Trigger::Automatic,
            is_campaign: definition.kind == Kind::Campaign,
            campaign_id: definition.campaign_id,
            terms: live.then(|| definition.terms()).transpose()?,
            definition: (live && definition.method.target == Some(Target::Items))
                .then(|| Packed::new(definition)),
            index_keys: IndexKeys::default(),
            revision: promotion.revision,
            created_at: promotion.created_at.as_microsecond(),
        })
    }

    pub fn id(&self) -> PromotionId {
        self.rank.id()
    }

    pub fn name(&self) -> &Localized {
        &self.name
    }

    /// The campaign that it is a member of.
    pub fn campaign_id(&self) -> Option<PromotionId> {
        self.campaign_id
    }

    pub(crate) fn deal(&self) -> Option<&Deal> {
        self.terms.as_ref()?.deal.as_ref()
    }

    pub fn currency(&self) -> Option<Currency> {
        self.terms.as_ref()?.currency
    }

    pub(crate) fn has_total_limit(&self) -> bool {
        self.terms.as_ref().is_some_and(|terms| terms.total_limit.is_some())
    }

    pub(crate) fn has_budget(&self) -> bool {
        self.terms.as_ref().is_some_and(|terms| terms.budget.is_some())
    }

    /// Whether its total limit and its budget leave room for any discount that the cart could get.
    pub fn has_room_for(&self, cart: &Cart, usage: Usage) -> bool {
        let Some(terms) = &self.terms else { return true };
        let covers = |left: Amount| left.saturating_sub(cart.subtotal()) > cart.shipping_subtotal();
        terms.total_limit.is_none_or(|limit| usage.count < limit.into())
            && terms.budget.is_none_or(|budget| covers(budget.saturating_sub(usage.spent)))
    }

    pub fn per_customer_limit(&self) -> Option<u32> {
        self.terms.as_ref()?.per_customer_limit
    }

    pub fn per_customer_period(&self) -> Option<Period> {
        Some(self.terms.as_ref()?.period.as_ref()?.0)
    }

    /// When the uses that count against a customer's limit at `at` were made. None if all do.
    pub fn period_around(&self, at: Timestamp) -> Option<Range<Timestamp>> {
        let (period, zone) = self.terms.as_ref()?.period.as_deref()?;
        Some(period.around(at, zone))
    }

    /// Reads a little of each place that pricing it will. Among thousands of promotions those are
    /// not in the processor's cache, and a tight loop of this waits for many at once.
    #[inline]
    pub(crate) fn fetch(&self) {
        let Some(terms @ Terms { deal: Some(deal), .. }) = &self.terms else { return };
        black_box((
            self.rank,
            self.campaign_id.is_some(),
            self.code.is_some(),
            self.name.iter().next().map(|(_, text)| text.len()),
        ));
        black_box((
            terms.starts_at.is_some(),
            terms.total_limit,
            terms.budget,
            terms.channels.len(),
        ));
        black_box((
            deal.target,
            deal.minimum.amount,
            deal.max_amount,
            deal.combining.is_free(),
            deal.parts().len(),
        ));
    }

    /// Apart, since where they lie is only known once [`Self::fetch`] is done.
    #[inline]
    pub(crate) fn fetch_rules(&self) {
        let Some(terms @ Terms { deal: Some(deal), .. }) = &self.terms else { return };
        Condition::fetch(&terms.eligibility);
        Condition::fetch(&deal.targets);
    }

    pub(crate) fn folded_code(&self) -> Option<Code> {
        self.code.as_deref().and_then(Code::entered)
    }
}
