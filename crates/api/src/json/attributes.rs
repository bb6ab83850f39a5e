//! Free-form JSON as a `google.protobuf.Struct`.

use haggle_domain::Invalid;
use haggle_domain::money::parse_decimal;
use prost_types::value::Kind;
use prost_types::{ListValue, Struct, Value};
use serde_json::value::RawValue;

use super::read::{MAX_ENTRIES, text};
use super::{Entries, elements};
use crate::wire::cart::too_deep;

/// Room for a cart's attributes inside a tool's arguments. The cart has its own, lower limit.
const MAX_DEPTH: usize = 16;

pub(super) fn read(raw: &RawValue) -> Result<Struct, Invalid> {
    object(raw, 0)
}

fn object(raw: &RawValue, depth: usize) -> Result<Struct, Invalid> {
    let fields =
        Entries::of(raw)?.0.into_iter().map(|(key, raw)| Ok((key, value(raw, depth + 1)?)));
    Ok(Struct { fields: fields.collect::<Result<_, _>>()? })
}

fn value(raw: &RawValue, depth: usize) -> Result<Value, Invalid> {
    let kind = match raw.get().bytes().next() {
        _ if depth > MAX_DEPTH => return Err(too_deep()),
        Some(b'{') => Kind::StructValue(object(raw, depth)?),
        Some(b'[') => {
            let values = elements(raw, MAX_ENTRIES)?.into_iter().map(|raw| value(raw, depth + 1));
            Kind::ListValue(ListValue { values: values.collect::<Result<_, _>>()? })
        }
        Some(b'"') => Kind::StringValue(text(raw)?),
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
