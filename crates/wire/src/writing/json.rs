//! JSON in snake_case, with enums by name and counts as numbers.
//!
//! Unset fields and empty text are left out. `false`, `0` and `[]` are written, so that a client
//! need not guard against their absence.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use haggle_domain::money::Digits;
use prost_types::value::Kind;
use prost_types::{Struct, Timestamp, Value};

use super::{Field, Format, Message, Write};

/// A value by itself, under no name.
const BARE: Field = Field::json("");

/// Every value is followed by a comma, which a closing bracket takes back.
pub struct Json {
    text: Vec<u8>,
    writes_defaults: bool,
}

impl Json {
    /// One line, with its line break.
    pub fn line(message: &impl Message, expected_bytes: usize) -> Vec<u8> {
        Self { text: Vec::with_capacity(expected_bytes), writes_defaults: true }.whole(message)
    }

    /// Leaves out every default, for what people or models read.
    pub fn sparse(value: &impl Write) -> Vec<u8> {
        Self { text: Vec::new(), writes_defaults: false }.whole(value)
    }

    fn whole(mut self, value: &impl Write) -> Vec<u8> {
        value.write(BARE, &mut self);
        self.text.pop();
        self.text.push(b'\n');
        self.text
    }

    #[inline]
    fn put(&mut self, text: &str) {
        self.text.extend_from_slice(text.as_bytes());
    }

    #[inline]
    fn quote(&mut self, text: &str) {
        if text.bytes().all(|byte| byte >= b' ' && byte != b'"' && byte != b'\\') {
            self.text.push(b'"');
            self.put(text);
            self.text.push(b'"');
        } else {
            self.put(&serde_json::Value::from(text).to_string());
        }
    }

    fn key(&mut self, key: &str) {
        self.quote(key);
        self.text.push(b':');
    }

    fn literal(&mut self, field: Field, literal: &str, is_default: bool) {
        if !is_default || field.is_explicit || self.writes_defaults {
            self.put(field.json_key);
            self.put(literal);
            self.text.push(b',');
        }
    }

    #[inline]
    fn nest(&mut self, field: Field, [open, close]: &[u8; 2], content: impl FnOnce(&mut Self)) {
        let start = self.text.len();
        self.put(field.json_key);
        self.text.push(*open);
        content(self);
        match self.text.last_mut() {
            Some(comma @ b',') => *comma = *close,
            _ if field.is_explicit || self.writes_defaults => self.text.push(*close),
            _ => return self.text.truncate(start),
        }
        self.text.push(b',');
    }

    fn free_form(&mut self, value: &Value) {
        match &value.kind {
            None | Some(Kind::NullValue(_)) => self.put("null,"),
            Some(Kind::BoolValue(flag)) => self.flag(BARE, *flag),
            // By its shortest digits, so that 2 is not 2.0.
            Some(Kind::NumberValue(number)) if number.is_finite() => {
                self.literal(BARE, &number.to_string(), false);
            }
            Some(Kind::NumberValue(number)) => self.text(BARE, &number.to_string()),
            Some(Kind::StringValue(text)) => self.text(BARE, text),
            Some(Kind::StructValue(object)) => self.object(BARE, object),
            Some(Kind::ListValue(list)) => self.nest(BARE, b"[]", |out| {
                list.values.iter().for_each(|value| out.free_form(value));
            }),
        }
    }
}

impl Format for Json {
    #[inline]
    fn text(&mut self, field: Field, text: &str) {
        if field.is_explicit || !text.is_empty() {
            self.put(field.json_key);
            self.quote(text);
            self.text.push(b',');
        }
    }

    #[inline]
    fn ascii(&mut self, field: Field, text: &[u8]) {
        self.put(field.json_key);
        self.text.push(b'"');
        self.text.extend_from_slice(text);
        self.put("\",");
    }

    #[inline]
    fn digits(&mut self, field: Field, digits: &Digits) {
        self.put(field.json_key);
        self.text.push(b'"');
        digits.append_to(&mut self.text);
        self.put("\",");
    }

    fn bytes(&mut self, field: Field, bytes: &[u8]) {
        self.text(field, &STANDARD.encode(bytes));
    }

    fn flag(&mut self, field: Field, flag: bool) {
        self.literal(field, if flag { "true" } else { "false" }, !flag);
    }

    fn integer(&mut self, field: Field, number: i64) {
        match field.names.and_then(|name_of| name_of(number.try_into().ok()?)) {
            Some(_) if number == 0 && !field.is_explicit => {}
            Some(name) => self.ascii(field, name.as_bytes()),
            None => self.literal(field, &number.to_string(), number == 0),
        }
    }

    fn time(&mut self, field: Field, time: &Timestamp) {
        self.text(field, &time.to_string());
    }

    fn object(&mut self, field: Field, object: &Struct) {
        self.nest(field, b"{}", |out| {
            for (key, value) in &object.fields {
                out.key(key);
                out.free_form(value);
            }
        });
    }

    #[inline]
    fn message(&mut self, field: Field, message: &impl Message) {
        self.nest(field, b"{}", |out| message.write_fields(out));
    }

    #[inline]
    fn list(&mut self, field: Field, elements: impl Iterator<Item: Write>) {
        self.nest(field, b"[]", |out| elements.for_each(|one| one.write(field.element(), out)));
    }

    fn map<'a>(&mut self, field: Field, entries: impl Iterator<Item = (&'a str, &'a str)>) {
        self.nest(field, b"{}", |out| {
            for (key, text) in entries {
                out.key(key);
                out.text(BARE, text);
            }
        });
    }
}
