//! A request that has been read, on its way to its handler.

use axum::http::HeaderMap;
use axum::http::request::Parts;
use haggle_wire::convert::lines::FromWire;
use haggle_wire::json::Reader;

use crate::error::Failure;
use crate::grpc::FollowsRedirects;
use crate::{LONG_BODY_BYTES, offload_if};

/// A request in protobuf's wire format, with what could not be read of it.
pub(super) struct Incoming {
    pub parts: Parts,
    pub reader: Reader,
    /// Whether the handler goes on to add its own faults to the reader's.
    pub reports_all_faults: bool,
}

impl Incoming {
    pub(super) fn into_request<M: FromWire>(
        mut self,
    ) -> Result<(tonic::Request<M>, HeaderMap), Failure> {
        let is_long = self.reader.wire.0.len() > LONG_BODY_BYTES;
        let message = offload_if(is_long, || self.reader.decode());
        self.parts.extensions.insert(FollowsRedirects);
        if self.reports_all_faults {
            self.parts.extensions.insert(self.reader.faults);
        } else {
            self.reader.faults.or(())?;
        }
        Ok((
            tonic::Request::from_parts(Default::default(), self.parts.extensions, message),
            self.parts.headers,
        ))
    }
}
