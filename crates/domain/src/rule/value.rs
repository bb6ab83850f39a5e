//! Reading a fact in a rule's type.

use std::borrow::Cow;
use std::fmt::{self, Display};

use jiff::Timestamp;
use rust_decimal::Decimal;
use unicode_normalization::UnicodeNormalization;

use super::DataType;
use crate::cart::AttributeValue;
use crate::effort::Effort;
use crate::money::read_decimal;
use crate::text::Excerpt;
use crate::time::read_instant;

/// One value of a fact, as the cart holds it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Raw<'a> {
    Text(&'a str),
    Number(Decimal),
    Boolean(bool),
    Opaque,
}

/// A value in a rule's type. Only values of one type are ever compared.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Value<'a> {
    Text(Cow<'a, str>),
    Number(Decimal),
    Boolean(bool),
    Timestamp(Timestamp),
}

/// How a rule reads a fact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Reading {
    pub data_type: DataType,
    pub ignore_case: bool,
}

impl Reading {
    pub(crate) const EXACT_TEXT: Self = Self { data_type: DataType::Text, ignore_case: false };

    #[inline]
    pub(crate) fn of<'a>(self, raw: Raw<'a>, effort: &Effort) -> Option<Value<'a>> {
        match raw {
            Raw::Text(text) if self == Self::EXACT_TEXT => Some(Value::Text(text.into())),
            _ => self.converted(raw, effort),
        }
    }

    fn converted<'a>(self, raw: Raw<'a>, effort: &Effort) -> Option<Value<'a>> {
        match raw.read(self.data_type)? {
            Value::Text(text) if self.ignore_case => effort
                .spend(if text.is_ascii() { 2 + text.len() / 64 } else { 2 * text.len() })
                .then(|| Value::Text(fold_case(&text).into())),
            value => Some(value),
        }
    }
}

/// NFKC and upper case. Spaces stay, since a rule may look for a whole word.
pub(crate) fn fold_case(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_uppercase();
    }
    text.nfkc().flat_map(char::to_uppercase).collect()
}

impl<'a> Raw<'a> {
    /// `"12"` is a number, `12.0` is the text `12`, and `"TRUE"` is true.
    pub(crate) fn read(self, data_type: DataType) -> Option<Value<'a>> {
        Some(match (data_type, self) {
            (DataType::Text, Self::Text(text)) => Value::Text(text.into()),
            (DataType::Text, Self::Number(n)) => Value::Text(n.normalize().to_string().into()),
            (DataType::Text, Self::Boolean(flag)) => Value::Text(flag.to_string().into()),
            (DataType::Number, Self::Number(number)) => Value::Number(number),
            (DataType::Number, Self::Text(text)) => Value::Number(read_decimal(text).ok()?),
            (DataType::Boolean, Self::Boolean(flag)) => Value::Boolean(flag),
            (DataType::Boolean, Self::Text(text)) => Value::Boolean(read_boolean(text)?),
            (DataType::Timestamp, Self::Text(text)) => Value::Timestamp(read_instant(text)?),
            _ => return None,
        })
    }
}

fn read_boolean(text: &str) -> Option<bool> {
    let is = |word| text.len() < 16 && text.trim().eq_ignore_ascii_case(word);
    (is("true") || is("false")).then(|| is("true"))
}

impl<'a> From<&'a AttributeValue> for Raw<'a> {
    fn from(value: &'a AttributeValue) -> Self {
        match value {
            AttributeValue::Text(text) => Self::Text(text),
            AttributeValue::Number(number) => Self::Number(*number),
            AttributeValue::Boolean(flag) => Self::Boolean(*flag),
            AttributeValue::Opaque => Self::Opaque,
        }
    }
}

impl Value<'_> {
    pub(crate) fn into_owned(self) -> Value<'static> {
        match self {
            Self::Text(text) => Value::Text(text.into_owned().into()),
            Self::Number(number) => Value::Number(number),
            Self::Boolean(flag) => Value::Boolean(flag),
            Self::Timestamp(instant) => Value::Timestamp(instant),
        }
    }
}

impl Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => Excerpt(text).fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Boolean(flag) => flag.fmt(f),
            Self::Timestamp(instant) => instant.fmt(f),
        }
    }
}

impl Display for Raw<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => Excerpt(text).fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Boolean(flag) => flag.fmt(f),
            Self::Opaque => f.write_str("an object"),
        }
    }
}
