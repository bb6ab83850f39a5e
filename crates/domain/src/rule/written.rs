//! A rule as its merchant wrote it.

use std::collections::HashSet;

use super::{BuiltIn, DataType, Junction, Operator, Raw};
use crate::json::{Json, json_as_object};
use crate::{Invalid, Named, RuleId, named_enum};

/// How many of a rule's values its description shows.
pub(super) const SHOWN: usize = 20;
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

/// A rule as it was written: a test of one attribute, or else one group of other rules.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rule {
    pub id: Option<RuleId>,
    pub attribute: String,
    pub operator: Option<Operator>,
    pub data_type: Option<DataType>,
    pub values: Vec<String>,
    pub priority: i32,
    /// Compares text after NFKC and upper-casing.
    pub ignore_case: bool,
    /// Narrows `order.subtotal` or `order.quantity` to the lines that pass these.
    pub on_lines: Vec<Rule>,
    pub any_of: Vec<Rule>,
    pub all_of: Vec<Rule>,
    pub none_of: Vec<Rule>,
}

json_as_object!(Rule {
    id,
    attribute,
    operator,
    data_type,
    values,
    priority,
    ignore_case,
    on_lines,
    any_of,
    all_of,
    none_of
});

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
            (_, Some(operator)) if operator.searches_text() => DataType::Text,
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
            && (self.ignore_case, self.inner()) == (other.ignore_case, other.inner())
    }

    /// Whether it is one test, with nothing but an attribute, an operator and values.
    pub fn is_plain(&self) -> bool {
        !self.ignore_case && self.inner().iter().all(|rules| rules.is_empty())
    }

    fn inner(&self) -> [&[Self]; 4] {
        [&self.on_lines, &self.any_of, &self.all_of, &self.none_of]
    }

    /// A valid rule has at most one.
    pub(super) fn groups(&self) -> impl Iterator<Item = (Junction, &[Self])> {
        let groups = [&self.any_of[..], &self.all_of, &self.none_of];
        Junction::ALL.iter().copied().zip(groups).filter(|(_, rules)| !rules.is_empty())
    }

    /// Visits itself if it is a test, and every test inside it.
    pub(crate) fn each_test<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        self.each_test_on(false, &mut |test, _| visit(test));
    }

    /// The same, with whether each is tested on lines.
    pub(crate) fn each_test_on<'a>(
        &'a self,
        on_lines: bool,
        visit: &mut impl FnMut(&'a Self, bool),
    ) {
        if self.groups().next().is_none() {
            visit(self, on_lines);
        }
        self.on_lines.iter().for_each(|rule| rule.each_test_on(true, visit));
        self.groups()
            .flat_map(|(_, rules)| rules)
            .for_each(|rule| rule.each_test_on(on_lines, visit));
    }

    /// Its description, in which a long list begins with the values that are not `unchanged`.
    pub(crate) fn describe_change(&self, unchanged: &HashSet<(&str, &str)>) -> String {
        let mut shown = self.clone();
        shown.move_to_end(unchanged);
        shown.to_string()
    }

    fn move_to_end(&mut self, values: &HashSet<(&str, &str)>) {
        if self.values.len() > SHOWN {
            self.values.sort_by_cached_key(|value| values.contains(&(&self.attribute, value)));
        }
        let inner = [&mut self.on_lines, &mut self.any_of, &mut self.all_of, &mut self.none_of];
        inner.into_iter().flatten().for_each(|rule| rule.move_to_end(values));
    }

    pub(crate) fn trim_attributes(&mut self) {
        self.attribute = self.attribute.trim().to_owned();
        let inner = [&mut self.on_lines, &mut self.any_of, &mut self.all_of, &mut self.none_of];
        inner.into_iter().flatten().for_each(Self::trim_attributes);
    }
}
