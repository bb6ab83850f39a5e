//! Reading: snake_case or camelCase, enums in any letter case, and decimals from their digits.

use std::fmt::{self, Display};

use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT as BASE64;
use haggle_domain::money::parse_decimal;
use haggle_domain::text::list;
use haggle_domain::{Faults, Invalid};
use haggle_proto::Rule;
use prost::encoding::{self, WireType};
use prost::{Message, Name};
use prost_reflect::{EnumDescriptor, FieldDescriptor, Kind, MessageDescriptor};
use serde::de::{Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::{attributes, descriptor};
use crate::bounds::{self, MAX_ENTRIES, too_long};
use crate::wire::write_time;

/// An object's members in their order, values unread, so that a number keeps its digits.
#[derive(Default)]
pub(crate) struct Entries<'a>(pub Vec<(String, &'a RawValue)>);

/// Checks that the text is JSON, and says where it is not.
pub(crate) fn parse(text: &str) -> Result<&RawValue, Invalid> {
    serde_json::from_str(text).map_err(|error| Invalid::new(format!("is not valid JSON: {error}")))
}

/// As much of a message as could be read, and what could not.
pub(crate) fn read_message<M: Message + Name + Default>(raw: &RawValue) -> (M, Faults) {
    let (mut reader, mut wire) = (Reader::default(), Vec::new());
    if let Some(entries) = reader.faults.check("", Entries::of(raw)) {
        reader.fields(&descriptor::<M>(), entries, "", &mut wire);
    }
    (reader.decode(&wire), reader.faults)
}

pub(crate) fn find_field(message: &MessageDescriptor, name: &str) -> Option<FieldDescriptor> {
    message.get_field_by_name(name).or_else(|| message.get_field_by_json_name(name))
}

/// Turns JSON into protobuf's wire format.
#[derive(Default)]
pub(crate) struct Reader {
    pub faults: Faults,
    /// The paths of the fields that had a value, and of those that were null: an update's masks.
    pub present: Vec<String>,
    pub nulls: Vec<String>,
}

impl Reader {
    pub(crate) fn decode<M: Message + Name + Default>(&mut self, wire: &[u8]) -> M {
        if let Some(Err(faults)) =
            (wire.len() > bounds::HARMLESS_BYTES).then(|| bounds::check(&descriptor::<M>(), wire))
        {
            self.faults.extend(faults);
            return M::default();
        }
        M::decode(wire).map_err(|error| self.faults.add("body", error)).unwrap_or_default()
    }

    pub(crate) fn fields(
        &mut self,
        message: &MessageDescriptor,
        entries: Entries<'_>,
        parent: &str,
        out: &mut Vec<u8>,
    ) {
        let mut seen = Vec::with_capacity(8);
        let in_list = parent.contains('[');
        for (key, raw) in entries.0 {
            let Some(field) = find_field(message, &key) else {
                let known = list(message.fields().map(|field| field.name().to_owned()), "and");
                let key = &key[..key.floor_char_boundary(64)];
                self.faults.add(
                    Path(parent, &key.escape_debug()),
                    format_args!("is not a field; there are {known}"),
                );
                continue;
            };
            let path = Path(parent, &field.name());
            if seen.contains(&field.number()) {
                self.faults.add(path, "is given twice");
                continue;
            }
            seen.push(field.number());
            let is_leaf = field.is_list() || !is_plain_message(&field.kind());
            match raw.get() {
                "null" if !in_list => self.nulls.push(path.to_string()),
                "null" => {}
                _ => {
                    self.present.extend((is_leaf && !in_list).then(|| path.to_string()));
                    let read = self.field(&field, raw, &path, out);
                    self.faults.check(path, read);
                }
            }
        }
    }

    fn field(
        &mut self,
        field: &FieldDescriptor,
        raw: &RawValue,
        path: &dyn Display,
        out: &mut Vec<u8>,
    ) -> Result<(), Invalid> {
        if field.is_map() {
            let example =
                |_| Invalid::new(r#"must be an object of texts, such as {"en": "Happy hour"}"#);
            for (key, raw) in &Entries::of(raw).map_err(example)?.0 {
                if raw.get() == "null" {
                    self.nulls.push(format!("{path}.{key}"));
                    continue;
                }
                self.present.push(format!("{path}.{key}"));
                let mut entry = Vec::new();
                encoding::string::encode(1, key, &mut entry);
                encoding::string::encode(2, &text(raw).map_err(example)?, &mut entry);
                encoding::bytes::encode(field.number(), &entry, out);
            }
        } else if field.is_list() {
            for (index, raw) in
                elements(raw, bounds::entries_allowed(field))?.into_iter().enumerate()
            {
                let path = format_args!("{path}[{index}]");
                let read = self.value(field, raw, &path, out);
                // An unreadable element keeps its place, so that later ones keep their index.
                if self.faults.check(path, read).is_none() {
                    let is_number = matches!(field.kind(), Kind::Enum(_));
                    let wire_type =
                        if is_number { WireType::Varint } else { WireType::LengthDelimited };
                    encoding::encode_key(field.number(), wire_type, out);
                    out.push(0);
                }
            }
        } else {
            self.value(field, raw, path, out)?;
        }
        Ok(())
    }

    fn value(
        &mut self,
        field: &FieldDescriptor,
        raw: &RawValue,
        path: &dyn Display,
        out: &mut Vec<u8>,
    ) -> Result<(), Invalid> {
        let tag = field.number();
        match field.kind() {
            // A rule's values are text, and `[true]` is how people write one.
            Kind::String if field.is_list() && matches!(raw.get(), "true" | "false") => {
                encoding::string::encode(tag, &raw.get().to_owned(), out);
            }
            Kind::String => encoding::string::encode(tag, &text(raw)?, out),
            Kind::Bool => encoding::bool::encode(tag, &boolean(raw)?, out),
            Kind::Int32 => encoding::int32::encode(tag, &integer(raw, i32::MAX)?, out),
            Kind::Int64 => encoding::int64::encode(tag, &integer(raw, i64::MAX)?, out),
            Kind::Enum(values) => encoding::int32::encode(tag, &enum_number(&values, raw)?, out),
            Kind::Bytes => {
                let bytes = BASE64.decode(text(raw)?).map_err(|_| Invalid::new("is not base64"))?;
                encoding::bytes::encode(tag, &bytes, out);
            }
            Kind::Message(message) => match message.full_name() {
                "google.protobuf.Timestamp" => {
                    encoding::message::encode(tag, &timestamp(raw)?, out)
                }
                "google.protobuf.Struct" => {
                    encoding::message::encode(tag, &attributes::read(raw)?, out)
                }
                "google.protobuf.FieldMask" => encoding::message::encode(tag, &mask(raw)?, out),
                _ => {
                    let mut inner = Vec::new();
                    let entries = Entries::of(raw)?;
                    let given = entries.0.iter().filter(|(_, raw)| raw.get() != "null").count();
                    self.fields(&message, entries, &path.to_string(), &mut inner);
                    if message.name() == "Rule" && given > 1 && is_bare_id(&inner) {
                        return Err(Invalid::new(
                            "must be a whole rule to replace one, or an id alone to remove it",
                        ));
                    }
                    encoding::bytes::encode(tag, &inner, out);
                }
            },
            _ => return Err(Invalid::new("cannot be sent as JSON")),
        }
        Ok(())
    }
}

/// On the wire `{"id": …, "values": []}` is the same as the id alone, which removes the rule.
fn is_bare_id(rule: &[u8]) -> bool {
    Rule::decode(rule).is_ok_and(|rule| {
        !rule.id.is_empty() && rule == Rule { id: rule.id.clone(), ..Rule::default() }
    })
}

fn is_plain_message(kind: &Kind) -> bool {
    kind.as_message().is_some_and(|message| message.package_name() != "google.protobuf")
}

struct Path<'a>(&'a str, &'a dyn Display);

impl Display for Path<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", self.0, if self.0.is_empty() { "" } else { "." }, self.1)
    }
}

/// A string, or a number's own digits.
pub(crate) fn text(raw: &RawValue) -> Result<String, Invalid> {
    match raw.get().bytes().next() {
        Some(b'"') => {
            serde_json::from_str(raw.get()).map_err(|_| Invalid::new("is not valid Unicode text"))
        }
        Some(b'-' | b'0'..=b'9') => Ok(raw.get().to_owned()),
        _ => Err(Invalid::new("must be a string or a number")),
    }
}

fn boolean(raw: &RawValue) -> Result<bool, Invalid> {
    let is = |word| raw.get().trim_matches('"').eq_ignore_ascii_case(word);
    (is("true") || is("false"))
        .then(|| is("true"))
        .ok_or_else(|| Invalid::new("must be true or false"))
}

fn integer<T: TryFrom<i128> + Display>(raw: &RawValue, max: T) -> Result<T, Invalid> {
    let number =
        text(raw).and_then(|text| parse_decimal(&text)).ok().map(|number| number.normalize());
    let whole =
        number.filter(|number| number.scale() == 0).and_then(|n| n.mantissa().try_into().ok());
    whole.ok_or_else(|| Invalid::new(format!("must be a whole number, at most {max}")))
}

fn enum_number(values: &EnumDescriptor, raw: &RawValue) -> Result<i32, Invalid> {
    let wanted = || list(values.values().skip(1).map(|value| value.name().to_owned()), "or");
    let given = text(raw).map_err(|_| Invalid::new(format!("must be one of {}", wanted())))?;
    let name = given.trim().to_ascii_uppercase().replace(['-', ' '], "_");
    let by_number = || values.get_value(raw.get().parse().ok()?);
    let value = values.get_value_by_name(&name).or_else(by_number).map(|value| value.number());
    let value = value.or(name.is_empty().then_some(0));
    value.ok_or_else(|| Invalid::value(&given, format_args!("is not one of {}", wanted())))
}

fn timestamp(raw: &RawValue) -> Result<prost_types::Timestamp, Invalid> {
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

/// `"method.value,taxInclusive"`.
pub(crate) fn mask(raw: &RawValue) -> Result<prost_types::FieldMask, Invalid> {
    let snake =
        |c: char| c.is_ascii_uppercase().then_some('_').into_iter().chain([c.to_ascii_lowercase()]);
    let text = text(raw)?;
    let paths = text.split(',').map(str::trim).filter(|path| !path.is_empty());
    Ok(prost_types::FieldMask {
        paths: paths.map(|path| path.chars().flat_map(snake).collect()).collect(),
    })
}

pub(crate) fn elements(raw: &RawValue, limit: usize) -> Result<Vec<&RawValue>, Invalid> {
    let mut json = serde_json::Deserializer::from_str(raw.get());
    let read = json.deserialize_seq(Members(limit)).map_err(|_| Invalid::new("must be a list"))?;
    read.map(|entries| entries.0.into_iter().map(|(_, raw)| raw).collect())
        .map_err(|_| too_long(limit))
}

impl<'a> Entries<'a> {
    pub(crate) fn of(raw: &'a RawValue) -> Result<Self, Invalid> {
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
