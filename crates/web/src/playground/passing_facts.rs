//! Facts that would pass some rules. It is a good guess, not a proof: rules can contradict each other.

use std::collections::BTreeMap;

use haggle_domain::Named;
use haggle_domain::rule::{BuiltIn, DataType, Operator, Rule};
use jiff::{SignedDuration, Timestamp};
use rust_decimal::Decimal;

use super::cart_form::attribute_line;

#[derive(Default)]
pub(super) struct PassingFacts<'a> {
    /// By attribute.
    facts: BTreeMap<&'a str, Vec<String>>,
    /// The `on_lines` rules that ask for something to be in the cart, and how much.
    pub contents: Vec<(&'a Rule, Decimal)>,
}

impl<'a> PassingFacts<'a> {
    pub(super) fn of(rules: impl IntoIterator<Item = &'a Rule>) -> Self {
        let mut passing = Self::default();
        rules.into_iter().for_each(|rule| passing.add(rule, true));
        passing
    }

    /// A fact that is absent fails every test but a negated one, so only passing takes any doing.
    fn add(&mut self, rule: &'a Rule, holds: bool) {
        let (any, all) = if holds { (1, usize::MAX) } else { (usize::MAX, 1) };
        rule.any_of.iter().take(any).for_each(|rule| self.add(rule, holds));
        rule.all_of.iter().take(all).for_each(|rule| self.add(rule, holds));
        rule.none_of.iter().take(all).for_each(|rule| self.add(rule, !holds));
        let is_negated =
            matches!(rule.operator, Some(Operator::Ne | Operator::NotIn | Operator::NotExists));
        if rule.operator.is_none() || is_negated == holds {
            return;
        }
        let value = matching_value(rule);
        let is_ceiling = matches!(rule.operator, Some(Operator::Lt | Operator::Lte));
        let is_of_contents = matches!(
            BuiltIn::from_name(&rule.attribute),
            Some(BuiltIn::OrderSubtotal | BuiltIn::OrderQuantity)
        );
        match value.parse::<Decimal>() {
            _ if !is_of_contents => self.facts.entry(&rule.attribute).or_default().push(value),
            Ok(wanted) if !is_ceiling && wanted > Decimal::ZERO => {
                self.contents.push((rule, wanted))
            }
            _ => {}
        }
    }

    pub(super) fn all(&self, fact: BuiltIn) -> &[String] {
        self.facts.get(fact.name()).map_or(&[], Vec::as_slice)
    }

    pub(super) fn one(&self, fact: BuiltIn) -> Option<&str> {
        self.all(fact).first().map(String::as_str)
    }

    pub(super) fn number(&self, fact: BuiltIn) -> Option<Decimal> {
        self.one(fact)?.parse().ok()
    }

    /// The merchant's own, as the form spells them.
    pub(super) fn attributes(&self) -> String {
        let custom = self.facts.iter().filter(|(name, _)| BuiltIn::from_name(name).is_none());
        custom.map(|(name, values)| attribute_line(name, values)).collect()
    }
}

/// One that the test matches, leaving its negation aside.
fn matching_value(rule: &Rule) -> String {
    let first = rule.values.first().map_or("1", String::as_str);
    let step: i8 = match rule.operator {
        Some(Operator::Gt) => 1,
        Some(Operator::Lt) => -1,
        _ => return first.into(),
    };
    let moved = match rule.data_type {
        Some(DataType::Number) => first
            .parse::<Decimal>()
            .ok()
            .map(|number| number.saturating_add(step.into()).to_string()),
        Some(DataType::Timestamp) => first
            .parse::<Timestamp>()
            .or_else(|_| format!("{first}T00:00:00Z").parse())
            .ok()
            .and_then(|at| at.checked_add(SignedDuration::from_hours(step.into())).ok())
            .map(|at| at.to_string()),
        _ => Some(if step > 0 { format!("{first}z") } else { "!".into() }),
    };
    moved.unwrap_or_else(|| first.into())
}
