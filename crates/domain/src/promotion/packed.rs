//! A definition in little memory, for when it is seldom needed whole.

use serde_json::{Map, Value};

use super::Definition;
use crate::Named;
use crate::json::Json;
use crate::rule::RuleSet;

/// Without its eligibility rules, which are never shown.
#[derive(Clone, Debug)]
pub(crate) struct Packed(Box<[u8]>);

fn sets() -> impl Iterator<Item = RuleSet> {
    RuleSet::ALL.iter().copied().filter(|set| *set != RuleSet::Eligibility)
}

impl Packed {
    pub(crate) fn new(definition: &Definition) -> Self {
        let mut fields = definition.fields_to_json(|_| true);
        for set in sets().filter(|set| !definition.rules(*set).is_empty()) {
            fields.insert(
                set.field().into(),
                definition.rules(set).iter().map(Json::to_json).collect(),
            );
        }
        Self(serde_json::to_vec(&fields).unwrap_or_default().into())
    }

    pub(crate) fn bytes(&self) -> usize {
        self.0.len()
    }

    /// None only if a field could not be read as it was written.
    pub(crate) fn unpack(&self) -> Option<Definition> {
        let mut definition = Definition::default();
        for (path, json) in serde_json::from_slice::<Map<String, Value>>(&self.0).ok()? {
            match sets().find(|set| set.field() == path) {
                Some(set) => *definition.rules_mut(set) = Json::from_json(&json).ok()?,
                None => definition.set_from_json(&path, &json).ok()?,
            }
        }
        Some(definition)
    }
}
