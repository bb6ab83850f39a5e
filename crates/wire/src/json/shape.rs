//! The protos' descriptors, and what reading needs of them, worked out once.

use std::collections::HashMap;
use std::sync::LazyLock;

use haggle_proto::Rule;
use prost::Name;
use prost_reflect::{DescriptorPool, EnumDescriptor, FieldDescriptor, Kind, MessageDescriptor};

use crate::bounds;

pub fn descriptors() -> &'static DescriptorPool {
    static POOL: LazyLock<DescriptorPool> = LazyLock::new(|| {
        DescriptorPool::decode(haggle_proto::DESCRIPTORS).expect("codegen wrote valid descriptors")
    });
    &POOL
}

pub fn descriptor<M: Name>() -> MessageDescriptor {
    descriptors()
        .get_message_by_name(&M::full_name())
        .expect("every generated message has a descriptor")
}

pub fn find_field(message: &MessageDescriptor, name: &str) -> Option<FieldDescriptor> {
    message.get_field_by_name(name).or_else(|| message.get_field_by_json_name(name))
}

/// The fields of one message.
pub struct Shape {
    message: MessageDescriptor,
    pub(super) is_rule: bool,
    pub(super) fields: Vec<FieldShape>,
}

pub(super) struct FieldShape {
    pub name: String,
    camel_case: String,
    pub number: u32,
    pub holds: Holds,
    /// The most entries that it may have, if it is a list.
    pub list_limit: Option<usize>,
}

pub(super) enum Holds {
    Text,
    Flag,
    Int32,
    Int64,
    Enum(EnumDescriptor),
    Bytes,
    Time,
    Attributes,
    /// Paths into the resource of this request.
    Mask(MessageDescriptor),
    Texts,
    /// A place in [`SHAPES`], since a message may hold its own kind.
    Message(usize),
    Unsupported,
}

static SHAPES: LazyLock<Vec<Shape>> = LazyLock::new(|| {
    let messages: Vec<_> = descriptors().all_messages().collect();
    let places: HashMap<_, _> = messages.iter().map(|m| m.full_name()).zip(0..).collect();
    let field = |field: FieldDescriptor| FieldShape {
        name: field.name().into(),
        camel_case: field.json_name().into(),
        number: field.number(),
        holds: Holds::of(&field, &places),
        list_limit: field.is_list().then(|| bounds::entries_allowed(&field)),
    };
    let shape = |message: &MessageDescriptor| Shape {
        message: message.clone(),
        is_rule: message.full_name() == Rule::full_name(),
        fields: message.fields().map(field).collect(),
    };
    messages.iter().map(shape).collect()
});

impl Shape {
    pub fn of(message: &MessageDescriptor) -> &'static Self {
        SHAPES.iter().find(|shape| shape.message == *message).expect("every message has a shape")
    }

    pub(super) fn at(place: usize) -> &'static Self {
        &SHAPES[place]
    }

    /// A field's place among [`Self::fields`].
    pub(super) fn find(&self, key: &str) -> Option<usize> {
        let by_name = self.fields.iter().position(|field| field.name == key);
        by_name.or_else(|| self.fields.iter().position(|field| field.camel_case == key))
    }
}

impl Holds {
    fn of(field: &FieldDescriptor, places: &HashMap<&str, usize>) -> Self {
        match field.kind() {
            _ if field.is_map() => Self::Texts,
            Kind::String => Self::Text,
            Kind::Bool => Self::Flag,
            Kind::Int32 => Self::Int32,
            Kind::Int64 => Self::Int64,
            Kind::Enum(values) => Self::Enum(values),
            Kind::Bytes => Self::Bytes,
            Kind::Message(message) => match message.full_name() {
                "google.protobuf.Timestamp" => Self::Time,
                "google.protobuf.Struct" => Self::Attributes,
                "google.protobuf.FieldMask" => Self::Mask(field.parent_message().clone()),
                name => Self::Message(places[name]),
            },
            _ => Self::Unsupported,
        }
    }
}
