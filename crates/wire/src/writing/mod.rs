//! Writes replies as protobuf or as JSON, straight from their values.
//!
//! `cargo xtask codegen` makes every reply a [`Message`]. For a quote and its parts it also makes
//! [`views`]: structs with the message's fields, which hold borrowed text, digits on the stack and
//! iterators. One view is written in either [`Format`] or built into the generated message, and it
//! does not compile while a field of the proto is missing from it.

mod json;
mod protobuf;
mod values;
#[rustfmt::skip]
#[path = "generated.rs"]
pub mod views;

use haggle_domain::money::Digits;
pub use json::Json;
use prost_types::{Struct, Timestamp};
pub use protobuf::Protobuf;
pub use values::Each;

pub trait Message {
    fn write_fields(&self, out: &mut impl Format);
}

/// The value of a field.
pub trait Write {
    fn write(&self, field: Field, out: &mut impl Format);
}

/// Can stand where a generated message has a `T`.
pub trait Build<T> {
    fn build(self) -> T;
}

/// Stands for the generated message `M`.
pub trait View<M>: Message + Build<M> {}

impl<M, V: Message + Build<M>> View<M> for V {}

/// What a value is written under.
#[derive(Clone, Copy)]
pub struct Field {
    number: u32,
    /// As in `"total":`. An element of a list has none.
    json_key: &'static str,
    /// Whether even its default is written, as that of an `optional` field or an element is.
    is_explicit: bool,
    /// The names of its values, if it is an enum.
    names: Option<fn(i32) -> Option<&'static str>>,
}

impl Field {
    /// For what has no protobuf, and is always written.
    pub const fn json(json_key: &'static str) -> Self {
        Self { number: 0, json_key, is_explicit: true, names: None }
    }

    const fn new(number: u32, json_key: &'static str) -> Self {
        Self { number, json_key, is_explicit: false, names: None }
    }

    fn named(self, names: fn(i32) -> Option<&'static str>) -> Self {
        Self { names: Some(names), ..self }
    }

    fn explicit(self) -> Self {
        Self { is_explicit: true, ..self }
    }

    fn element(self) -> Self {
        Self { json_key: "", ..self.explicit() }
    }
}

pub trait Format {
    fn text(&mut self, field: Field, text: &str);
    /// Text that is never empty and needs no escaping, such as an id.
    fn ascii(&mut self, field: Field, text: &[u8]);
    fn digits(&mut self, field: Field, digits: &Digits);
    fn bytes(&mut self, field: Field, bytes: &[u8]);
    fn flag(&mut self, field: Field, flag: bool);
    fn integer(&mut self, field: Field, number: i64);
    fn time(&mut self, field: Field, time: &Timestamp);
    fn object(&mut self, field: Field, object: &Struct);
    fn message(&mut self, field: Field, message: &impl Message);
    fn list(&mut self, field: Field, elements: impl Iterator<Item: Write>);
    fn map<'a>(&mut self, field: Field, entries: impl Iterator<Item = (&'a str, &'a str)>);
}
