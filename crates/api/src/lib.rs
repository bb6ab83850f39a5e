//! The ways in: gRPC, gRPC-Web and JSON over HTTP, all on one port.
//!
//! A handler converts its request, calls one use case of `haggle-app` and converts the answer. The
//! JSON routes call the very same handlers.

mod body;
mod error;
mod grpc;
mod http;
mod json_reply;
mod mcp;
mod server;
mod tools;
mod uploads;

pub use error::reason;
use haggle_app::App;
pub use haggle_wire::convert::quote::read_request as read_quote_request;
pub use haggle_wire::files;
pub use server::{CutShort, Origin, Server, ServerSettings, Tls};

/// The most that a request may weigh, images and order files aside.
const MAX_REQUEST_BYTES: usize = 4 * 1024 * 1024;

/// Implements every gRPC service.
#[derive(Clone)]
struct Api {
    app: App,
}

/// Reading or writing more JSON than this would hold up the thread's other requests.
const LONG_BODY_BYTES: usize = 128 * 1024;

/// Does long work after handing the thread's other tasks to another thread.
fn offload_if<T>(is_long: bool, work: impl FnOnce() -> T) -> T {
    if is_long { tokio::task::block_in_place(work) } else { work() }
}
