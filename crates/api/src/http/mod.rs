//! JSON over HTTP.

mod image;
mod incoming;
mod openapi;
mod request;
mod route;
mod routes;
mod upload;

use std::sync::Arc;

use axum::Router;
use axum::body::Bytes;
use axum::extract::rejection::RawPathParamsRejection;
use axum::extract::{DefaultBodyLimit, RawPathParams, Request, State};
use axum::http::StatusCode;
use axum::routing::{MethodFilter, get, on};
use haggle_domain::Faults;

use crate::error::Failure;
use crate::grpc::Probe;
use crate::json_reply::json_response;
use crate::{Api, mcp};

pub(crate) const OPENAPI_PATH: &str = "/api/openapi.json";

pub(crate) const ALIVE: &str = "ok\n";

pub(crate) fn readiness(is_ready: bool) -> (StatusCode, &'static str) {
    match is_ready {
        true => (StatusCode::OK, "ready\n"),
        false => (StatusCode::SERVICE_UNAVAILABLE, "not ready\n"),
    }
}

pub(crate) fn router(api: Api, probe: Probe) -> Router {
    let (routes, quotes) = (routes::all(), probe.clone());
    let document = Bytes::from(format!("{}\n", openapi::document(&routes)));
    let mut router = Router::new()
        .route(OPENAPI_PATH, get(async move || json_response(document)))
        .route_service("/mcp", mcp::service(api.clone()))
        .route("/healthz", get(async || ALIVE))
        .route("/readyz", get(async move || readiness(probe.is_ready())))
        .route("/readyz/quotes", get(async move || readiness(quotes.can_quote())));
    for route in routes.into_iter().map(Arc::new) {
        let (path, method) = (route.path, MethodFilter::try_from(route.method.clone()));
        let limit = DefaultBodyLimit::max(upload::Upload::body_limit(
            route.file_limit().unwrap_or_default(),
        ));
        let handler = async move |State(api),
                                  params: Result<RawPathParams, RawPathParamsRejection>,
                                  request: Request| {
            let params = params.map_err(|_| Faults::one("path", "is not UTF-8 text"))?;
            route.answer(api, &params, request).await
        };
        router = router.route(
            path,
            on(method.expect("routes use the standard methods"), handler).layer(limit),
        );
    }
    router.method_not_allowed_fallback(async || Failure::wrong_method()).with_state(api)
}
