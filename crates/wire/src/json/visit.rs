//! Walking JSON with serde, where a value of the wrong type is a fault and not the end.

use std::borrow::Cow;
use std::fmt;

use haggle_domain::Invalid;
use serde::Deserialize;
use serde::de::{Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Found {
    Null,
    Value,
}

impl Found {
    pub(super) fn of(raw: &RawValue) -> Self {
        if raw.get() == "null" { Self::Null } else { Self::Value }
    }
}

/// What came of one well-formed value.
pub(super) type Read = Result<Found, Invalid>;

#[derive(Deserialize)]
#[serde(transparent)]
pub(super) struct Key<'a>(#[serde(borrow)] pub Cow<'a, str>);

pub(super) fn not_an_object() -> Invalid {
    Invalid::new("must be an object")
}

pub(super) fn not_a_list() -> Invalid {
    Invalid::new("must be a list")
}

/// Reads an object, or a list. Null is absent, and anything else is [`Self::WRONG`].
pub(super) trait Container<'de>: Sized {
    const WRONG: fn() -> Invalid;

    fn object<A: MapAccess<'de>>(self, members: A) -> Result<Read, A::Error> {
        drain_object(members, Self::WRONG())
    }

    fn list<A: SeqAccess<'de>>(self, elements: A) -> Result<Read, A::Error> {
        drain_list(elements, Self::WRONG())
    }

    fn read<D: Deserializer<'de>>(self, json: D) -> Result<Read, D::Error> {
        json.deserialize_any(Visit(self))
    }
}

pub(super) fn drain_object<'de, A: MapAccess<'de>>(
    members: A,
    cause: Invalid,
) -> Result<Read, A::Error> {
    IgnoredAny.visit_map(members).map(|_| Err(cause))
}

pub(super) fn drain_list<'de, A: SeqAccess<'de>>(
    elements: A,
    cause: Invalid,
) -> Result<Read, A::Error> {
    IgnoredAny.visit_seq(elements).map(|_| Err(cause))
}

struct Visit<C>(C);

macro_rules! refuse {
    ($($visit:ident: $type:ty),+) => {
        $(fn $visit<E: Error>(self, _: $type) -> Result<Read, E> {
            Ok(Err(C::WRONG()))
        })+
    };
}

impl<'de, C: Container<'de>> Visitor<'de> for Visit<C> {
    type Value = Read;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any JSON")
    }

    fn visit_map<A: MapAccess<'de>>(self, members: A) -> Result<Read, A::Error> {
        self.0.object(members)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, elements: A) -> Result<Read, A::Error> {
        self.0.list(elements)
    }

    fn visit_unit<E: Error>(self) -> Result<Read, E> {
        Ok(Ok(Found::Null))
    }

    refuse!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_f64: f64, visit_str: &str);
}
