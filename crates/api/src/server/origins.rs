//! Which other sites' pages may call the API (CORS). They must send a credential themselves: no
//! cookie is ever allowed, so the back office stays closed to them.

use std::str::FromStr;
use std::time::Duration;

use axum::http::{HeaderMap, HeaderName, HeaderValue, Method, Uri, header};
use haggle_domain::Invalid;
use tower_http::cors::{AllowHeaders, AllowOrigin, CorsLayer};

const METHODS: [Method; 5] =
    [Method::GET, Method::POST, Method::PUT, Method::PATCH, Method::DELETE];
const READABLE_HEADERS: [&str; 9] = [
    "grpc-status",
    "grpc-message",
    "grpc-status-details-bin",
    "haggle-reason",
    "haggle-left-out",
    "etag",
    "retry-after",
    "content-disposition",
    "x-request-id",
];
/// The longest that Chromium remembers a preflight.
const REMEMBER_FOR: Duration = Duration::from_hours(2);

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

#[derive(Clone)]
pub(super) struct Origins(pub Vec<Origin>);

impl Origins {
    fn allows(&self, origin: &HeaderValue) -> bool {
        self.0.iter().any(|Origin(site)| site == "*" || origin == site)
    }

    /// Our own address counts too: no page of ours calls MCP, and one whose name was rebound to
    /// our address would look like one.
    pub(super) fn is_foreign(&self, request: &HeaderMap) -> bool {
        request.get(header::ORIGIN).is_some_and(|origin| !self.allows(origin))
    }

    /// None if no site is allowed.
    pub(super) fn layer(self) -> Option<CorsLayer> {
        (!self.0.is_empty()).then(|| {
            CorsLayer::new()
                .allow_origin(AllowOrigin::predicate(move |origin, _| self.allows(origin)))
                .allow_methods(METHODS)
                .allow_headers(AllowHeaders::mirror_request())
                .expose_headers(READABLE_HEADERS.map(HeaderName::from_static))
                .max_age(REMEMBER_FOR)
        })
    }
}
