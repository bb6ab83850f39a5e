//! A form's answer as bytes, so that a repeat of the form can be given the same.

use axum::body::Body;
use axum::http::{HeaderName, HeaderValue, StatusCode};
use axum::response::Response;

/// The status, a line for each header, an empty line, and the body. Gives the answer back too.
pub(crate) async fn write(answer: Response) -> (Response, Vec<u8>) {
    let (head, body) = answer.into_parts();
    let body = axum::body::to_bytes(body, usize::MAX).await.unwrap_or_default();
    let mut bytes = head.status.as_str().as_bytes().to_vec();
    for (name, value) in &head.headers {
        bytes.extend(format!("\n{name}:").as_bytes().iter().chain(value.as_bytes()));
    }
    bytes.extend(b"\n\n".iter().chain(&body));
    (Response::from_parts(head, body.into()), bytes)
}

pub(crate) fn read(mut bytes: Vec<u8>) -> Response {
    let end = bytes.windows(2).position(|pair| pair == b"\n\n");
    let mut answer = Response::new(Body::from(bytes.split_off(end.map_or(0, |end| end + 2))));
    let head = String::from_utf8_lossy(&bytes);
    *answer.status_mut() =
        head.lines().next().and_then(|it| it.parse().ok()).unwrap_or(StatusCode::OK);
    for (name, value) in head.lines().filter_map(|line| line.split_once(':')) {
        if let (Ok(name), Ok(value)) = (HeaderName::try_from(name), HeaderValue::try_from(value)) {
            answer.headers_mut().append(name, value);
        }
    }
    answer
}
