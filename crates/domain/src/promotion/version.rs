//! Finding the past versions that could touch a cart, without reading the others.
//!
//! A version is stored under keys, of which a cart must have one for it to matter. Unlike those of
//! the index in memory they last, so the way in which they are made must stay as it is.

use std::collections::BTreeSet;

use sha2::{Digest, Sha256};

use super::{Definition, Kind, Promotion, Trigger};
use crate::cart::{Attributes, Cart, Goods};
use crate::money::Currency;
use crate::rule::{BuiltIn, DataType, Operator, Raw, Rule, Value, fold_case};
use crate::{Code, Named};

/// A hash of a fact and one of its values.
pub type VersionKey = i64;

/// Every cart has it.
const ANY: VersionKey = 0;
/// A version that would need more is stored under [`ANY`].
const MAX_KEYS: usize = 500;
const KEYED: [BuiltIn; 6] = [
    BuiltIn::ItemProduct,
    BuiltIn::ItemVariant,
    BuiltIn::ItemGroups,
    BuiltIn::ShippingMethod,
    BuiltIn::OrderLocation,
    BuiltIn::CustomerId,
];

fn key(fact: &str, value: &str) -> VersionKey {
    let hash = Sha256::digest(format!("{fact}\0{}", fold_case(value.trim())));
    VersionKey::from_be_bytes(hash.first_chunk().copied().unwrap_or_default())
}

fn code_key(code: &Code) -> VersionKey {
    key("", code.loose().as_ref().unwrap_or(code).as_str())
}

/// Those of the rule that lets the fewest values through.
fn keys_of<'a>(rules: impl IntoIterator<Item = &'a Rule>) -> Option<Vec<VersionKey>> {
    let lists_texts = |rule: &&Rule| {
        matches!(rule.operator, Some(Operator::Eq | Operator::In))
            && rule.data_type.unwrap_or_else(|| rule.likely_type()) == DataType::Text
            && BuiltIn::from_name(&rule.attribute).is_none_or(|fact| KEYED.contains(&fact))
    };
    let rule = rules.into_iter().filter(lists_texts).min_by_key(|rule| rule.values.len())?;
    let keys = rule.values.iter().map(|value| key(&rule.attribute, value));
    (rule.values.len() <= MAX_KEYS).then(|| keys.collect())
}

impl Definition {
    /// One with only single-use codes has none, since such a code names its promotion.
    pub fn version_keys(&self) -> BTreeSet<VersionKey> {
        if self.trigger() == Trigger::Code {
            return self.folded_code().iter().map(code_key).collect();
        }
        let location =
            || Some(vec![key(BuiltIn::OrderLocation.name(), self.location_id.as_ref()?)]);
        let is_of_customer = |rule: &&Rule| rule.attribute == BuiltIn::CustomerId.name();
        let of_customers = || keys_of(self.eligibility_rules.iter().filter(is_of_customer));
        let keys = of_customers()
            .or_else(|| self.keys_of_lines())
            .or_else(|| keys_of(&self.eligibility_rules));
        keys.or_else(location).unwrap_or_else(|| vec![ANY]).into_iter().collect()
    }

    /// Of every part that a line can play, since a shelf shows a deal beside each of them.
    fn keys_of_lines(&self) -> Option<Vec<VersionKey>> {
        let method = &self.method;
        let roles: Vec<&[Rule]> = match self.kind {
            Kind::Campaign => return None,
            Kind::Bundle => method.parts.iter().map(|part| &part.rules[..]).collect(),
            Kind::BuyGet if method.target_rules.is_empty() => return None,
            Kind::BuyGet => vec![&method.target_rules, &method.source_rules],
            _ => vec![&method.target_rules],
        };
        let keys = roles.into_iter().map(keys_of).collect::<Option<Vec<_>>>()?.concat();
        (1..=MAX_KEYS).contains(&keys.len()).then_some(keys)
    }
}

pub fn version_keys_of(cart: &Cart) -> BTreeSet<VersionKey> {
    let mut keys: BTreeSet<_> = cart.codes().iter().map(code_key).chain([ANY]).collect();
    let mut facts = vec![(BuiltIn::OrderLocation, cart.location_id())];
    facts.extend(cart.customer_id().map(|id| (BuiltIn::CustomerId, id.as_str())));
    add_attributes(cart.attributes(), &mut keys);
    for line in cart.lines() {
        add_attributes(&line.attributes, &mut keys);
        match &line.goods {
            Goods::Item { product_id, variant_id, group_ids } => {
                facts.push((BuiltIn::ItemProduct, product_id));
                facts.push((BuiltIn::ItemVariant, variant_id));
                facts.extend(group_ids.iter().map(|id| (BuiltIn::ItemGroups, id.as_str())));
            }
            Goods::Shipping { method } => facts.push((BuiltIn::ShippingMethod, method)),
        }
    }
    let known = facts.into_iter().filter(|(_, value)| !value.is_empty());
    keys.extend(known.map(|(fact, value)| key(fact.name(), value)));
    keys
}

fn add_attributes(attributes: &Attributes, keys: &mut BTreeSet<VersionKey>) {
    for (name, values) in attributes.iter() {
        for value in values {
            if let Some(Value::Text(text)) = Raw::from(value).read(DataType::Text) {
                keys.insert(key(name, &text));
            }
        }
    }
}

impl Promotion {
    /// A past version under the limits that hold now, for a cart in this currency.
    pub(crate) fn with_limits_of(&self, today: &Self, currency: Currency) -> Self {
        let (mut next, limits) = (self.clone(), &today.definition.limits);
        let then = &mut next.definition;
        then.limits.total = limits.total;
        then.limits.per_customer = limits.per_customer;
        then.limits.per_customer_period = limits.per_customer_period;
        // A budget counts only the orders in its own currency.
        then.limits.budget = limits.budget.filter(|_| {
            today.definition.currency() == Some(currency)
                && then.currency().is_none_or(|own| own == currency)
        });
        if then.limits.budget.is_some() && then.kind == Kind::Campaign {
            then.limits.currency = Some(currency);
        } else if then.limits.budget.is_some() {
            then.method.currency = Some(currency);
        }
        next
    }
}
