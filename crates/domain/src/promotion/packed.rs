//! A definition as JSON: to be stored, or to take little memory when it is seldom needed whole.

use serde_json::{Map, Value};

use super::Definition;
use crate::json::Json;
use crate::rule::RuleSet;
use crate::{Invalid, Named};

impl Definition {
    /// The fields and rule sets that are set, by path.
    pub fn to_json(&self) -> Map<String, Value> {
        self.json_with(|_| true)
    }

    /// Refuses a path or a value that this release does not know.
    pub fn from_json(fields: &Map<String, Value>) -> Result<Self, Invalid> {
        let mut definition = Self::default();
        for (path, json) in fields {
            match RuleSet::ALL.iter().find(|set| set.field() == path) {
                Some(set) => *definition.rules_mut(*set) = Json::from_json(json)?,
                None => definition.set_from_json(path, json)?,
            }
        }
        Ok(definition)
    }

    fn json_with(&self, wanted: impl Fn(RuleSet) -> bool) -> Map<String, Value> {
        let mut fields = self.fields_to_json(|_| true);
        for &set in RuleSet::ALL.iter().filter(|set| wanted(**set) && !self.rules(**set).is_empty())
        {
            fields.insert(set.field().into(), self.rules(set).iter().map(Json::to_json).collect());
        }
        fields
    }
}

/// Without its eligibility rules and metadata, which are never shown.
#[derive(Clone, Debug)]
pub(crate) struct Packed(Box<[u8]>);

impl Packed {
    pub(crate) fn new(definition: &Definition) -> Self {
        let mut fields = definition.json_with(|set| set != RuleSet::Eligibility);
        fields.remove("metadata");
        Self(serde_json::to_vec(&fields).unwrap_or_default().into())
    }

    pub(crate) fn bytes(&self) -> usize {
        self.0.len()
    }

    /// None only if a field could not be read as it was written.
    pub(crate) fn unpack(&self) -> Option<Definition> {
        Definition::from_json(&serde_json::from_slice(&self.0).ok()?).ok()
    }
}
