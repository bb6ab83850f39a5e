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
pub mod schema;
mod shape;
mod visit;
mod walk;

pub use attributes::{from_struct, to_struct};
pub use indent::indent;
pub use raw::{Entries, elements, parse, text};
pub use read::read_message;
pub use reader::{Paths, Reader};
pub use scalars::mask;
pub use shape::{Shape, descriptor, descriptors, find_field};
