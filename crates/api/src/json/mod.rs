//! JSON as people send it, to protobuf and back, steered by the descriptors.
//!
//! So a new field needs no code here, and JSON and gRPC cannot drift apart.

mod attributes;
mod read;
pub(crate) mod schema;
mod write;

use std::sync::LazyLock;

pub(crate) use attributes::{from_struct, to_struct};
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use prost::Name;
use prost_reflect::{DescriptorPool, MessageDescriptor};
pub(crate) use read::{Entries, Reader, elements, find_field, mask, parse, read_message, text};
use serde::Serialize;
pub(crate) use write::{set_fields, sparse_view, view};

use crate::error::Failure;

pub(crate) fn descriptors() -> &'static DescriptorPool {
    static POOL: LazyLock<DescriptorPool> = LazyLock::new(|| {
        DescriptorPool::decode(haggle_proto::DESCRIPTORS).expect("codegen wrote valid descriptors")
    });
    &POOL
}

pub(crate) fn descriptor<M: Name>() -> MessageDescriptor {
    descriptors()
        .get_message_by_name(&M::full_name())
        .expect("every generated message has a descriptor")
}

pub(crate) fn response(body: &impl Serialize) -> Response {
    match serde_json::to_string(body) {
        Ok(json) => ([(CONTENT_TYPE, "application/json")], json + "\n").into_response(),
        Err(error) => Failure::internal(error).into_response(),
    }
}
