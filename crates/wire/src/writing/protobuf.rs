//! Protobuf's wire format, in one pass: a message's length is filled in after its content.

use haggle_domain::money::Digits;
use prost::encoding::{self, WireType};
use prost_types::{Struct, Timestamp};

use super::{Field, Format, Message, Write};

/// Appends to the bytes that it is given.
#[derive(Default)]
pub struct Protobuf(pub Vec<u8>);

impl Protobuf {
    /// A field with a length. It leaves one byte for that, which nearly always does.
    #[inline]
    pub fn open(&mut self, number: u32) -> usize {
        self.head(number, 0);
        self.0.len()
    }

    /// Two bytes, for nearly every field.
    #[inline(always)]
    fn head(&mut self, number: u32, length: usize) {
        match (u8::try_from(number << 3 | WireType::LengthDelimited as u32), u8::try_from(length)) {
            (Ok(key @ ..0x80), Ok(length @ ..0x80)) => self.0.extend_from_slice(&[key, length]),
            _ => self.long_head(number, length),
        }
    }

    #[cold]
    fn long_head(&mut self, number: u32, length: usize) {
        encoding::encode_key(number, WireType::LengthDelimited, &mut self.0);
        encoding::encode_varint(length as u64, &mut self.0);
    }

    /// Ends the field whose content began at `start`.
    #[inline]
    pub fn close(&mut self, start: usize) {
        match u8::try_from(self.0.len() - start) {
            Ok(length @ ..0x80) => self.0[start - 1] = length,
            _ => self.widen_length(start),
        }
    }

    #[cold]
    fn widen_length(&mut self, start: usize) {
        let mut length = Vec::new();
        encoding::encode_varint((self.0.len() - start) as u64, &mut length);
        self.0.splice(start - 1..start, length);
    }

    #[inline(always)]
    pub fn put(&mut self, number: u32, content: &[u8]) {
        self.head(number, content.len());
        self.0.extend_from_slice(content);
    }

    /// One entry of a `map<string, string>`.
    pub fn put_entry(&mut self, number: u32, key: &str, text: &str) {
        // Protobuf's own numbers, the same in every map.
        const KEY: u32 = 1;
        const VALUE: u32 = 2;
        let start = self.open(number);
        self.put(KEY, key.as_bytes());
        self.put(VALUE, text.as_bytes());
        self.close(start);
    }
}

impl Format for Protobuf {
    #[inline]
    fn text(&mut self, field: Field, text: &str) {
        self.bytes(field, text.as_bytes());
    }

    #[inline]
    fn ascii(&mut self, field: Field, text: &[u8]) {
        self.put(field.number, text);
    }

    #[inline(always)]
    fn digits(&mut self, field: Field, digits: &Digits) {
        self.head(field.number, digits.as_bytes().len());
        digits.append_to(&mut self.0);
    }

    #[inline]
    fn bytes(&mut self, field: Field, bytes: &[u8]) {
        if field.is_explicit || !bytes.is_empty() {
            self.put(field.number, bytes);
        }
    }

    fn flag(&mut self, field: Field, flag: bool) {
        self.integer(field, flag.into());
    }

    fn integer(&mut self, field: Field, number: i64) {
        if field.is_explicit || number != 0 {
            encoding::int64::encode(field.number, &number, &mut self.0);
        }
    }

    fn time(&mut self, field: Field, time: &Timestamp) {
        encoding::message::encode(field.number, time, &mut self.0);
    }

    fn object(&mut self, field: Field, object: &Struct) {
        encoding::message::encode(field.number, object, &mut self.0);
    }

    #[inline]
    fn message(&mut self, field: Field, message: &impl Message) {
        let start = self.open(field.number);
        message.write_fields(self);
        self.close(start);
    }

    #[inline]
    fn list(&mut self, field: Field, elements: impl Iterator<Item: Write>) {
        elements.for_each(|element| element.write(field.element(), self));
    }

    fn map<'a>(&mut self, field: Field, entries: impl Iterator<Item = (&'a str, &'a str)>) {
        entries.for_each(|(key, text)| self.put_entry(field.number, key, text));
    }
}
