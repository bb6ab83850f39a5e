//! A promotion's three sets of rules.

use std::collections::HashSet;

use super::check::Check;
use crate::promotion::{Definition, Target};
use crate::rule::{Condition, Rule, RuleSet, Subject, check_size};
use crate::{Faults, Named};

impl Definition {
    /// Compiles one rule of a set. The paths of the faults start at the rule.
    pub(crate) fn condition(&self, set: RuleSet, rule: &Rule) -> Result<Condition, Faults> {
        let subject = match (set, self.method.target) {
            (RuleSet::Eligibility, _) => Subject::Cart,
            (RuleSet::Target, Some(Target::Shipping)) => Subject::Shipping,
            (RuleSet::Target, None) => Subject::AnyLine,
            (RuleSet::Source | RuleSet::Target, _) => Subject::Item,
        };
        Condition::compile(rule, subject)
    }
}

impl Check<'_> {
    pub(super) fn rule_ids(&mut self) {
        let mut seen = HashSet::new();
        for set in RuleSet::ALL {
            for (index, rule) in self.definition.rules(*set).iter().enumerate() {
                if rule.id.is_some_and(|id| !seen.insert(id)) {
                    self.faults.add(format_args!("{}[{index}].id", set.field()), "is repeated");
                }
            }
        }
    }

    pub(super) fn conditions(&mut self, set: RuleSet) -> Box<[Condition]> {
        let (field, rules) = (set.field(), self.definition.rules(set));
        if self.faults.check(field, check_size(rules)).is_none() {
            return Box::default();
        }
        let compile = |(index, rule)| {
            let condition = self.definition.condition(set, rule);
            condition
                .map_err(|faults| self.faults.nest(format_args!("{field}[{index}]"), faults))
                .ok()
        };
        rules.iter().enumerate().filter_map(compile).collect()
    }
}
