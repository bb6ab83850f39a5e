//! Limits that hold before a request is decoded.
//!
//! Two bytes on the wire can stand for a line of two hundred in memory. So a long message is walked
//! first, and what would be refused anyway is refused before it is built.

use haggle_app::MAX_CODES_PER_CALL;
use haggle_domain::cart::{MAX_CODES, MAX_LINES};
use haggle_domain::rule::{MAX_RULES, MAX_VALUES};
use haggle_domain::{Faults, Invalid};
use prost::encoding::{DecodeContext, WireType, decode_key, decode_varint, skip_field};
use prost_reflect::{FieldDescriptor, MessageDescriptor};

/// A message this short cannot decode to more than some megabytes.
pub const HARMLESS_BYTES: usize = 64 * 1024;
/// In any list or object that has no lower limit of its own.
pub const MAX_ENTRIES: usize = 20_000;
/// In all of a request's attributes.
pub const MAX_OBJECTS: usize = 50_000;
/// prost refuses anything deeper.
const MAX_DEPTH: usize = 100;

pub fn entries_allowed(field: &FieldDescriptor) -> usize {
    match field.full_name() {
        "haggle.v1.Cart.lines"
        | "haggle.v1.Cart.shipping"
        | "haggle.v1.ReturnRequest.add"
        | "haggle.v1.PriceProductsRequest.products" => MAX_LINES,
        "haggle.v1.Cart.codes" | "haggle.v1.PriceProductsRequest.codes" => MAX_CODES,
        "haggle.v1.ImportCodesRequest.codes" => MAX_CODES_PER_CALL as usize,
        "haggle.v1.Rule.values" => MAX_VALUES,
        "haggle.v1.Method.Part.rules"
        | "haggle.v1.Rule.on_lines"
        | "haggle.v1.Rule.any_of"
        | "haggle.v1.Rule.all_of"
        | "haggle.v1.Rule.none_of" => MAX_RULES,
        // An update may remove a whole set and add another.
        name if name.ends_with("_rules") => 2 * MAX_RULES,
        _ => MAX_ENTRIES,
    }
}

pub fn too_long(allowed: usize) -> Invalid {
    let limit = if allowed == 2 * MAX_RULES { MAX_RULES } else { allowed };
    Invalid::new(format!("is over the limit of {limit} entries"))
}

pub fn too_many_objects() -> Invalid {
    Invalid::new(format!("is over the limit of {MAX_OBJECTS} objects in a request"))
}

/// What is malformed passes, for the decoder to refuse.
pub fn check(message: &MessageDescriptor, wire: &[u8]) -> Result<(), Faults> {
    walk(message, wire, 0, &mut 0)
}

fn walk(
    message: &MessageDescriptor,
    mut wire: &[u8],
    depth: usize,
    objects: &mut usize,
) -> Result<(), Faults> {
    *objects += usize::from(message.full_name() == "google.protobuf.Struct");
    if *objects > MAX_OBJECTS {
        return Err(Faults::one("", too_many_objects()));
    }
    let mut counts = [0; 32];
    while let Some((number, content)) = next_field(&mut wire).filter(|_| depth < MAX_DEPTH) {
        let (Some(field), Some(count)) =
            (message.get_field(number), counts.get_mut(number as usize))
        else {
            continue;
        };
        *count += 1;
        let inner = match field.kind().as_message() {
            _ if *count > entries_allowed(&field) => {
                Err(Faults::one("", too_long(entries_allowed(&field))))
            }
            Some(inner) => walk(inner, content, depth + 1, objects),
            None => Ok(()),
        };
        match inner {
            // The insides of a Struct are not fields that its sender would know.
            Err(wrong) if message.package_name() == "haggle.v1" => {
                let mut faults = Faults::default();
                faults.nest(field.name(), wrong);
                return Err(faults);
            }
            inner => inner?,
        }
    }
    Ok(())
}

/// The next field's number, and its bytes if it has a length.
pub fn next_field<'a>(wire: &mut &'a [u8]) -> Option<(u32, &'a [u8])> {
    match decode_key(&mut &**wire).ok()? {
        (_, WireType::LengthDelimited) => with_length(wire),
        (number, wire_type) => {
            decode_key(wire).ok()?;
            skip_field(wire_type, number, wire, DecodeContext::default()).ok()?;
            Some((number, &[]))
        }
    }
}

/// The same, of a field that must have a length.
#[inline(always)]
pub fn with_length<'a>(wire: &mut &'a [u8]) -> Option<(u32, &'a [u8])> {
    let (number, length) = match **wire {
        // Nearly always the key and the length are a byte each.
        [key @ 8..0x80, length @ ..0x80, ..] if key & 7 == WireType::LengthDelimited as u8 => {
            *wire = &wire[2..];
            (u32::from(key >> 3), usize::from(length))
        }
        _ => long_head(wire)?,
    };
    Some((number, wire.split_off(..length)?))
}

fn long_head(wire: &mut &[u8]) -> Option<(u32, usize)> {
    let (number, WireType::LengthDelimited) = decode_key(wire).ok()? else { return None };
    Some((number, decode_varint(wire).ok()?.try_into().ok()?))
}
