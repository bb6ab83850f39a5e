use compact_str::CompactString;
use rust_decimal::Decimal;
use smallvec::SmallVec;

use crate::rule::BuiltIn;
use crate::text::check_prose;
use crate::{Faults, Invalid, Named};

/// One value of an attribute, which a rule reads in its own type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AttributeValue {
    Text(CompactString),
    Number(Decimal),
    Boolean(bool),
    /// An object or a null inside a list: it exists, and equals nothing.
    Opaque,
}

type Values = SmallVec<[AttributeValue; 1]>;

/// The caller's own facts about a cart or a line, by dotted name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Attributes(Vec<(CompactString, Values)>);

impl Attributes {
    pub(crate) const MAX_COUNT: usize = 200;
    pub const MAX_DEPTH: usize = 8;
    pub(crate) const MAX_NAME_CHARS: usize = 256;

    /// Adds one attribute; a scalar is a list of one.
    pub fn insert(
        &mut self,
        name: &str,
        values: impl IntoIterator<Item = AttributeValue>,
    ) -> Result<(), Faults> {
        let refuse = |cause: Invalid| Faults::one("", cause);
        if self.0.len() >= Self::MAX_COUNT {
            return Err(Faults::one("", format_args!("is over the limit of {}", Self::MAX_COUNT)));
        }
        check_prose(name, Self::MAX_NAME_CHARS)
            .map_err(|cause| refuse(Invalid::value(name, cause)))?;
        if let Some(fact) = BuiltIn::from_name(name) {
            return Err(Faults::one(name, format_args!("is built in; {}", fact.source())));
        }
        match self.position(name) {
            Ok(_) => Err(Faults::one(name, "is given twice, nested and with dots")),
            Err(at) => {
                self.0.insert(at, (name.into(), values.into_iter().collect()));
                Ok(())
            }
        }
    }

    pub(crate) fn get(&self, name: &str) -> Option<&[AttributeValue]> {
        // Among a few, comparing lengths rules out more than comparing in order does.
        let at = match self.0.len() {
            ..=8 => self.0.iter().position(|(known, _)| known.as_str() == name),
            _ => self.position(name).ok(),
        };
        at.map(|at| self.0[at].1.as_slice())
    }

    /// By ascending name.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &[AttributeValue])> {
        self.0.iter().map(|(name, values)| (name.as_str(), values.as_slice()))
    }

    fn position(&self, name: &str) -> Result<usize, usize> {
        self.0.binary_search_by(|(known, _)| known.as_str().cmp(name))
    }
}
