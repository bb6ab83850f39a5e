//! JSON taken apart with its values unread, so that a number keeps its digits.

use std::borrow::Cow;
use std::fmt;

use haggle_domain::Invalid;
use serde::de::{Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::bounds::{MAX_ENTRIES, too_long};

/// An object's members in their order.
#[derive(Default)]
pub struct Entries<'a>(pub Vec<(String, &'a RawValue)>);

/// Checks that the text is JSON, and says where it is not.
pub fn parse(text: &str) -> Result<&RawValue, Invalid> {
    serde_json::from_str(text).map_err(malformed)
}

pub(super) fn malformed(error: serde_json::Error) -> Invalid {
    Invalid::new(format!("is not valid JSON: {error}"))
}

/// A string, or a number's own digits.
pub fn text(raw: &RawValue) -> Result<Cow<'_, str>, Invalid> {
    let json = raw.get();
    match json.as_bytes() {
        [b'"', inside @ .., b'"'] if !inside.contains(&b'\\') => Ok(json[1..=inside.len()].into()),
        [b'"', ..] => serde_json::from_str(json)
            .map(Cow::Owned)
            .map_err(|_| Invalid::new("is not valid Unicode text")),
        [b'-' | b'0'..=b'9', ..] => Ok(json.into()),
        _ => Err(Invalid::new("must be a string or a number")),
    }
}

pub fn elements(raw: &RawValue, limit: usize) -> Result<Vec<&RawValue>, Invalid> {
    let mut json = serde_json::Deserializer::from_str(raw.get());
    let read = json.deserialize_seq(Members(limit)).map_err(|_| Invalid::new("must be a list"))?;
    read.map(|entries| entries.0.into_iter().map(|(_, raw)| raw).collect())
        .map_err(|_| too_long(limit))
}

impl<'a> Entries<'a> {
    pub fn of(raw: &'a RawValue) -> Result<Self, Invalid> {
        let mut json = serde_json::Deserializer::from_str(raw.get());
        let read = json.deserialize_map(Members(MAX_ENTRIES));
        read.map_err(|_| Invalid::new("must be an object"))?.map_err(|_| too_long(MAX_ENTRIES))
    }
}

/// Keeps up to a limit of members or elements, and past it only counts them.
struct Members(usize);

impl Members {
    fn collect<'a, E>(
        &self,
        mut next: impl FnMut() -> Result<Option<(String, &'a RawValue)>, E>,
    ) -> Result<Result<Entries<'a>, usize>, E> {
        let (mut kept, mut count) = (Vec::new(), 0);
        while let Some(entry) = next()? {
            count += 1;
            kept.extend((count <= self.0).then_some(entry));
        }
        Ok(if count <= self.0 { Ok(Entries(kept)) } else { Err(count) })
    }
}

impl<'a> Visitor<'a> for Members {
    type Value = Result<Entries<'a>, usize>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object or a list")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        self.collect(|| map.next_entry())
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut seq: A) -> Result<Self::Value, A::Error> {
        self.collect(|| Ok(seq.next_element()?.map(|raw| (String::new(), raw))))
    }
}
