//! A promotion as its merchant wrote it.

use std::cmp::Reverse;

use rust_decimal::Decimal;

use super::{Kind, Method, Period, Schedule};
use crate::rule::{Rule, RuleSet};
use crate::text::{Localized, fold, one_line};
use crate::time::to_microsecond;
use crate::{Code, Named, RuleId, named_enum};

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
    pub eligibility_rules: Vec<Rule>,
    pub method: Method,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Limits {
    pub total: Option<i32>,
    pub per_customer: Option<i32>,
    /// Makes `per_customer` start afresh, in the schedule's time zone.
    pub per_customer_period: Option<Period>,
    pub budget: Option<Decimal>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Minimum {
    pub amount: Option<Decimal>,
    pub quantity: Option<Decimal>,
    pub after_discounts: bool,
}

/// "Take 10% off with welcome10!" becomes "Take 10% off with •••!".
fn without(text: &str, code: &Code) -> String {
    let (mut kept, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next() {
        let ends = rest.char_indices().map(|(at, c)| at + c.len_utf8()).take(2 * Code::MAX_CHARS);
        let mut leading = ends.map(|end| (end, fold(&rest[..end]))).take_while(|(_, start)| {
            !first.is_whitespace() && code.as_str().starts_with(start.as_str())
        });
        let end = leading.find(|(_, start)| start == code.as_str()).map(|(end, _)| end);
        kept.push_str(end.map_or(&rest[..first.len_utf8()], |_| "•••"));
        rest = &rest[end.unwrap_or(first.len_utf8())..];
    }
    kept
}

impl Definition {
    pub fn trigger(&self) -> Trigger {
        self.trigger.unwrap_or(if self.code.is_some() { Trigger::Code } else { Trigger::Automatic })
    }

    pub fn folded_code(&self) -> Option<Code> {
        self.code.as_deref().and_then(Code::entered)
    }

    /// Each language's name in the form in which names must differ within a location.
    pub fn folded_names(&self) -> impl Iterator<Item = (&str, String)> {
        let key = |name| fold(&one_line(name)).chars().take(MAX_NAME_CHARS).collect();
        self.name.iter().map(move |(language, name)| (language, key(name)))
    }

    /// What may be shown to anyone: no code, not even in its texts, and no rule about people.
    pub fn for_shoppers(&self) -> Self {
        let code = self.folded_code();
        let hide = |texts: &Localized| match &code {
            Some(code) => {
                texts.iter().map(|(language, text)| (language, without(text, code))).collect()
            }
            None => texts.clone(),
        };
        let mut method = self.method.clone();
        for rules in [&mut method.source_rules, &mut method.target_rules] {
            rules.retain(|rule| {
                ["item.", "product.", "shipping."].iter().any(|p| rule.attribute.starts_with(p))
            });
        }
        let (name, description) = (hide(&self.name), hide(&self.description));
        Self {
            name,
            description,
            code: None,
            eligibility_rules: Vec::new(),
            method,
            ..self.clone()
        }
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

    pub(super) fn all_rules_mut(&mut self) -> impl Iterator<Item = &mut Rule> {
        let Method { source_rules, target_rules, .. } = &mut self.method;
        self.eligibility_rules.iter_mut().chain(source_rules).chain(target_rules)
    }

    /// Writes out the defaults, so that a later edit of one field cannot flip another: a
    /// promotion that loses its code must not turn automatic.
    pub(super) fn normalize(&mut self) {
        self.code = self.code.as_deref().map(|code| code.trim().to_owned());
        self.trigger = Some(self.trigger());
        self.method.allocation = self.method.allocation(self.kind);
        self.schedule.starts_at = self.schedule.starts_at.map(to_microsecond);
        self.schedule.ends_at = self.schedule.ends_at.map(to_microsecond);
        self.all_rules_mut().for_each(|rule| rule.attribute = rule.attribute.trim().to_owned());
    }

    /// Gives new rules their ids, and puts each set in its order of display.
    pub(super) fn settle_rules(&mut self, mut new_id: impl FnMut() -> RuleId) {
        self.all_rules_mut().for_each(|rule| rule.id = Some(rule.id.unwrap_or_else(&mut new_id)));
        for set in RuleSet::ALL {
            self.rules_mut(*set).sort_by_key(|rule| Reverse(rule.priority));
        }
    }
}
