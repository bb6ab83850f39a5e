//! JSON as people send it, read into protobuf, steered by the descriptors.
//!
//! So a new field needs no code here, and JSON and gRPC cannot drift apart.

mod attributes;
mod indent;
mod path;
mod raw;
mod read;
mod reader;
mod scalars;
pub(crate) mod schema;
mod shape;
mod visit;
mod walk;

pub(crate) use attributes::{from_struct, to_struct};
use axum::body::Body;
use axum::http::HeaderValue;
use axum::http::header::CONTENT_TYPE;
use axum::response::Response;
pub(crate) use indent::indent;
pub(crate) use raw::{Entries, elements, parse, text};
pub(crate) use read::read_message;
pub(crate) use reader::{Paths, Reader};
pub(crate) use scalars::mask;
pub(crate) use shape::{Shape, descriptor, descriptors, find_field};

pub(crate) fn response(json: impl Into<Body>) -> Response {
    let mut response = Response::new(json.into());
    response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static("application/json"));
    response
}
