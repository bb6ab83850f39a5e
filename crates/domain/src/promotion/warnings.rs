//! What is allowed, and probably not meant.

use jiff::Timestamp;
use rust_decimal::Decimal;

use super::{Allocation, Definition, Kind, Limits, Promotion, Status, Target, Trigger, ValueType};
use crate::PromotionId;
use crate::money::Currency;
use crate::rule::BuiltIn;
use crate::text::Excerpt;

const MAX_ON_RULES: usize = 5;

/// What a promotion cannot tell of itself.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Surroundings {
    /// Matters only if it [depends on them](Promotion::depends_on_single_use_codes).
    pub lacks_single_use_codes: bool,
    pub live_namesake: Option<PromotionId>,
    /// The only one that its campaign is for.
    pub campaign_currency: Option<Currency>,
}

/// It displays as the API words it, after the field that it is about.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    NearlyBuiltIn {
        field: String,
        attribute: String,
        meant: BuiltIn,
    },
    GivesEverythingAway,
    RoundsToNothing(Decimal, Currency),
    HasNoCode,
    OtherCurrencyThanCampaign {
        member: Currency,
        campaign: Currency,
    },
    SameNameAsLive(PromotionId),
    /// With the names of two in one campaign.
    MembersDoNotCombine(String, String),
    NameInOtherCase {
        field: &'static str,
        ours: String,
        theirs: String,
    },
}

impl Warning {
    pub fn field(&self) -> &str {
        match self {
            Self::NearlyBuiltIn { field, .. } => field,
            Self::GivesEverythingAway => "limits",
            Self::RoundsToNothing(..) => "method.value",
            Self::HasNoCode => "code",
            Self::OtherCurrencyThanCampaign { .. } => "method.currency",
            Self::SameNameAsLive(_) => "name",
            Self::MembersDoNotCombine(..) => "stackable",
            Self::NameInOtherCase { field, .. } => field,
        }
    }

    pub fn words(&self) -> String {
        match self {
            Self::NearlyBuiltIn { attribute, meant, .. } => format!(
                "{} is not built in, so only an attribute of that name can match it; you probably mean {meant}",
                Excerpt(attribute)
            ),
            Self::GivesEverythingAway => "it is automatic, free and unlimited, so every cart gets its items for nothing; add a limit, a budget or method.max_amount".into(),
            Self::RoundsToNothing(value, currency) => {
                format!("{value} rounds to nothing in {currency}, so no cart gets a discount")
            }
            Self::HasNoCode => "it needs a code and has none, so no cart can get it; give it one, or add single-use codes".into(),
            Self::OtherCurrencyThanCampaign { member, campaign } => {
                format!("it is in {member} and its campaign is in {campaign}, so no cart can get it")
            }
            Self::MembersDoNotCombine(first, second) => format!(
                "{} and {} are in one campaign but do not combine, so a cart gets only one of them",
                Excerpt(first), Excerpt(second)
            ),
            Self::NameInOtherCase { ours, theirs, .. } => format!(
                "another promotion has {} where this one has {}; letter case matters, so the two do not compete",
                Excerpt(theirs), Excerpt(ours)
            ),
 Self::SameNameAsLive(id) => format!(
                "the live promotion {id} has the same name; if this one replaces it, end that one"
            ),
        }
    }
}

impl std::fmt::Display for Warning {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}: {}", self.field(), self.words())
    }
}

impl Promotion {
    /// Whether it is published and needs a code, and has none of its own.
    pub fn depends_on_single_use_codes(&self, now: Timestamp) -> bool {
        matches!(self.status(now), Status::Active | Status::Scheduled)
            && self.definition.trigger() == Trigger::Code
            && self.definition.code.is_none()
    }

    /// [`Self::find_warnings`], in English.
    pub fn warnings(&self, now: Timestamp, around: Surroundings) -> Vec<String> {
        self.find_warnings(now, around).iter().map(Warning::to_string).collect()
    }

    /// One that is over has none.
    pub fn find_warnings(&self, now: Timestamp, around: Surroundings) -> Vec<Warning> {
        if self.archived
            || (self.status(now) == Status::Expired && self.definition.schedule.has_ended(now))
        {
            return Vec::new();
        }
        let mut warnings = self.definition.find_warnings();
        if around.lacks_single_use_codes && self.depends_on_single_use_codes(now) {
            warnings.push(Warning::HasNoCode);
        }
        if let (Some(member), Some(campaign)) =
            (self.definition.currency(), around.campaign_currency)
            && member != campaign
        {
            warnings.push(Warning::OtherCurrencyThanCampaign { member, campaign });
        }
        warnings.extend(around.live_namesake.map(Warning::SameNameAsLive));
        warnings
    }
}

impl Definition {
    /// [`Self::find_warnings`], in English.
    pub fn warnings(&self) -> Vec<String> {
        self.find_warnings().iter().map(Warning::to_string).collect()
    }

    /// Those of [`Promotion::find_warnings`] that it gives by itself.
    pub fn find_warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        self.each_test(|field, test, _| warnings.extend(nearly_built_in(field, &test.attribute)));
        warnings.dedup();
        warnings.truncate(MAX_ON_RULES);
        if self.gives_everything_away() {
            warnings.push(Warning::GivesEverythingAway);
        }
        warnings.extend(self.amount_too_small());
        warnings
    }

    /// An amount for each unit may be less than a minor unit, as a cent's fraction off a litre is.
    fn amount_too_small(&self) -> Option<Warning> {
        let method = &self.method;
        let (value, currency) = (method.value?, method.currency?);
        let is_given_once =
            self.kind == Kind::Standard && !method.repeats && !method.is_per_unit(self.kind);
        let half_a_minor_unit = Decimal::try_new(5, currency.decimals() + 1).ok()?;
        (method.value_type == Some(ValueType::Fixed) && is_given_once && value < half_a_minor_unit)
            .then_some(Warning::RoundsToNothing(value, currency))
    }

    fn gives_everything_away(&self) -> bool {
        let Limits { total, per_customer, budget, .. } = self.limits;
        self.is_free_for_nothing()
            && self.trigger() == Trigger::Automatic
            && self.campaign_id.is_none()
            && total.or(per_customer).is_none()
            && budget.is_none()
    }

    /// Whether whoever gets it pays for none of their items, whatever those are.
    pub fn makes_every_item_free(&self) -> bool {
        let method = &self.method;
        self.is_free_for_nothing()
            && self.kind == Kind::Standard
            && method.target_rules.is_empty()
            && method.max_quantity.is_none()
            && method.allocation != Some(Allocation::Once)
    }

    /// Free delivery, and a free unit for something bought, are everyday offers.
    fn is_free_for_nothing(&self) -> bool {
        let method = &self.method;
        let is_earned = self.kind == Kind::BuyGet
            || method.parts.iter().any(|part| part.paid)
            || (method.max_quantity.is_some()
                && self.minimum.amount.or(self.minimum.quantity).is_some());
        (method.value_type, method.top_value())
            == (Some(ValueType::Percentage), Some(Decimal::ONE_HUNDRED))
            && method.target != Some(Target::Shipping)
            && !is_earned
            && method.max_amount.is_none()
    }
}

fn nearly_built_in(field: &str, attribute: &str) -> Option<Warning> {
    let meant = BuiltIn::in_other_number(attribute)?;
    Some(Warning::NearlyBuiltIn { field: field.into(), attribute: attribute.into(), meant })
}
