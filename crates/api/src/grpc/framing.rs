//! One gRPC message in a body: taken out of a request, or put into a response.

use std::io::Read;

use axum::body::{Body, Bytes};
use axum::http::request::Parts;
use axum::http::{HeaderMap, HeaderValue, header};
use axum::response::Response;
use flate2::bufread::MultiGzDecoder;
use futures_util::stream;
use haggle_app::FileKind;
use haggle_domain::Faults;
use haggle_wire::bounds::{self, HARMLESS_BYTES};
use haggle_wire::json::descriptors;
use http_body_util::StreamBody;
use hyper::body::Frame;
use prost_reflect::MethodDescriptor;
use tonic::Status;

use crate::body::read_body;
use crate::error::Failure;
use crate::{MAX_REQUEST_BYTES, offload_if};

/// Before each message: a flag for compression, and its length.
pub(super) const PREFIX: usize = 5;

/// `/haggle.v1.PricingService/QuoteCart`.
pub(super) fn rpc_at(path: &str) -> Option<MethodDescriptor> {
    let (service, rpc) = path.strip_prefix('/')?.split_once('/')?;
    descriptors().get_service_by_name(service)?.methods().find(|method| method.name() == rpc)
}

/// Reads a call's one message, with its prefix and uncompressed. One that is past a limit is
/// refused before it is decoded.
pub(super) async fn read_message(
    head: &mut Parts,
    file: Option<FileKind>,
    body: Body,
) -> Result<Bytes, Failure> {
    /// For the fields beside a file.
    const ROOM: usize = 512 * 1024;
    let (limit, room) = match file {
        Some(file) => (file.max_bytes(), ROOM),
        None if head.uri.path().starts_with("/haggle.") => (MAX_REQUEST_BYTES, 0),
        // Health needs no credential.
        None => (HARMLESS_BYTES, 0),
    };
    let mut framed = read_body(body, limit, room + PREFIX).await?;
    // tonic would set memory aside for whatever length is claimed.
    let whole = framed.split_first_chunk::<PREFIX>().filter(|([flag, length @ ..], message)| {
        *flag <= 1 && usize::try_from(u32::from_be_bytes(*length)) == Ok(message.len())
    });
    let (&[flag, ..], message) =
        whole.ok_or_else(|| Faults::one("request", "is not one whole gRPC message"))?;
    match head.headers.remove("grpc-encoding") {
        _ if flag == 0 => {}
        Some(encoding) if encoding == "gzip" => framed = gunzip(message, limit, room)?,
        _ => return Err(Failure::unknown_compression()),
    }
    if framed.len() > HARMLESS_BYTES
        && let Some(rpc) = rpc_at(head.uri.path())
    {
        offload_if(true, || bounds::check(&rpc.input(), &framed[PREFIX..]))?;
    }
    Ok(framed)
}

/// It stops at the limit, however much more is packed.
fn gunzip(packed: &[u8], limit: usize, room: usize) -> Result<Bytes, Failure> {
    /// Unpacks to at most a thousand times this.
    const QUICK_BYTES: usize = 1024;
    let mut framed = vec![0; PREFIX];
    let mut unpacked = MultiGzDecoder::new(packed).take((limit + room) as u64 + 1);
    match offload_if(packed.len() > QUICK_BYTES, || unpacked.read_to_end(&mut framed)) {
        Ok(length) if length > limit + room => Err(Failure::too_large(limit)),
        Ok(_) => seal(framed),
        Err(_) => Err(Faults::one("request", "is not well-formed gzip").into()),
    }
}

/// Fills in the prefix, for which the message has left zeros.
fn seal(mut framed: Vec<u8>) -> Result<Bytes, Failure> {
    let length = u32::try_from(framed.len() - PREFIX).map_err(Failure::internal)?;
    framed[1..PREFIX].copy_from_slice(&length.to_be_bytes());
    Ok(framed.into())
}

/// A successful reply, from a message that has left zeros for its prefix.
pub(super) fn respond(framed: Vec<u8>) -> Result<Response, Failure> {
    seal(framed).map(respond_sealed)
}

pub(super) fn respond_sealed(framed: Bytes) -> Response {
    let trailers = HeaderMap::from_iter([(Status::GRPC_STATUS, HeaderValue::from_static("0"))]);
    let frames = [Frame::data(framed), Frame::trailers(trailers)].map(Ok::<_, Status>);
    let mut response = Response::new(Body::new(StreamBody::new(stream::iter(frames))));
    let grpc = HeaderValue::from_static("application/grpc");
    response.headers_mut().insert(header::CONTENT_TYPE, grpc);
    response
}
