//! The ways in to reading a message.

use haggle_domain::{Faults, Invalid};
use prost::{Message, Name};
use serde::de::DeserializeSeed;
use serde_json::value::RawValue;

use super::path::Path;
use super::raw::{Entries, malformed};
use super::reader::Reader;
use super::shape::{Shape, descriptor};
use super::visit::{Container, Found, not_an_object};
use super::walk::{Member, Object};

/// As much of a message as could be read, and what could not.
pub fn read_message<M: Message + Name + Default + 'static>(raw: &RawValue) -> (M, Faults) {
    let mut reader = Reader::default();
    let read = reader.document(Shape::of(&descriptor::<M>()), raw.get());
    reader.faults.check("", read);
    (reader.decode(), reader.faults)
}

impl Reader {
    /// A whole text, which must be one object.
    pub fn document(&mut self, shape: &Shape, json: &str) -> Result<(), Invalid> {
        self.wire.0.reserve(json.len() / 2);
        let mut json = serde_json::Deserializer::from_str(json);
        let read = Object::new(self, shape, &Path::Root).read(&mut json);
        match read.and_then(|read| json.end().map(|()| read)).map_err(malformed)?? {
            Found::Null => Err(not_an_object()),
            Found::Value => Ok(()),
        }
    }

    /// An object that was put together from several places.
    pub fn entries(&mut self, shape: &Shape, entries: Entries<'_>) -> Result<(), Invalid> {
        let mut object = Object::new(self, shape, &Path::Root);
        for (key, raw) in entries.0 {
            let mut json = serde_json::Deserializer::from_str(raw.get());
            Member(&mut object, &key).deserialize(&mut json).map_err(malformed)?;
        }
        Ok(())
    }
}
