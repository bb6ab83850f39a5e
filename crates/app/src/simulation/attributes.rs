//! What the rules of a simulation ask of its orders.

use std::collections::BTreeMap;

use haggle_domain::Named;
use haggle_domain::promotion::{Definition, Promotion};
use haggle_domain::rule::{BuiltIn, Rule, RuleSet};
use haggle_sheets::orders::WantedAttribute;

/// Every test however deep, in a bundle's parts too, and whether it is on lines.
pub(super) fn tests_of(definition: &Definition) -> Vec<(&Rule, bool)> {
    let sets =
        RuleSet::ALL.iter().map(|set| (definition.rules(*set), *set != RuleSet::Eligibility));
    let parts = definition.method.parts.iter().map(|part| (&part.rules[..], true));
    let (mut lists, mut tests): (Vec<(&[Rule], bool)>, _) =
        (sets.chain(parts).collect(), Vec::new());
    while let Some((rules, on_lines)) = lists.pop() {
        for rule in rules {
            tests.extend((!rule.attribute.is_empty()).then_some((rule, on_lines)));
            lists.push((&rule.on_lines, true));
            lists.extend(
                [&rule.any_of, &rule.all_of, &rule.none_of].map(|group| (&group[..], on_lines)),
            );
        }
    }
    tests
}

/// Every other column is an attribute, but only those that a rule reads are worth keeping.
pub(super) fn wanted(promotions: &[Promotion]) -> Vec<WantedAttribute> {
    let mut wanted = BTreeMap::new();
    let tests = promotions.iter().flat_map(|promotion| tests_of(&promotion.definition));
    for (rule, on_lines) in tests.filter(|(rule, _)| BuiltIn::from_name(&rule.attribute).is_none())
    {
        let (name, data_type) = (rule.attribute.clone(), rule.data_type);
        let unread =
            WantedAttribute { name: name.clone(), data_type, on_cart: false, on_lines: false };
        let attribute = wanted.entry(name).or_insert(unread);
        attribute.data_type = attribute.data_type.filter(|_| attribute.data_type == data_type);
        attribute.on_cart |= !on_lines;
        attribute.on_lines |= on_lines;
    }
    wanted.into_values().collect()
}
