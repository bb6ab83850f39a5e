//! The API's messages as bytes: protobuf and JSON to the domain's values and back, with no server.
//!
//! Only [`files`] is for other programs. The rest is shared with `haggle-api`, and may change.

#[doc(hidden)]
pub mod bounds;
#[doc(hidden)]
pub mod convert;
pub mod files;
#[doc(hidden)]
pub mod json;
#[doc(hidden)]
pub mod transfer;
pub mod writing;
