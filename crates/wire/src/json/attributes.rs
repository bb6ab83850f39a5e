//! Free-form JSON as a `google.protobuf.Struct`, and back.

use haggle_domain::Invalid;
use haggle_domain::money::parse_decimal;
use prost_types::value::Kind;
use prost_types::{ListValue, Struct, Value};
use serde_json::value::RawValue;
use serde_json::{Map, Value as Json};

use super::raw::{Entries, elements, text};
use crate::bounds::{MAX_ENTRIES, MAX_OBJECTS, too_many_objects};
use crate::convert::cart::too_deep;

/// Room for a cart's attributes inside a tool's arguments. The cart has its own, lower limit.
const MAX_DEPTH: usize = 16;

pub(super) fn read(raw: &RawValue) -> Result<Struct, Invalid> {
    object(raw, 0, &mut 0)
}

fn object(raw: &RawValue, depth: usize, objects: &mut usize) -> Result<Struct, Invalid> {
    *objects += 1;
    if *objects > MAX_OBJECTS {
        return Err(too_many_objects());
    }
    let fields = Entries::of(raw)?
        .0
        .into_iter()
        .map(|(key, raw)| Ok((key, value(raw, depth + 1, objects)?)));
    Ok(Struct { fields: fields.collect::<Result<_, _>>()? })
}

fn value(raw: &RawValue, depth: usize, objects: &mut usize) -> Result<Value, Invalid> {
    let kind = match raw.get().bytes().next() {
        _ if depth > MAX_DEPTH => return Err(too_deep()),
        Some(b'{') => Kind::StructValue(object(raw, depth, objects)?),
        Some(b'[') => {
            let values =
                elements(raw, MAX_ENTRIES)?.into_iter().map(|raw| value(raw, depth + 1, objects));
            Kind::ListValue(ListValue { values: values.collect::<Result<_, _>>()? })
        }
        Some(b'"') => Kind::StringValue(text(raw)?.into()),
        Some(flag @ (b't' | b'f')) => Kind::BoolValue(flag == b't'),
        Some(b'n') => Kind::NullValue(0),
        _ => number(raw.get())?,
    };
    Ok(Value { kind: Some(kind) })
}

/// A Struct's number is a double. One that a double would change, such as a 19-digit id, goes as
/// text, which a rule reads just the same.
fn number(digits: &str) -> Result<Kind, Invalid> {
    let double = digits.parse::<f64>().unwrap_or(f64::NAN);
    match parse_decimal(digits) {
        Ok(exact) if parse_decimal(&double.to_string()) != Ok(exact) => {
            Ok(Kind::StringValue(exact.normalize().to_string()))
        }
        Err(cause) if !double.is_finite() => Err(cause),
        _ => Ok(Kind::NumberValue(double)),
    }
}

/// For JSON of our own, whose numbers are small counts.
pub fn to_struct(object: Map<String, Json>) -> Struct {
    Struct { fields: object.into_iter().map(|(key, json)| (key, to_value(json))).collect() }
}

fn to_value(json: Json) -> Value {
    let kind = match json {
        Json::Null => Kind::NullValue(0),
        Json::Bool(flag) => Kind::BoolValue(flag),
        Json::Number(number) => Kind::NumberValue(number.as_f64().unwrap_or_default()),
        Json::String(text) => Kind::StringValue(text),
        Json::Array(values) => {
            Kind::ListValue(ListValue { values: values.into_iter().map(to_value).collect() })
        }
        Json::Object(object) => Kind::StructValue(to_struct(object)),
    };
    Value { kind: Some(kind) }
}

pub fn from_struct(object: Struct) -> Map<String, Json> {
    object.fields.into_iter().map(|(key, value)| (key, from_value(value))).collect()
}

fn from_value(value: Value) -> Json {
    match value.kind {
        None | Some(Kind::NullValue(_)) => Json::Null,
        Some(Kind::BoolValue(flag)) => flag.into(),
        // By its shortest digits, so that 2 is not 2.0. NaN becomes text, and is refused as such.
        Some(Kind::NumberValue(number)) => {
            number.to_string().parse().map_or_else(|_| number.to_string().into(), Json::Number)
        }
        Some(Kind::StringValue(text)) => text.into(),
        Some(Kind::ListValue(list)) => list.values.into_iter().map(from_value).collect(),
        Some(Kind::StructValue(object)) => from_struct(object).into(),
    }
}
