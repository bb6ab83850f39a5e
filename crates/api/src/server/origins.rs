//! Which other sites' pages may call the API (CORS). They must send a credential themselves: no
//! cookie is ever allowed, so the back office stays closed to them.

use std::str::FromStr;

use axum::extract::Request;
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use haggle_domain::Invalid;

const METHODS: &str = "GET, POST, PUT, PATCH, DELETE";
const READABLE_HEADERS: &str = "grpc-status, grpc-message, grpc-status-details-bin, haggle-reason, \
    haggle-left-out, etag, retry-after, content-disposition, x-request-id";
/// The longest that Chromium remembers a preflight.
const REMEMBER_SECONDS: u32 = 7200;

/// A site, such as `https://shop.example`, or `*` for any.
#[derive(Clone, Debug)]
pub struct Origin(String);

impl FromStr for Origin {
    type Err = Invalid;

    /// Into the form in which browsers send it.
    fn from_str(text: &str) -> Result<Self, Invalid> {
        let site = text.trim().trim_end_matches('/').to_ascii_lowercase();
        let is_origin = site.parse::<Uri>().is_ok_and(|uri| {
            uri.scheme().zip(uri.authority()).is_some_and(|(scheme, host)| {
                site == format!("{scheme}://{host}") && !site.contains(['*', '@'])
            })
        });
        if !is_origin && site != "*" {
            return Err(Invalid::value(
                text,
                "is not an origin, such as https://shop.example, or *",
            ));
        }
        let usual_port = if site.starts_with("https:") { ":443" } else { ":80" };
        Ok(Self(site.strip_suffix(usual_port).unwrap_or(&site).into()))
    }
}

pub(super) struct Origins(pub Vec<Origin>);

impl Origins {
    pub(super) fn is_off(&self) -> bool {
        self.0.is_empty()
    }

    /// The request's origin, if it has one that is allowed.
    pub(super) fn allowed(&self, request: &HeaderMap) -> Option<HeaderValue> {
        let origin = request.get(header::ORIGIN)?;
        self.0.iter().any(|Origin(site)| site == "*" || origin == site).then(|| origin.clone())
    }

    /// Our own address counts too: no page of ours calls MCP, and one whose name was rebound to
    /// our address would look like one.
    pub(super) fn is_foreign(&self, request: &HeaderMap) -> bool {
        request.contains_key(header::ORIGIN) && self.allowed(request).is_none()
    }
}

/// A browser asks first, and with no credential.
pub(super) fn answer_preflight(request: &Request) -> Option<Response> {
    let asked = request.headers();
    if request.method() != Method::OPTIONS
        || !asked.contains_key(header::ACCESS_CONTROL_REQUEST_METHOD)
    {
        return None;
    }
    let mut response = StatusCode::NO_CONTENT.into_response();
    let headers = response.headers_mut();
    headers.insert(header::ACCESS_CONTROL_ALLOW_METHODS, HeaderValue::from_static(METHODS));
    headers.insert(header::ACCESS_CONTROL_MAX_AGE, REMEMBER_SECONDS.into());
    if let Some(names) = asked.get(header::ACCESS_CONTROL_REQUEST_HEADERS) {
        headers.insert(header::ACCESS_CONTROL_ALLOW_HEADERS, names.clone());
    }
    Some(response)
}

/// Lets the page read the response, if its origin is allowed.
pub(super) fn share(response: &mut HeaderMap, allowed: Option<HeaderValue>) {
    response.append(header::VARY, HeaderValue::from_static("origin"));
    if let Some(origin) = allowed {
        response.insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, origin);
        let readable = HeaderValue::from_static(READABLE_HEADERS);
        response.insert(header::ACCESS_CONTROL_EXPOSE_HEADERS, readable);
    }
}
