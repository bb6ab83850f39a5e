//! An image's bytes as an HTTP response.

use axum::body::Body;
use axum::http::StatusCode;
use axum::http::header::{self, HeaderMap};
use axum::response::{IntoResponse, Redirect, Response};
use futures_util::TryStreamExt;
use haggle_proto as pb;

use crate::error::Failure;
use crate::grpc::Stream;

pub(super) async fn respond(
    mut chunks: Stream<pb::ImageChunk>,
    request: HeaderMap,
) -> Result<Response, Failure> {
    let pb::ImageChunk { image, redirect_url, .. } = chunks.try_next().await?.unwrap_or_default();
    let image = image.unwrap_or_default();
    // An image's bytes never change, so its id is its version. It may be deleted, so caches ask.
    let etag = format!("\"{}\"", image.id);
    let known =
        request.get_all(header::IF_NONE_MATCH).into_iter().filter_map(|tags| tags.to_str().ok());
    let is_known = known
        .flat_map(|tags| tags.split(','))
        .any(|tag| tag.trim() == "*" || tag.trim().ends_with(&etag));
    let cache = [(header::ETAG, etag), (header::CACHE_CONTROL, "private, no-cache".into())];
    if is_known {
        return Ok((StatusCode::NOT_MODIFIED, cache).into_response());
    }
    if !redirect_url.is_empty() {
        return Ok(([(header::CACHE_CONTROL, "no-store")], Redirect::temporary(&redirect_url))
            .into_response());
    }
    let headers = [
        (header::CONTENT_TYPE, image.content_type),
        (header::CONTENT_LENGTH, image.file_size.to_string()),
        (header::CONTENT_DISPOSITION, disposition(&image.file_name)),
        (header::CONTENT_SECURITY_POLICY, "default-src 'none'; sandbox".into()),
    ];
    Ok((cache, headers, Body::from_stream(chunks.map_ok(|chunk| chunk.data))).into_response())
}

/// RFC 6266, with only the name's last part, and all but its plainest characters percent-encoded.
fn disposition(file_name: &str) -> String {
    let name = file_name.rsplit(['/', '\\']).next().unwrap_or_default().trim_start_matches('.');
    let encode = |byte: u8| match byte {
        _ if byte.is_ascii_alphanumeric() || b".-_".contains(&byte) => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    match name.bytes().map(encode).collect::<String>() {
        name if name.is_empty() => "inline".into(),
        name => format!("inline; filename*=UTF-8''{name}"),
    }
}
