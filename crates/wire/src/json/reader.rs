//! What has been read so far, in protobuf's wire format, and how a single value joins it.

use haggle_domain::{Faults, Invalid};
use prost::encoding;
use serde_json::value::RawValue;

use super::path::Path;
use super::raw::{Entries, text};
use super::shape::{FieldShape, Holds, descriptor};
use super::visit::Found;
use super::{attributes, scalars};
use crate::bounds;
use crate::convert::lines::FromWire;
use crate::writing::Protobuf;

#[derive(Default)]
pub struct Reader {
    pub wire: Protobuf,
    pub faults: Faults,
    /// Filled in if it is there, for an update.
    pub paths: Option<Paths>,
}

/// The fields that had a value, and those that were null: an update's masks.
#[derive(Default)]
pub struct Paths {
    pub present: Vec<String>,
    pub nulls: Vec<String>,
}

impl Reader {
    pub fn decode<M: FromWire>(&mut self) -> M {
        let wire = std::mem::take(&mut self.wire.0);
        if let Some(Err(faults)) = (wire.len() > bounds::HARMLESS_BYTES)
            .then(|| bounds::check(&descriptor::<M::Message>(), &wire))
        {
            self.faults.extend(faults);
            return M::default();
        }
        M::from_wire(&wire).map_err(|error| self.faults.add("body", error)).unwrap_or_default()
    }

    pub(super) fn note(&mut self, path: &Path<'_>, found: Found) {
        if let Some(paths) = self.paths.as_mut().filter(|_| !path.is_in_list()) {
            let kept = if found == Found::Null { &mut paths.nulls } else { &mut paths.present };
            kept.push(path.to_string());
        }
    }

    pub(super) fn scalar(&mut self, field: &FieldShape, raw: &RawValue) -> Result<(), Invalid> {
        let (number, wire) = (field.number, &mut self.wire);
        match &field.holds {
            // A rule's values are text, and `[true]` is how people write one.
            Holds::Text if field.list_limit.is_some() && matches!(raw.get(), "true" | "false") => {
                wire.put(number, raw.get().as_bytes());
            }
            Holds::Text => wire.put(number, text(raw)?.as_bytes()),
            Holds::Bytes => encoding::bytes::encode(number, &scalars::bytes(raw)?, &mut wire.0),
            Holds::Flag => encoding::bool::encode(number, &scalars::boolean(raw)?, &mut wire.0),
            Holds::Int32 => {
                encoding::int32::encode(number, &scalars::integer(raw, i32::MAX)?, &mut wire.0);
            }
            Holds::Int64 => {
                encoding::int64::encode(number, &scalars::integer(raw, i64::MAX)?, &mut wire.0);
            }
            Holds::Enum(values) => {
                encoding::int32::encode(number, &scalars::enum_number(values, raw)?, &mut wire.0);
            }
            Holds::Time => {
                encoding::message::encode(number, &scalars::timestamp(raw)?, &mut wire.0)
            }
            Holds::Attributes => {
                encoding::message::encode(number, &attributes::read(raw)?, &mut wire.0);
            }
            Holds::Mask(request) => {
                encoding::message::encode(number, &scalars::mask(raw, request)?, &mut wire.0);
            }
            _ => return Err(Invalid::new("cannot be sent as JSON")),
        }
        Ok(())
    }

    pub(super) fn texts(
        &mut self,
        number: u32,
        raw: &RawValue,
        path: &Path<'_>,
    ) -> Result<(), Invalid> {
        let example =
            |_| Invalid::new(r#"must be an object of texts, such as {"en": "Happy hour"}"#);
        for (key, raw) in &Entries::of(raw).map_err(example)?.0 {
            let found = Found::of(raw);
            self.note(&Path::Field(path, key), found);
            if found == Found::Value {
                self.wire.put_entry(number, key, &text(raw).map_err(example)?);
            }
        }
        Ok(())
    }
}
