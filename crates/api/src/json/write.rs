//! Writing: snake_case, enums by name, and counts as numbers.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use prost::{Message, Name};
use prost_reflect::{DynamicMessage, FieldDescriptor, Kind, MapKey, ReflectMessage, Value};
use serde::ser::{Error, Serialize, SerializeMap, Serializer};

use super::{descriptor, from_struct};

/// A message as JSON. Unset fields and empty text are left out; `false`, `0` and `[]` are written,
/// so that a client need not guard against their absence.
pub(crate) fn view<M: Message + Name>(message: &M) -> impl Serialize + use<M> {
    View { message: reflect(message), sparse: false }
}

/// Leaves out every default, for files that people read.
pub(crate) fn sparse_view<M: Message + Name>(message: &M) -> impl Serialize + use<M> {
    View { message: reflect(message), sparse: true }
}

/// The names of the fields that are not at their default.
pub(crate) fn set_fields<M: Message + Name>(message: &M) -> Vec<String> {
    reflect(message)
        .iter()
        .flat_map(DynamicMessage::fields)
        .map(|(field, _)| field.name().into())
        .collect()
}

fn reflect<M: Message + Name>(message: &M) -> Option<DynamicMessage> {
    DynamicMessage::decode(descriptor::<M>(), &*message.encode_to_vec()).ok()
}

struct View {
    message: Option<DynamicMessage>,
    sparse: bool,
}

impl Serialize for View {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let message =
            self.message.as_ref().ok_or_else(|| S::Error::custom("the message does not decode"))?;
        write_message(message, self.sparse, serializer)
    }
}

fn write_message<S: Serializer>(
    message: &DynamicMessage,
    sparse: bool,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let descriptor = message.descriptor();
    match descriptor.full_name() {
        "google.protobuf.Struct" => {
            return from_struct(message.transcode_to().map_err(S::Error::custom)?)
                .serialize(serializer);
        }
        name if name.starts_with("google.") => return message.serialize(serializer),
        _ => {}
    }
    let mut object = serializer.serialize_map(None)?;
    for field in descriptor.fields() {
        let has_plain_default = field.is_list()
            || field.is_map()
            || (!field.supports_presence()
                && matches!(field.kind(), Kind::Bool | Kind::Int32 | Kind::Int64));
        if message.has_field(&field) || (has_plain_default && !sparse) {
            object.serialize_entry(
                field.name(),
                &Field { field: &field, value: &message.get_field(&field), sparse },
            )?;
        }
    }
    object.end()
}

#[derive(Clone, Copy)]
struct Field<'a> {
    field: &'a FieldDescriptor,
    value: &'a Value,
    sparse: bool,
}

impl Serialize for Field<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.value {
            Value::Bool(flag) => flag.serialize(serializer),
            Value::I32(number) => number.serialize(serializer),
            Value::I64(number) => number.serialize(serializer),
            Value::String(text) => text.serialize(serializer),
            Value::Bytes(bytes) => STANDARD.encode(bytes).serialize(serializer),
            Value::EnumNumber(number) => {
                match self.field.kind().as_enum().and_then(|e| e.get_value(*number)) {
                    Some(value) => value.name().serialize(serializer),
                    None => number.serialize(serializer),
                }
            }
            Value::Message(message) => write_message(message, self.sparse, serializer),
            Value::List(values) => {
                serializer.collect_seq(values.iter().map(|value| Field { value, ..*self }))
            }
            Value::Map(entries) => {
                let mut entries: Vec<_> = entries.iter().collect();
                entries.sort_by_key(|(key, _)| *key);
                serializer.collect_map(entries.into_iter().map(|(key, value)| {
                    (MapKey::as_str(key).unwrap_or_default(), Field { value, ..*self })
                }))
            }
            _ => Err(S::Error::custom("haggle.v1 has no field of this type")),
        }
    }
}
