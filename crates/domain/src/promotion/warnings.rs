//! What is allowed, and probably not meant.

use jiff::Timestamp;
use rust_decimal::Decimal;

use super::{Definition, Kind, Limits, Promotion, Status, Target, Trigger, ValueType};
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

impl Promotion {
    /// Whether it is published and needs a code, and has none of its own.
    pub fn depends_on_single_use_codes(&self, now: Timestamp) -> bool {
        matches!(self.status(now), Status::Active | Status::Scheduled)
            && self.definition.trigger() == Trigger::Code
            && self.definition.code.is_none()
    }

    /// In English, each after the field that it is about. One that is over has none.
    pub fn warnings(&self, now: Timestamp, around: Surroundings) -> Vec<String> {
        if self.archived
            || (self.status(now) == Status::Expired && self.definition.schedule.has_ended(now))
        {
            return Vec::new();
        }
        let mut warnings = self.definition.warnings();
        if around.lacks_single_use_codes && self.depends_on_single_use_codes(now) {
            warnings.push("code: it needs a code and has none, so no cart can get it; give it one, or add single-use codes".into());
        }
        if let (Some(its_currency), Some(campaign)) =
            (self.definition.currency(), around.campaign_currency)
            && its_currency != campaign
        {
            warnings.push(format!("method.currency: it is in {its_currency} and its campaign is in {campaign}, so no cart can get it"));
        }
        warnings.extend(around.live_namesake.map(|id| format!("name: the live promotion {id} has the same name; if this one replaces it, end that one")));
        warnings
    }
}

impl Definition {
    /// Those of [`Promotion::warnings`] that it gives by itself.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        self.each_test(|field, test, _| warnings.extend(nearly_built_in(field, &test.attribute)));
        warnings.dedup();
        warnings.truncate(MAX_ON_RULES);
        if self.gives_everything_away() {
            warnings.push("limits: it is automatic, free and unlimited, so every cart gets its items for nothing; add a limit, a budget or method.max_amount".into());
        }
        warnings.extend(self.amount_too_small());
        warnings
    }

    /// An amount for each unit may be less than a minor unit, as a cent's fraction off a litre is.
    fn amount_too_small(&self) -> Option<String> {
        let method = &self.method;
        let (value, currency) = (method.value?, method.currency?);
        let is_given_once =
            self.kind == Kind::Standard && !method.repeats && !method.is_per_unit(self.kind);
        let half_a_minor_unit = Decimal::try_new(5, currency.decimals() + 1).ok()?;
        (method.value_type == Some(ValueType::Fixed) && is_given_once && value < half_a_minor_unit)
            .then(|| format!("method.value: {value} rounds to nothing in {currency}, so no cart gets a discount"))
    }

    /// Free delivery, and a free unit for something bought, are everyday offers.
    fn gives_everything_away(&self) -> bool {
        let (method, Limits { total, per_customer, budget, .. }) = (&self.method, &self.limits);
        let is_earned = self.kind == Kind::BuyGet
            || method.parts.iter().any(|part| part.paid)
            || (method.max_quantity.is_some()
                && self.minimum.amount.or(self.minimum.quantity).is_some());
        self.trigger() == Trigger::Automatic
            && self.campaign_id.is_none()
            && (method.value_type, method.top_value())
                == (Some(ValueType::Percentage), Some(Decimal::ONE_HUNDRED))
            && method.target != Some(Target::Shipping)
            && !is_earned
            && total.or(*per_customer).is_none()
            && budget.or(method.max_amount).is_none()
    }
}

fn nearly_built_in(field: &str, attribute: &str) -> Option<String> {
    let meant = BuiltIn::in_other_number(attribute)?;
    Some(format!(
        "{field}: {} is not built in, so only an attribute of that name can match it; you probably mean {meant}",
        Excerpt(attribute)
    ))
}
