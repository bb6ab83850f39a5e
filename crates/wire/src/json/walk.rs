//! One pass over objects and lists, which notes every fault and goes on.

use std::fmt;

use haggle_domain::Invalid;
use haggle_domain::text::list;
use haggle_proto::Rule;
use prost::{Message, encoding};
use serde::de::{Deserialize, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess};
use serde_json::value::RawValue;

use super::path::Path;
use super::reader::Reader;
use super::shape::{FieldShape, Holds, Shape};
use super::visit::{
    Container, Found, Key, Read, drain_list, drain_object, not_a_list, not_an_object,
};
use crate::bounds::{MAX_ENTRIES, too_long};

/// Of messages in messages, since a rule may hold rules.
const MAX_DEPTH: usize = 16;

/// A message, as it is read.
pub(super) struct Object<'a> {
    reader: &'a mut Reader,
    shape: &'a Shape,
    path: &'a Path<'a>,
    /// A bit for each of the shape's fields.
    seen: u128,
    /// How many were not null.
    given: usize,
}

impl<'a> Object<'a> {
    pub(super) fn new(reader: &'a mut Reader, shape: &'a Shape, path: &'a Path<'a>) -> Self {
        Self { reader, shape, path, seen: 0, given: 0 }
    }

    /// None, and a fault, unless the key names a field for the first time.
    fn field(&mut self, key: &str) -> Option<&'a FieldShape> {
        let Some(place) = self.shape.find(key) else {
            let key = key[..key.floor_char_boundary(64)].escape_debug().to_string();
            let names = || self.shape.fields.iter().map(|field| &field.name);
            let cause =
                fmt::from_fn(|f| write!(f, "is not a field; there are {}", list(names(), "and")));
            self.reader.faults.add(Path::Field(self.path, &key), cause);
            return None;
        };
        let (field, before) = (&self.shape.fields[place], self.seen);
        self.seen |= 1 << place;
        if self.seen == before {
            self.reader.faults.add(Path::Field(self.path, &field.name), "is given twice");
            return None;
        }
        Some(field)
    }

    /// On the wire `{"id": …, "values": []}` is the same as the id alone, which removes the rule.
    fn is_emptied_rule(&self, start: usize) -> bool {
        const LONGEST: usize = 256;
        let wire = &self.reader.wire.0[start..];
        let is_bare = |rule: Rule| {
            !rule.id.is_empty() && rule == Rule { id: rule.id.clone(), ..Rule::default() }
        };
        self.given > 1
            && self.shape.is_rule
            && wire.len() <= LONGEST
            && Rule::decode(wire).is_ok_and(is_bare)
    }
}

impl<'de> Container<'de> for Object<'_> {
    const WRONG: fn() -> Invalid = not_an_object;

    fn object<A: MapAccess<'de>>(mut self, mut members: A) -> Result<Read, A::Error> {
        let (start, mut count) = (self.reader.wire.0.len(), 0);
        while let Some(Key(key)) = members.next_key()? {
            members.next_value_seed(Member(&mut self, &key))?;
            count += 1;
            if count > MAX_ENTRIES {
                return drain_object(members, too_long(MAX_ENTRIES));
            }
        }
        let emptied = "must be a whole rule to replace one, or an id alone to remove it";
        Ok(if self.is_emptied_rule(start) { Err(Invalid::new(emptied)) } else { Ok(Found::Value) })
    }
}

/// The value of one key of an object.
pub(super) struct Member<'a, 'b>(pub &'b mut Object<'a>, pub &'b str);

impl<'de> DeserializeSeed<'de> for Member<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        let Self(object, key) = self;
        let Some(field) = object.field(key) else { return IgnoredAny::deserialize(json).map(drop) };
        let (reader, path) = (&mut *object.reader, &Path::Field(object.path, &field.name));
        let read = match field.list_limit {
            Some(limit) => List { reader, field, path, limit }.read(json)?,
            None => One { reader, field, path }.deserialize(json)?,
        };
        let found = object.reader.faults.check(path, read).unwrap_or(Found::Value);
        let is_leaf =
            field.list_limit.is_some() || !matches!(field.holds, Holds::Message(_) | Holds::Texts);
        if is_leaf || found == Found::Null {
            object.reader.note(path, found);
        }
        object.given += usize::from(found == Found::Value);
        Ok(())
    }
}

/// A field that is not a list, or one element of a list.
struct One<'a> {
    reader: &'a mut Reader,
    field: &'a FieldShape,
    path: &'a Path<'a>,
}

impl<'de> DeserializeSeed<'de> for One<'_> {
    type Value = Read;

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<Read, D::Error> {
        let Self { reader, field, path } = self;
        let is_element = field.list_limit.is_some();
        if let Holds::Message(place) = field.holds {
            if path.depth() > MAX_DEPTH {
                let cause = format!("is nested past the limit of {MAX_DEPTH} deep");
                return IgnoredAny::deserialize(json).map(|_| Err(Invalid::new(cause)));
            }
            let (before, start) = (reader.wire.0.len(), reader.wire.open(field.number));
            let read = Object::new(reader, Shape::at(place), path).read(json)?;
            match read {
                Ok(Found::Value) => reader.wire.close(start),
                _ => reader.wire.0.truncate(before),
            }
            return Ok(if is_element && read == Ok(Found::Null) {
                Err(not_an_object())
            } else {
                read
            });
        }
        let raw = <&RawValue>::deserialize(json)?;
        let read = match field.holds {
            _ if !is_element && Found::of(raw) == Found::Null => return Ok(Ok(Found::Null)),
            Holds::Texts => reader.texts(field.number, raw, path),
            _ => reader.scalar(field, raw),
        };
        Ok(read.map(|()| Found::Value))
    }
}

struct List<'a> {
    reader: &'a mut Reader,
    field: &'a FieldShape,
    path: &'a Path<'a>,
    limit: usize,
}

impl<'de> Container<'de> for List<'_> {
    const WRONG: fn() -> Invalid = not_a_list;

    fn list<A: SeqAccess<'de>>(self, mut elements: A) -> Result<Read, A::Error> {
        let Self { reader, field, path, limit } = self;
        // A list that is too long has that one fault, which its elements' must not crowd out.
        // Not for lists in lists, each of which would then word a hundred faults of its own.
        let mut earlier = (!path.is_in_list()).then(|| std::mem::take(&mut reader.faults));
        let start = reader.wire.0.len();
        for index in 0..=limit {
            let path = &Path::Element(path, index);
            let Some(read) = elements.next_element_seed(One { reader, field, path })? else {
                if let Some(earlier) = earlier.take() {
                    let later = std::mem::replace(&mut reader.faults, earlier);
                    reader.faults.extend(later);
                }
                return Ok(Ok(Found::Value));
            };
            // An unreadable element keeps its place, so that later ones keep their index.
            if reader.faults.check(path, read).is_none() {
                match field.holds {
                    Holds::Flag | Holds::Int32 | Holds::Int64 | Holds::Enum(_) => {
                        encoding::int32::encode(field.number, &0, &mut reader.wire.0);
                    }
                    _ => reader.wire.put(field.number, &[]),
                }
            }
        }
        reader.faults = earlier.unwrap_or_else(|| std::mem::take(&mut reader.faults));
        reader.wire.0.truncate(start);
        drain_list(elements, too_long(limit))
    }
}
