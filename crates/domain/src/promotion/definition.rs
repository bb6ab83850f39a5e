//! A promotion as its merchant wrote it.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::{Kind, Method, Period, Schedule, Target};
use crate::money::Currency;
use crate::rule::{Rule, RuleSet};
use crate::text::{Localized, fold, one_line};
use crate::time::to_microsecond;
use crate::{Code, Named, PromotionId, RuleId, named_enum};

pub(super) const MAX_NAME_CHARS: usize = 200;

named_enum! {
    pub enum Trigger {
        Automatic = "AUTOMATIC",
        Code = "CODE",
    }
}

/// Everything that a merchant can set. A draft may leave any of it out but the name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Definition {
    pub name: Localized,
    pub description: Localized,
    pub kind: Kind,
    /// See [`Self::trigger`] for the default.
    pub trigger: Option<Trigger>,
    /// As it was typed.
    pub code: Option<String>,
    pub stackable: bool,
    pub priority: i32,
    pub tax_inclusive: bool,
    pub location_id: Option<String>,
    pub channels: Vec<String>,
    pub schedule: Schedule,
    pub limits: Limits,
    pub minimum: Minimum,
    /// `minimum.with_tax`, which is here because released programs write a `Minimum` out in full.
    pub minimum_with_tax: bool,
    pub eligibility_rules: Vec<Rule>,
    pub method: Method,
    /// The targets of the promotions that it goes with, though it is not stackable.
    pub combines_with: Vec<Target>,
    /// Promotions that share one of these names never go together.
    pub one_per_order: Vec<String>,
    /// Promotions that share this name never share a unit.
    pub one_per_unit: Option<String>,
    pub campaign_id: Option<PromotionId>,
    /// For the merchant's own books. It affects no price, and no shopper sees it.
    pub metadata: BTreeMap<String, String>,
    /// The share of customers who are kept from it, to see what it adds.
    pub holdout_percent: Option<i32>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Limits {
    pub total: Option<i32>,
    pub per_customer: Option<i32>,
    /// Makes `per_customer` start afresh, in the schedule's time zone.
    pub per_customer_period: Option<Period>,
    pub budget: Option<Decimal>,
    /// A campaign's, which has no method to hold it.
    pub currency: Option<Currency>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Minimum {
    pub amount: Option<Decimal>,
    pub quantity: Option<Decimal>,
    pub after_discounts: bool,
}

impl Definition {
    pub fn trigger(&self) -> Trigger {
        self.trigger.unwrap_or(if self.code.is_some() { Trigger::Code } else { Trigger::Automatic })
    }

    /// The currency of its amounts and its budget: its method's, or a campaign's own.
    pub fn currency(&self) -> Option<Currency> {
        self.method.currency.or(self.limits.currency)
    }

    pub fn folded_code(&self) -> Option<Code> {
        self.code.as_deref().and_then(Code::entered)
    }

    /// Each language's name in the form in which names must differ within a location.
    pub fn folded_names(&self) -> impl Iterator<Item = (&str, String)> {
        let key = |name| fold(&one_line(name)).chars().take(MAX_NAME_CHARS).collect();
        self.name.iter().map(move |(language, name)| (language, key(name)))
    }

    pub fn rules(&self, set: RuleSet) -> &[Rule] {
        match set {
            RuleSet::Eligibility => &self.eligibility_rules,
            RuleSet::Source => &self.method.source_rules,
            RuleSet::Target => &self.method.target_rules,
        }
    }

    pub fn rules_mut(&mut self, set: RuleSet) -> &mut Vec<Rule> {
        match set {
            RuleSet::Eligibility => &mut self.eligibility_rules,
            RuleSet::Source => &mut self.method.source_rules,
            RuleSet::Target => &mut self.method.target_rules,
        }
    }

    /// Visits every test however deep, in a bundle's parts too, with the field that holds it and
    /// whether it is tested on lines.
    pub fn each_test<'a>(&'a self, mut visit: impl FnMut(&'static str, &'a Rule, bool)) {
        let sets = RuleSet::ALL
            .iter()
            .map(|set| (set.field(), self.rules(*set), *set != RuleSet::Eligibility));
        let parts = self.method.parts.iter().map(|part| ("method.parts", &part.rules[..], true));
        for (field, rules, on_lines) in sets.chain(parts) {
            for rule in rules {
                rule.each_test_on(on_lines, &mut |test, on_lines| visit(field, test, on_lines));
            }
        }
    }

    pub(super) fn all_rules_mut(&mut self) -> impl Iterator<Item = &mut Rule> {
        let Method { source_rules, target_rules, .. } = &mut self.method;
        self.eligibility_rules.iter_mut().chain(source_rules).chain(target_rules)
    }

    /// Writes out the defaults, so that a later edit of one field cannot flip another: a
    /// promotion that loses its code must not turn automatic.
    pub(super) fn normalize(&mut self) {
        self.code = self.code.as_deref().map(|code| code.trim().to_owned());
        self.trigger = Some(self.trigger());
        self.method.set_method_type(self.method.method_type());
        self.method.allocation = self.method.allocation(self.kind);
        self.schedule.starts_at = self.schedule.starts_at.map(to_microsecond);
        self.schedule.ends_at = self.schedule.ends_at.map(to_microsecond);
        self.all_rules_mut().for_each(Rule::trim_attributes);
        self.method
            .parts
            .iter_mut()
            .flat_map(|part| &mut part.rules)
            .for_each(Rule::trim_attributes);
    }

    /// Gives new rules their ids, and puts each set in its order of display.
    pub(super) fn settle_rules(&mut self, mut new_id: impl FnMut() -> RuleId) {
        self.all_rules_mut().for_each(|rule| rule.id = Some(rule.id.unwrap_or_else(&mut new_id)));
        for set in RuleSet::ALL {
            self.rules_mut(*set).sort_by_key(|rule| Reverse(rule.priority));
        }
    }
}
