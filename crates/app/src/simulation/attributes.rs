//! What the rules of a simulation ask of its orders.

use std::collections::BTreeMap;

use haggle_domain::Named;
use haggle_domain::promotion::Promotion;
use haggle_domain::rule::{BuiltIn, Rule};
use haggle_sheets::orders::WantedAttribute;

/// Every other column is an attribute, but only those that a rule reads are worth keeping.
pub(super) fn wanted(promotions: &[Promotion]) -> Vec<WantedAttribute> {
    let mut wanted = BTreeMap::new();
    let mut note = |_, rule: &Rule, on_lines: bool| {
        if BuiltIn::from_name(&rule.attribute).is_some() {
            return;
        }
        let (name, data_type) = (rule.attribute.clone(), rule.data_type);
        let unread =
            WantedAttribute { name: name.clone(), data_type, on_cart: false, on_lines: false };
        let attribute = wanted.entry(name).or_insert(unread);
        attribute.data_type = attribute.data_type.filter(|_| attribute.data_type == data_type);
        attribute.on_cart |= !on_lines;
        attribute.on_lines |= on_lines;
    };
    promotions.iter().for_each(|promotion| promotion.definition.each_test(&mut note));
    wanted.into_values().collect()
}
