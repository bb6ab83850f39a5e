//! One promotion as the calculator keeps it, and its place in the order of application.

use std::cmp::Reverse;
use std::ops::Range;

use compact_str::CompactString;
use jiff::Timestamp;
use rust_decimal::Decimal;

use super::filing::Filing;
use crate::money::Currency;
use crate::promotion::{
    Deal, Definition, Kind, MethodType, Packed, Period, Promotion, Stage, Target, Terms, Trigger,
};
use crate::text::Localized;
use crate::{Code, Faults, PromotionId};

/// What the calculator keeps of one promotion.
#[derive(Clone, Debug)]
pub struct Listing {
    pub(super) rank: Rank,
    pub(super) name: Localized,
    /// As its merchant typed it.
    pub(super) code: Option<CompactString>,
    pub(super) automatic: bool,
    pub(super) is_campaign: bool,
    campaign_id: Option<PromotionId>,
    /// None for a draft, paused or archived promotion.
    pub(super) terms: Option<Terms>,
    /// For a live promotion on items, which shelf prices may show.
    pub(super) definition: Option<Packed>,
    pub(super) filing: Filing,
}

/// The order of application.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    /// An incomplete draft comes last, and so does a campaign.
    incomplete: bool,
    target: Target,
    priority: Reverse<i32>,
    kind: u8,
    method_type: MethodType,
    /// The more generous comes first: a higher value, or a lower price.
    value: u64,
    id: u128,
}

impl Rank {
    fn of(id: PromotionId, definition: &Definition) -> Self {
        let method = &definition.method;
        let ten_thousandths = |value: Decimal| {
            let scaled = value.checked_mul(Decimal::from(10_000))?;
            u64::try_from(scaled).ok()
        };
        let method_type = method.method_type().unwrap_or(MethodType::Fixed);
        let value = method.top_value().and_then(ten_thousandths).unwrap_or_default();
        Self {
            incomplete: method.target.is_none(),
            target: method.target.unwrap_or(Target::Items),
            priority: Reverse(definition.priority),
            kind: match definition.kind {
                Kind::Bundle => 0,
                Kind::BuyGet => 1,
                Kind::Standard | Kind::Campaign => 2,
            },
            method_type,
            value: if method_type == MethodType::Price { value } else { u64::MAX - value },
            id: id.0.as_u128(),
        }
    }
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
            filing: Filing::default(),
        })
    }

    pub fn id(&self) -> PromotionId {
        PromotionId(uuid::Uuid::from_u128(self.rank.id))
    }

    pub fn name(&self) -> &Localized {
        &self.name
    }

    /// The campaign that it is a member of.
    pub fn campaign_id(&self) -> Option<PromotionId> {
        self.campaign_id
    }

    pub(super) fn deal(&self) -> Option<&Deal> {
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

    pub(super) fn folded_code(&self) -> Option<Code> {
        self.code.as_deref().and_then(Code::entered)
    }
}
