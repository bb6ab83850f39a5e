//! A checked test of one fact.

use std::borrow::Cow;

use compact_str::{CompactString, ToCompactString};
use foldhash::HashSet;
use smallvec::SmallVec;

use super::value::fold_case;
use super::{BuiltIn, DataType, Fact, Facts, MAX_VALUES, Operator, Raw, Reading, Rule, Value};
use crate::cart::Attributes;
use crate::effort::Effort;
use crate::id::normalize_customer;
use crate::text::{check_label, check_prose, fold, list};
use crate::{Cause, Faults, Invalid, Named};

/// How many values a message lists.
pub(super) const SHOWN: usize = 3;
const FEW: usize = 8;
const MAX_VALUE_CHARS: usize = 1_000;

#[derive(Clone, Debug)]
pub(crate) struct Comparison {
    pub fact: Fact,
    pub reading: Reading,
    operator: Operator,
    /// If it asks whether exact text is among its values, those.
    texts: Option<Texts>,
    /// As many as the operator takes, ascending.
    values: Box<[Value<'static>]>,
    /// The same again if they are many and not `texts`, since a hash finds one several times faster than a search.
    many: Option<Box<HashSet<Value<'static>>>>,
    /// Kept only with `ignore_case`, which folds `values`.
    as_written: Option<Box<[CompactString]>>,
}

#[derive(Clone, Debug)]
enum Texts {
    /// One is read with no pointer to follow.
    Few(SmallVec<[CompactString; 1]>),
    Many(Box<HashSet<CompactString>>),
}

impl Texts {
    fn of(values: &[Value<'_>]) -> Self {
        let texts = values.iter().filter_map(text_of);
        if values.len() > FEW {
            Self::Many(Box::new(texts.collect()))
        } else {
            Self::Few(texts.collect())
        }
    }
}

impl Comparison {
    /// The paths of the faults start at the rule.
    pub(crate) fn compile(rule: &Rule) -> Result<Self, Faults> {
        let mut faults = Faults::default();
        faults.check("attribute", check_label(&rule.attribute, Attributes::MAX_NAME_CHARS));
        if let Some(meant) = BuiltIn::misspelt_as(&rule.attribute) {
            faults.add(
                "attribute",
                Invalid::value(&rule.attribute, format_args!("is not built in; write {meant}")),
            );
        }
        let missing = || Invalid::new("is required");
        let operator = faults.check("operator", rule.operator.ok_or_else(missing));
        let data_type = faults.check("data_type", rule.data_type.ok_or_else(missing));
        let counted = operator
            .and_then(|operator| faults.check("values", check_count(operator, rule.values.len())));
        let (Some(operator), Some(data_type), Some(())) = (operator, data_type, counted) else {
            return Err(faults);
        };

        let fact = Fact::named(&rule.attribute);
        let reading = Reading { data_type, ignore_case: rule.ignore_case };
        let mut values = Vec::with_capacity(rule.values.len());
        for (index, text) in rule.values.iter().enumerate() {
            let value = match read_value(&fact, reading, text) {
                Ok(Value::Text(part)) if part.is_empty() && operator.searches_text() => {
                    Err(Invalid::new("must not be empty, or every text would match"))
                }
                value => value,
            };
            values.extend(faults.check(format_args!("values[{index}]"), value));
        }
        if operator == Operator::Between && !values.is_sorted() {
            faults.add("values", "must give the lower bound first");
        }
        if matches!(operator, Operator::In | Operator::NotIn) {
            values.sort_unstable();
            values.dedup();
        }
        let is_among_texts = reading == Reading::EXACT_TEXT
            && matches!(operator, Operator::Eq | Operator::Ne | Operator::In | Operator::NotIn);
        let texts = is_among_texts.then(|| Texts::of(&values));
        let many = (values.len() > FEW && !is_among_texts && !operator.searches_text())
            .then(|| Box::new(values.iter().cloned().collect()));
        let as_written = rule.ignore_case.then(|| rule.values.iter().map(Into::into).collect());
        let comparison =
            Self { fact, reading, operator, texts, values: values.into(), many, as_written };
        comparison.check_type(&mut faults);
        faults.or(comparison)
    }

    fn check_type(&self, faults: &mut Faults) {
        use Operator::*;
        let Reading { data_type, ignore_case } = self.reading;
        if data_type != DataType::Text && self.operator.searches_text() {
            faults.note("data_type", Cause::MustBeText(self.operator.name()));
        }
        if ignore_case
            && (data_type != DataType::Text || matches!(self.operator, Exists | NotExists))
        {
            faults.note("ignore_case", Cause::OnlyForText);
        }
        if data_type == DataType::Boolean && matches!(self.operator, Gt | Gte | Lt | Lte | Between)
        {
            faults.add("operator", "cannot order true and false; use EQ or NE");
        }
        if matches!(self.fact, Fact::BuiltIn(fact) if fact.is_number())
            && matches!(data_type, DataType::Boolean | DataType::Timestamp)
            && !self.values.is_empty()
        {
            faults.add("data_type", format_args!("must be NUMBER for {}", self.fact.name()));
        }
    }

    pub(crate) fn holds(&self, facts: &Facts<'_>) -> bool {
        facts.effort.spend(1);
        facts.any(
            &self.fact,
            #[inline(always)]
            |raw| self.matches(raw, facts.effort),
        ) != self.is_negated()
    }

    /// Tests a value that stands in for the fact's own.
    pub(super) fn holds_for(&self, raw: Raw<'_>, effort: &Effort) -> bool {
        self.matches(raw, effort) != self.is_negated()
    }

    fn is_negated(&self) -> bool {
        matches!(self.operator, Operator::Ne | Operator::NotIn | Operator::NotExists)
    }

    /// See [`crate::pricing::Listing::fetch`].
    #[inline]
    pub(super) fn fetch(&self) {
        std::hint::black_box((
            self.operator,
            matches!(&self.texts, Some(Texts::Few(few)) if few.len() == 1),
            matches!(self.fact, Fact::BuiltIn(_)),
        ));
    }

    /// About how many steps it takes.
    pub(super) fn weight(&self) -> usize {
        if self.operator.searches_text() { 2 + self.values.len() } else { 2 }
    }

    /// Nearly every rule asks whether an id is one of some, which needs no conversion.
    #[inline(always)]
    fn matches(&self, raw: Raw<'_>, effort: &Effort) -> bool {
        match (raw, &self.texts) {
            (Raw::Text(text), Some(Texts::Few(few))) => few.iter().any(|listed| listed == text),
            (Raw::Text(text), Some(Texts::Many(many))) => many.contains(text),
            _ => self.matches_once_read(raw, effort),
        }
    }

    #[inline(never)]
    fn matches_once_read(&self, raw: Raw<'_>, effort: &Effort) -> bool {
        if self.values.is_empty() {
            return true;
        }
        let Some(value) = self.reading.of(raw, effort) else { return false };
        let values: &[Value<'_>] = &self.values;
        match (self.operator, values) {
            (Operator::Gt, [bound]) => value > *bound,
            (Operator::Gte, [bound]) => value >= *bound,
            (Operator::Lt, [bound]) => value < *bound,
            (Operator::Lte, [bound]) => value <= *bound,
            (Operator::Between, [low, high]) => *low <= value && value <= *high,
            (operator, _) if operator.searches_text() => self.finds_a_part(&value, effort),
            _ => match (&value, &self.texts, self.many.as_deref()) {
                (Value::Text(text), Some(Texts::Many(many)), _) => many.contains(&**text),
                (.., Some::<&HashSet<Value<'_>>>(many)) => many.contains(&value),
                _ => values.contains(&value),
            },
        }
    }

    #[inline(never)]
    fn finds_a_part(&self, value: &Value<'_>, effort: &Effort) -> bool {
        let Value::Text(text) = value else { return false };
        let is_found = |part: &Value<'_>| match (self.operator, part) {
            (Operator::StartsWith, Value::Text(part)) => text.starts_with(&**part),
            (Operator::EndsWith, Value::Text(part)) => text.ends_with(&**part),
            (_, Value::Text(part)) => text.contains(&**part),
            _ => false,
        };
        effort.spend(self.values.len().saturating_mul(1 + text.len() / 32))
            && self.values.iter().any(is_found)
    }

    /// The values of which a cart must have one, if this is a test of equality.
    pub(crate) fn required_values(&self) -> Option<&[Value<'static>]> {
        matches!(self.operator, Operator::Eq | Operator::In).then_some(&self.values)
    }

    /// The same, as a checkout would know them.
    pub(crate) fn required_as_written(&self) -> impl Iterator<Item = CompactString> {
        let written = |(at, value): (usize, &Value<'_>)| match (&self.as_written, value) {
            (Some(written), _) => written[at].clone(),
            (None, Value::Text(text)) => text.as_ref().into(),
            (None, other) => other.to_compact_string(),
        };
        self.required_values().unwrap_or_default().iter().enumerate().map(written)
    }

    /// `one of "staff" or "vip"`.
    pub(super) fn wanted(&self) -> String {
        // A shopper reads this, and must not learn who the other customers are.
        let names_people = matches!(self.fact, Fact::BuiltIn(BuiltIn::CustomerId))
            || self
                .values
                .iter()
                .any(|value| matches!(value, Value::Text(text) if text.contains('@')));
        let wanted = match self.operator {
            _ if self.values.is_empty() => String::new(),
            _ if names_people || self.values.len() > SHOWN => " the listed values".to_owned(),
            Operator::Between => format!(" {}", list(&self.values, "and")),
            _ => format!(" {}", list(&self.values, "or")),
        };
        format!("{}{wanted}", self.operator.phrase())
    }
}

fn text_of(value: &Value<'_>) -> Option<CompactString> {
    if let Value::Text(text) = value { Some(text.as_ref().into()) } else { None }
}

fn check_count(operator: Operator, count: usize) -> Result<(), Invalid> {
    let takes_many = matches!(operator, Operator::In | Operator::NotIn) || operator.searches_text();
    let (fits, wanted) = match operator {
        Operator::Exists | Operator::NotExists => (count == 0, "no value"),
        Operator::Between => (count == 2, "two values"),
        _ if takes_many && count > MAX_VALUES => {
            return Err(Invalid::new(format!("has {count} values; the limit is {MAX_VALUES}")));
        }
        _ if takes_many => (count > 0, "one or more values"),
        _ => (count == 1, "one value"),
    };
    if fits { Ok(()) } else { Err(Invalid::new(format!("{operator} takes {wanted}, not {count}"))) }
}

/// Reads a rule's value, normalised as the cart's side of the comparison is.
fn read_value(fact: &Fact, reading: Reading, text: &str) -> Result<Value<'static>, Invalid> {
    check_prose(text, MAX_VALUE_CHARS)?;
    let text: Cow<'_, str> = match fact {
        Fact::BuiltIn(BuiltIn::OrderChannel | BuiltIn::OrderCurrency) => fold(text).into(),
        Fact::BuiltIn(BuiltIn::CustomerId) => normalize_customer(text).into(),
        _ => text.into(),
    };
    let text = if reading.ignore_case { fold_case(&text).into() } else { text };
    let wanted = match reading.data_type {
        DataType::Text | DataType::Number => "is not a decimal number, such as 12.50",
        DataType::Boolean => "is not true or false",
        DataType::Timestamp => "is not a timestamp, such as 2026-06-01T12:00:00Z",
    };
    let value = Raw::Text(&text).read(reading.data_type).map(Value::into_owned);
    value.ok_or_else(|| Invalid::value(&text, wanted))
}
