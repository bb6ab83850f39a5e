//! What is wrong with an input, field by field.

use std::fmt::{self, Display};
use std::str::FromStr;

use crate::cause::Cause;
use crate::excerpt::Excerpt;

/// Enough to mend any honest request, and little enough to fit gRPC's trailers.
const MAX_FAULTS: usize = 100;

/// Why one value was refused, worded to follow its field's name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Invalid(Box<Cause>);

impl Invalid {
    pub fn new(cause: impl Into<String>) -> Self {
        Self::of(Cause::Plain(cause.into()))
    }

    pub(crate) fn of(cause: Cause) -> Self {
        Self(Box::new(cause))
    }

    /// For example, `"abc" is not a decimal number`.
    pub fn value(text: &str, complaint: impl Display) -> Self {
        Self::new(format!("{} {complaint}", Excerpt(text)))
    }
}

/// One bad field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// A path, such as `lines[2].quantity`.
    pub field: String,
    pub cause: String,
}

/// Every bad field of an input, so that its sender can mend them all at once.
#[derive(Clone, Debug, Default, Eq, thiserror::Error)]
pub struct Faults(Vec<(Fault, Cause)>);

impl PartialEq for Faults {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Faults {
    pub fn one(field: impl Display, cause: impl Display) -> Self {
        Self::noting(field, Cause::Plain(cause.to_string()))
    }

    /// As [`Self::one`], and keeps the cause as data.
    pub fn noting(field: impl Display, cause: Cause) -> Self {
        let mut faults = Self::default();
        faults.note(field, cause);
        faults
    }

    /// A field keeps its first fault: one that was unreadable is not also reported as missing.
    pub fn add(&mut self, field: impl Display, cause: impl Display) {
        if self.0.len() < MAX_FAULTS {
            self.note(field, Cause::Plain(cause.to_string()));
        }
    }

    /// As [`Self::add`], and keeps the cause as data.
    pub fn note(&mut self, field: impl Display, cause: Cause) {
        if self.0.len() < MAX_FAULTS {
            let field = field.to_string();
            if !self.has(&field) {
                self.0.push((Fault { field, cause: cause.to_string() }, cause));
            }
        }
    }

    /// Notes the error, if there is one.
    pub fn check<T>(&mut self, field: impl Display, result: Result<T, Invalid>) -> Option<T> {
        result.map_err(|cause| self.note(field, *cause.0)).ok()
    }

    /// Reads a field for which blank text means that it was left out.
    pub fn optional<T: FromStr<Err = Invalid>>(
        &mut self,
        field: impl Display,
        text: &str,
    ) -> Option<T> {
        if text.trim().is_empty() { None } else { self.check(field, text.parse()) }
    }

    pub fn required<T: FromStr<Err = Invalid>>(
        &mut self,
        field: impl Display,
        text: &str,
    ) -> Option<T> {
        let blank = text.trim().is_empty();
        self.check(field, if blank { Err(Invalid::new("is required")) } else { text.parse() })
    }

    /// Takes over the faults of a part, whose paths start at `parent`.
    pub fn nest(&mut self, parent: impl Display, part: Self) {
        for (Fault { field, .. }, cause) in part.0 {
            let dot = if field.is_empty() { "" } else { "." };
            self.note(format_args!("{parent}{dot}{field}"), cause);
        }
    }

    pub fn extend(&mut self, other: Self) {
        other.0.into_iter().for_each(|(fault, cause)| self.note(fault.field, cause));
    }

    pub fn has(&self, field: &str) -> bool {
        self.iter().any(|fault| fault.field == field)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Fault> {
        self.0.iter().map(|(fault, _)| fault)
    }

    /// Each field with its cause as data.
    pub fn causes(&self) -> impl Iterator<Item = (&str, &Cause)> {
        self.0.iter().map(|(fault, cause)| (fault.field.as_str(), cause))
    }

    /// The value, unless anything was wrong.
    pub fn or<T>(self, value: T) -> Result<T, Self> {
        if self.is_empty() { Ok(value) } else { Err(self) }
    }

    /// Like [`Self::or`], for a value that is absent only where a fault says why.
    pub fn or_some<T>(self, value: Option<T>) -> Result<T, Self> {
        match value {
            Some(value) if self.is_empty() => Ok(value),
            _ => Err(self),
        }
    }
}

impl Display for Faults {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, Fault { field, cause }) in self.iter().enumerate() {
            let separator = if index == 0 { "" } else { "; " };
            let colon = if field.is_empty() { "" } else { ": " };
            write!(f, "{separator}{field}{colon}{cause}")?;
        }
        if self.0.len() == MAX_FAULTS { f.write_str("; and perhaps more") } else { Ok(()) }
    }
}

/// What could be read of an input, with what could not. Validation adds its own faults to these.
#[derive(Clone, Debug, Default)]
pub struct Unchecked<T> {
    pub value: T,
    pub faults: Faults,
}

impl<T> From<T> for Unchecked<T> {
    fn from(value: T) -> Self {
        Self { value, faults: Faults::default() }
    }
}
