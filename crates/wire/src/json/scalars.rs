//! Single values, in every spelling that people and their clients use.

use std::fmt::Display;

use base64::Engine;
use base64::engine::general_purpose::{STANDARD_PAD_INDIFFERENT, URL_SAFE_PAD_INDIFFERENT};
use haggle_domain::Invalid;
use haggle_domain::money::parse_decimal;
use haggle_domain::text::list;
use prost_reflect::{EnumDescriptor, MessageDescriptor};
use prost_types::{FieldMask, Timestamp};
use serde_json::value::RawValue;

use super::raw::text;
use super::shape::find_field;
use crate::convert::write_time;

pub(super) fn boolean(raw: &RawValue) -> Result<bool, Invalid> {
    let is = |word| raw.get().trim_matches('"').eq_ignore_ascii_case(word);
    (is("true") || is("false"))
        .then(|| is("true"))
        .ok_or_else(|| Invalid::new("must be true or false"))
}

pub(super) fn integer<T: TryFrom<i128> + Display>(raw: &RawValue, max: T) -> Result<T, Invalid> {
    let number =
        text(raw).and_then(|text| parse_decimal(&text)).ok().map(|number| number.normalize());
    let whole =
        number.filter(|number| number.scale() == 0).and_then(|n| n.mantissa().try_into().ok());
    whole.ok_or_else(|| Invalid::new(format!("must be a whole number, at most {max}")))
}

/// Base64 in either alphabet, padded or not, on one line or wrapped as `base64` prints it.
pub(super) fn bytes(raw: &RawValue) -> Result<Vec<u8>, Invalid> {
    let mut given = text(raw)?;
    if given.contains('\n') {
        given.to_mut().retain(|c| c != '\n' && c != '\r');
    }
    let bytes = STANDARD_PAD_INDIFFERENT.decode(&*given);
    bytes
        .or_else(|_| URL_SAFE_PAD_INDIFFERENT.decode(&*given))
        .map_err(|_| Invalid::new("is not base64"))
}

/// `BUY_GET` may be `buy-get`, `Buy Get`, `BUYGET` or its number.
pub(super) fn enum_number(values: &EnumDescriptor, raw: &RawValue) -> Result<i32, Invalid> {
    fn letters(name: &str) -> impl Iterator<Item = u8> {
        name.bytes().filter(|byte| !b"_- ".contains(byte)).map(|byte| byte.to_ascii_uppercase())
    }
    let wanted = || list(values.values().skip(1).map(|value| value.name().to_owned()), "or");
    let given = text(raw).map_err(|_| Invalid::new(format!("must be one of {}", wanted())))?;
    let name = given.trim();
    let by_name = values.values().find(|value| letters(value.name()).eq(letters(name)));
    let by_number = || values.get_value(raw.get().parse().ok()?);
    let value = by_name.or_else(by_number).map(|value| value.number());
    let value = value.or(name.is_empty().then_some(0));
    value.ok_or_else(|| Invalid::value(&given, format_args!("is not one of {}", wanted())))
}

pub(super) fn timestamp(raw: &RawValue) -> Result<Timestamp, Invalid> {
    let given = text(raw)?;
    // prost reads the last hours of 9999, which jiff does not, but it would guess a missing offset.
    let never = || {
        given.parse().ok().filter(|_| {
            given.starts_with("9999-12-3") && ["Z", "+00:00"].iter().any(|utc| given.ends_with(utc))
        })
    };
    let time = given.trim().parse().ok().map(write_time).or_else(never);
    time.ok_or_else(|| {
        Invalid::value(&given, "is not a time with its offset, such as 2026-06-01T12:00:00Z")
    })
}

/// `"method.taxInclusive,name.pt-BR"`, as paths into the resource that `request` carries.
pub fn mask(raw: &RawValue, request: &MessageDescriptor) -> Result<FieldMask, Invalid> {
    let resource = request.fields().find_map(|field| {
        field.kind().as_message().filter(|inner| inner.package_name() == "haggle.v1").cloned()
    });
    let text = text(raw)?;
    let paths = text.split(',').map(str::trim).filter(|path| !path.is_empty());
    Ok(FieldMask { paths: paths.map(|path| snake_case(path, resource.clone())).collect() })
}

/// Only names of fields change. What follows a map is a key, and what is unknown is refused later.
fn snake_case(path: &str, mut message: Option<MessageDescriptor>) -> String {
    let parts = path.split('.').map(|part| {
        let Some(field) = message.take().and_then(|message| find_field(&message, part)) else {
            return part.to_owned();
        };
        message = field.kind().as_message().filter(|_| !field.is_map()).cloned();
        field.name().to_owned()
    });
    parts.collect::<Vec<_>>().join(".")
}
