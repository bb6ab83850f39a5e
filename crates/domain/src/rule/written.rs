//! A rule as its merchant wrote it.

use std::fmt::{self, Display};

use super::{BuiltIn, DataType, Operator, Raw};
use crate::json::{Json, json_as_object};
use crate::text::Excerpt;
use crate::{Invalid, Named, RuleId, named_enum};

pub const MAX_RULES: usize = 100;
pub const MAX_VALUES: usize = 10_000;

named_enum! {
    /// Which of a promotion's three sets a rule belongs to.
    pub enum RuleSet {
        Eligibility = "ELIGIBILITY",
        Source = "SOURCE",
        Target = "TARGET",
    }
}

impl RuleSet {
    /// The set's path in a promotion.
    pub fn field(self) -> &'static str {
        match self {
            Self::Eligibility => "eligibility_rules",
            Self::Source => "method.source_rules",
            Self::Target => "method.target_rules",
        }
    }
}

/// A rule as it was written. Stored ones have every part; an entry of an update may not.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rule {
    pub id: Option<RuleId>,
    pub attribute: String,
    pub operator: Option<Operator>,
    pub data_type: Option<DataType>,
    pub values: Vec<String>,
    pub priority: i32,
}

json_as_object!(Rule { id, attribute, operator, data_type, values, priority });

impl Rule {
    /// The parts that are set, spelt as in the API.
    pub fn to_json(&self) -> serde_json::Value {
        Json::to_json(self)
    }

    /// Refuses a name that this release does not know.
    pub fn from_json(json: &serde_json::Value) -> Result<Self, Invalid> {
        Json::from_json(json)
    }

    /// In an update, an id alone asks for that rule's removal.
    pub fn removal(id: RuleId) -> Self {
        Self { id: Some(id), ..Self::default() }
    }

    pub(crate) fn is_removal(&self) -> bool {
        self.id.is_some_and(|id| *self == Self::removal(id))
    }

    /// The type that its writer surely means: "over 50" is about numbers, and an id is text.
    pub fn likely_type(&self) -> DataType {
        use Operator::*;
        let all_read_as =
            |data_type| self.values.iter().all(|value| Raw::Text(value).read(data_type).is_some());
        match (BuiltIn::from_name(&self.attribute), self.operator) {
            (Some(fact), _) if fact.is_number() => DataType::Number,
            (_, Some(Gt | Gte | Lt | Lte | Between)) if all_read_as(DataType::Timestamp) => {
                DataType::Timestamp
            }
            (_, Some(Gt | Gte | Lt | Lte | Between)) => DataType::Number,
            (None, _) if !self.values.is_empty() && all_read_as(DataType::Boolean) => {
                DataType::Boolean
            }
            _ => DataType::Text,
        }
    }

    /// Whether the two say the same, whatever their ids.
    pub(crate) fn same_test(&self, other: &Self) -> bool {
        (&self.attribute, self.operator, self.data_type, &self.values, self.priority)
            == (&other.attribute, other.operator, other.data_type, &other.values, other.priority)
    }
}

/// `item.group_ids is one of "pizza", "pasta"`.
impl Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 20;
        write!(f, "{} is {}", self.attribute, self.operator.map_or("", Operator::phrase))?;
        let separator = if self.operator == Some(Operator::Between) { " and " } else { ", " };
        for (index, value) in self.values.iter().take(SHOWN).enumerate() {
            f.write_str(if index == 0 { " " } else { separator })?;
            match self.data_type {
                Some(DataType::Text) | None => Excerpt(value).fmt(f)?,
                Some(_) => f.write_str(value)?,
            }
        }
        match self.values.len().saturating_sub(SHOWN) {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}
