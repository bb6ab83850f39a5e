//! A checked rule, ready to be tested.

use std::borrow::Cow;

use foldhash::HashSet;

use super::{BuiltIn, DataType, Fact, Facts, MAX_VALUES, Operator, Raw, Rule, Value};
use crate::cart::Attributes;
use crate::id::normalize_customer;
use crate::text::{check_label, check_prose, fold, list, one_line};
use crate::{Faults, Invalid};

const FEW: usize = 8;
const MAX_VALUE_CHARS: usize = 1_000;

#[derive(Clone, Debug)]
pub(crate) struct Condition {
    pub fact: Fact,
    pub data_type: DataType,
    operator: Operator,
    /// As many as the operator takes, ascending.
    values: Box<[Value<'static>]>,
    /// The same again if they are many, since a hash finds one several times faster than a search.
    many: Option<Box<HashSet<Value<'static>>>>,
}

impl Condition {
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
        let mut values = Vec::with_capacity(rule.values.len());
        for (index, text) in rule.values.iter().enumerate() {
            let value = read_value(&fact, data_type, text);
            values.extend(faults.check(format_args!("values[{index}]"), value));
        }
        if operator == Operator::Between && !values.is_sorted() {
            faults.add("values", "must give the lower bound first");
        }
        if matches!(operator, Operator::In | Operator::NotIn) {
            values.sort_unstable();
            values.dedup();
        }
        let many = (values.len() > FEW).then(|| Box::new(values.iter().cloned().collect()));
        let condition = Self { fact, data_type, operator, values: values.into(), many };
        condition.check_type(&mut faults);
        faults.or(condition)
    }

    fn check_type(&self, faults: &mut Faults) {
        use Operator::*;
        if self.data_type == DataType::Boolean
            && matches!(self.operator, Gt | Gte | Lt | Lte | Between)
        {
            faults.add("operator", "cannot order true and false; use EQ or NE");
        }
        if matches!(self.fact, Fact::BuiltIn(fact) if fact.is_number())
            && matches!(self.data_type, DataType::Boolean | DataType::Timestamp)
            && !self.values.is_empty()
        {
            faults.add("data_type", format_args!("must be NUMBER for {}", self.fact.name()));
        }
    }

    pub(crate) fn holds(&self, facts: &Facts<'_>) -> bool {
        facts.effort.spend(1);
        let negated = matches!(self.operator, Operator::Ne | Operator::NotIn | Operator::NotExists);
        facts.any(&self.fact, |raw| self.matches(raw)) != negated
    }

    fn matches(&self, raw: Raw<'_>) -> bool {
        if self.values.is_empty() {
            return true;
        }
        let Some(value) = raw.read(self.data_type) else { return false };
        let values: &[Value<'_>] = &self.values;
        match (self.operator, values) {
            (Operator::Gt, [bound]) => value > *bound,
            (Operator::Gte, [bound]) => value >= *bound,
            (Operator::Lt, [bound]) => value < *bound,
            (Operator::Lte, [bound]) => value <= *bound,
            (Operator::Between, [low, high]) => *low <= value && value <= *high,
            _ => match self.many.as_deref() {
                Some::<&HashSet<Value<'_>>>(many) => many.contains(&value),
                None => values.contains(&value),
            },
        }
    }

    /// The values of which a cart must have one, if this is a test of equality.
    pub(crate) fn required_values(&self) -> Option<&[Value<'static>]> {
        matches!(self.operator, Operator::Eq | Operator::In).then_some(&self.values)
    }

    /// `customer.groupId to be one of "staff" or "vip"; this cart has "new"`.
    pub(crate) fn explain(&self, facts: &Facts<'_>) -> String {
        const SHOWN: usize = 3;
        let mut had = Vec::new();
        facts.any(&self.fact, |raw| {
            had.push(raw);
            had.len() == SHOWN
        });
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
        let had = if had.is_empty() { "none".to_owned() } else { list(had, "and") };
        let (name, phrase) = (one_line(self.fact.name()), self.operator.phrase());
        format!("{name} to be {phrase}{wanted}; this cart has {had}")
    }
}

fn check_count(operator: Operator, count: usize) -> Result<(), Invalid> {
    let (fits, wanted) = match operator {
        Operator::Exists | Operator::NotExists => (count == 0, "no value"),
        Operator::Between => (count == 2, "two values"),
        Operator::In | Operator::NotIn if count > MAX_VALUES => {
            return Err(Invalid::new(format!("has {count} values; the limit is {MAX_VALUES}")));
        }
        Operator::In | Operator::NotIn => (count > 0, "one or more values"),
        _ => (count == 1, "one value"),
    };
    if fits { Ok(()) } else { Err(Invalid::new(format!("{operator} takes {wanted}, not {count}"))) }
}

/// Reads a rule's value, normalised as the cart's side of the comparison is.
fn read_value(fact: &Fact, data_type: DataType, text: &str) -> Result<Value<'static>, Invalid> {
    check_prose(text, MAX_VALUE_CHARS)?;
    let text: Cow<'_, str> = match fact {
        Fact::BuiltIn(BuiltIn::OrderChannel | BuiltIn::OrderCurrency) => fold(text).into(),
        Fact::BuiltIn(BuiltIn::CustomerId) => normalize_customer(text).into(),
        _ => text.into(),
    };
    let wanted = match data_type {
        DataType::Text | DataType::Number => "is not a decimal number, such as 12.50",
        DataType::Boolean => "is not true or false",
        DataType::Timestamp => "is not a timestamp, such as 2026-06-01T12:00:00Z",
    };
    let value = Raw::Text(&text).read(data_type).map(Value::into_owned);
    value.ok_or_else(|| Invalid::value(&text, wanted))
}
