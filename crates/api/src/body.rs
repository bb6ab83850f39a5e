//! Reading a request's body.

use axum::body::{Body, Bytes};
use haggle_domain::Faults;
use http_body_util::{BodyExt, LengthLimitError, Limited};
use hyper::body::Body as _;

use crate::error::Failure;

/// Reads up to `limit` bytes, and `room` more for what frames them.
pub(crate) async fn read_body(body: Body, limit: usize, room: usize) -> Result<Bytes, Failure> {
    if body.size_hint().lower() > (limit + room) as u64 {
        return Err(Failure::too_large(limit));
    }
    match Limited::new(body, limit + room).collect().await {
        Ok(whole) => Ok(whole.to_bytes()),
        Err(error) if error.is::<LengthLimitError>() => Err(Failure::too_large(limit)),
        Err(_) => Err(Faults::one("body", "was cut off").into()),
    }
}
