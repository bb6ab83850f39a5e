//! JSON Schema for a message, with the protos' own comments.

use prost_reflect::{FieldDescriptor, FileDescriptor, Kind, MessageDescriptor};
use serde_json::{Map, Value, json};

/// How a message inside another is given.
pub type Nested = fn(&MessageDescriptor) -> Value;

pub fn message_schema(message: &MessageDescriptor, nested: Nested) -> Value {
    let properties: Map<_, _> = message
        .fields()
        .map(|field| (field.name().to_owned(), field_schema(&field, nested)))
        .collect();
    let description = comment(&message.parent_file(), message.path());
    json!({"type": "object", "description": description, "properties": properties, "additionalProperties": false})
}

pub fn field_schema(field: &FieldDescriptor, nested: Nested) -> Value {
    let one = match field.kind() {
        _ if field.is_map() => {
            json!({"type": "object", "additionalProperties": {"type": "string"}})
        }
        Kind::Bool => json!({"type": "boolean"}),
        Kind::Int32 => json!({"type": "integer", "format": "int32"}),
        Kind::Int64 => json!({"type": "integer", "format": "int64"}),
        Kind::Bytes => json!({"type": "string", "contentEncoding": "base64"}),
        Kind::Enum(values) => {
            let names: Vec<_> =
                values.values().skip(1).map(|value| value.name().to_owned()).collect();
            json!({"type": "string", "enum": names})
        }
        Kind::Message(message) => match message.full_name() {
            "google.protobuf.Timestamp" => json!({"type": "string", "format": "date-time"}),
            "google.protobuf.FieldMask" => json!({"type": "string"}),
            "google.protobuf.Struct" => json!({"type": "object"}),
            _ => nested(&message),
        },
        _ => json!({"type": "string"}),
    };
    let mut schema = if field.is_list() { json!({"type": "array", "items": one}) } else { one };
    schema["description"] = comment(&field.parent_file(), field.path()).into();
    schema
}

/// The comment above an element of a proto file, on one line.
pub fn comment(file: &FileDescriptor, path: &[i32]) -> String {
    let locations =
        file.file_descriptor_proto().source_code_info.iter().flat_map(|info| &info.location);
    let comment = locations
        .filter(|location| location.path == path)
        .find_map(|l| l.leading_comments.as_deref());
    haggle_domain::text::one_line(comment.unwrap_or_default())
}
