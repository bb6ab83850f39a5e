//! What every request goes through: its deadline, its credential, its place, and then its handler.

use std::convert::Infallible;
use std::net::SocketAddr;
use std::panic::AssertUnwindSafe;
use std::pin::pin;
use std::time::{Duration, Instant};

use axum::Router;
use axum::body::Body;
use axum::extract::{ConnectInfo, MatchedPath, Request};
use axum::http::{HeaderMap, HeaderName, HeaderValue, Version, header};
use axum::response::{Html, IntoResponse, Response};
use futures_util::FutureExt;
use haggle_app::{Admission, App, Credentials};
use haggle_domain::Faults;
use haggle_wire::convert::encoded_bytes;
use hyper::body::{Body as _, Incoming};
use tonic::{Code, Status};
use tonic_web::GrpcWebLayer;
use tower::{Layer, ServiceExt, service_fn};
use tower_http::cors::CorsLayer;
use tracing::Instrument;

use super::drain::{LONG_DEADLINE, LongCalls};
use super::origins::Origins;
use super::pace::Stall;
use super::paths::{brings_a_file, is_api, is_probe, is_watch, needs_credential, takes_long};
use super::telemetry::{REQUEST_ID, Telemetry, Trace};
use super::{ServerSettings, counted};
use crate::error::{Failure, REASON_HEADER};
use crate::grpc::{self, Probe};
use crate::{Api, http};

const MERCHANT_ID: HeaderName = HeaderName::from_static("x-merchant-id");
const GRPC_TIMEOUT: HeaderName = HeaderName::from_static("grpc-timeout");

#[derive(Clone, Copy, PartialEq, Eq)]
enum Protocol {
    Grpc,
    GrpcWeb,
    Http,
}

impl Protocol {
    fn of(headers: &HeaderMap) -> Self {
        match headers.get(header::CONTENT_TYPE).map_or(&[][..], HeaderValue::as_bytes) {
            web if web.starts_with(b"application/grpc-web") => Self::GrpcWeb,
            grpc if grpc.starts_with(b"application/grpc") => Self::Grpc,
            _ => Self::Http,
        }
    }

    fn refuse(self, failure: Failure) -> Response {
        if self == Self::Http {
            return failure.into_response();
        }
        let mut response = Status::from(failure).into_http();
        if self == Self::GrpcWeb {
            response.headers_mut().insert(
                header::CONTENT_TYPE,
                HeaderValue::from_static("application/grpc-web+proto"),
            );
        }
        response
    }
}

pub(super) struct Gateway {
    app: App,
    grpc: grpc::Services,
    http: Router,
    pub probe: Probe,
    pub telemetry: Telemetry,
    pub long_calls: LongCalls,
    origins: Origins,
    cors: Option<CorsLayer>,
    admission: Admission,
    deadline: Duration,
}

impl Gateway {
    pub(super) fn new(app: App, pages: Router, settings: &ServerSettings) -> Self {
        app.measure_replies_with(encoded_bytes);
        let (api, probe, telemetry) =
            (Api { app: app.clone() }, Probe::new(app.clone()), Telemetry::new(app.clone()));
        let http = http::router(api.clone(), probe.clone())
            .merge(telemetry.router())
            .merge(pages.clone().reset_fallback())
            .fallback(async move |request: Request| match wants_a_page(&request) {
                true => pages.oneshot(request).await.into_response(),
                false => Failure::no_route().into_response(),
            })
            .layer(axum::middleware::from_fn(name_route));
        Self {
            app,
            grpc: grpc::Services::new(&api, probe.clone())
                .expect("codegen wrote valid descriptors"),
            http,
            probe,
            telemetry,
            long_calls: LongCalls::default(),
            origins: Origins(settings.allow_origins.clone()),
            cors: Origins(settings.allow_origins.clone()).layer(),
            admission: Admission::new(settings.max_requests),
            deadline: settings.deadline,
        }
    }

    pub(super) async fn handle(
        &self,
        request: axum::http::Request<Incoming>,
        peer: SocketAddr,
    ) -> Response {
        let request = request.map(Body::new);
        let Some(cors) = self.cors.as_ref().filter(|_| is_api(request.uri().path())) else {
            return self.recorded(request, peer).await;
        };
        let serve = |request| self.recorded(request, peer).map(Ok::<_, Infallible>);
        let Ok(response) = Box::pin(cors.layer(service_fn(serve)).oneshot(request)).await;
        response
    }

    async fn recorded(&self, request: Request, peer: SocketAddr) -> Response {
        let (started, protocol) = (Instant::now(), Protocol::of(request.headers()));
        let trace = Trace::of(request.headers());
        let rpc = self.telemetry.rpc(request.uri().path()).filter(|_| protocol != Protocol::Http);
        let (span, path) = (trace.span(), request.uri().path());
        let long_call = takes_long(path).then(|| self.long_calls.begin());
        let may_stream = !path.starts_with("/grpc.") && path != grpc::QUOTE_CART && !is_watch(path);
        let has_body = request.version() <= Version::HTTP_11 && !request.body().is_end_stream();
        let wants_a_page = wants_a_page(&request);
        // Pinned where it is made, or each wrapper would copy its kilobytes.
        let answer = pin!(self.guarded(request, peer, protocol)).instrument(span.clone()).await;
        let ends_connection = has_body && answer.is_err();
        let mut response = answer.unwrap_or_else(|failure| match wants_a_page {
            true => with_busy_page(failure.into_response()),
            false => protocol.refuse(failure),
        });
        // Its body may be unread. A balancer must not send another's request down this connection.
        if ends_connection {
            response.headers_mut().insert(header::CONNECTION, HeaderValue::from_static("close"));
        }
        span.in_scope(|| self.telemetry.record(rpc, &response, started.elapsed()));
        response.headers_mut().insert(REQUEST_ID, trace.request_id);
        if may_stream && response.body().size_hint().exact().is_none() {
            response = long_call.unwrap_or_else(|| self.long_calls.begin()).until_sent(response);
        }
        response
    }

    async fn guarded(
        &self,
        request: Request,
        peer: SocketAddr,
        protocol: Protocol,
    ) -> Result<Response, Failure> {
        let path = request.uri().path();
        // A second more than the database gets, so that its more exact error comes first.
        let ours =
            if takes_long(path) { LONG_DEADLINE } else { self.deadline + Duration::from_secs(1) };
        let deadline =
            callers_deadline(request.headers()).map_or(ours, |callers| callers.min(ours));
        let work = pin!(self.dispatch(request, peer, protocol));
        match tokio::time::timeout(deadline, AssertUnwindSafe(work).catch_unwind()).await {
            Ok(Ok(answer)) => answer,
            Ok(Err(_)) => Err(Failure::internal("a handler panicked")),
            Err(_) => Err(Failure::deadline_exceeded()),
        }
    }

    async fn dispatch(
        &self,
        mut request: Request,
        peer: SocketAddr,
        protocol: Protocol,
    ) -> Result<Response, Failure> {
        if request.uri().path() == "/mcp" && self.origins.is_foreign(request.headers()) {
            return Err(Failure::foreign_origin());
        }
        // Before the body is read, so that strangers cost nothing.
        if needs_credential(request.uri().path()) {
            let headers = request.headers();
            let header = |name: HeaderName| headers.get(name).map(HeaderValue::as_bytes);
            let credentials = Credentials {
                authorization: header(header::AUTHORIZATION),
                merchant_id: header(MERCHANT_ID),
                peer: Some(peer.ip()),
            };
            let arrived_at = jiff::Timestamp::now();
            let caller = match self.app.authenticate(credentials).await {
                Ok(caller) => caller.since(arrived_at),
                Err(error) => {
                    return Err(Failure::from(error).asking_for_basic(answers_challenges(headers)));
                }
            };
            request.extensions_mut().insert(caller);
        }
        let path = request.uri().path();
        // An overloaded server is still alive, and must be able to say so.
        if is_probe(path) {
            return Box::pin(self.route(request, peer, protocol)).await;
        }
        let (is_endless, has_file) =
            (is_watch(path) || path.starts_with("/grpc."), brings_a_file(path));
        let is_page = !is_api(path) && !needs_credential(path);
        let place = match is_page {
            true => self.admission.admit_page(),
            false => self.admission.admit(request.extensions().get())?,
        };
        if is_page {
            request.extensions_mut().insert(place.clone());
            if place.check().is_err() {
                request = request.map(|body| counted::once_placed(body, place.clone()));
            }
        }
        // A file has a turn among the uploads instead.
        let answer = match has_file {
            true => Box::pin(self.upload(request, peer, protocol)).await,
            false => {
                self.route(request.map(|body| counted::request(body, &place)), peer, protocol).await
            }
        };
        place.finish_request()?;
        if is_endless {
            place.leave();
        }
        Ok(answer?.map(|body| counted::reply(body, place)))
    }

    async fn upload(
        &self,
        request: Request,
        peer: SocketAddr,
        protocol: Protocol,
    ) -> Result<Response, Failure> {
        let (stall, is_page) = (Stall::default(), !needs_credential(request.uri().path()));
        let request = request.map(|body| stall.watch(body, self.deadline));
        let answer = self.route(request, peer, protocol).await;
        // A page says in its own way that the upload was cut off.
        if stall.happened() && !is_page { Err(Failure::stalled()) } else { answer }
    }

    async fn route(
        &self,
        mut request: Request,
        peer: SocketAddr,
        protocol: Protocol,
    ) -> Result<Response, Failure> {
        match protocol {
            Protocol::Grpc => explain_refusal(self.grpc.call(request).await),
            Protocol::GrpcWeb => explain_refusal(Box::pin(self.grpc_web(request)).await),
            Protocol::Http => {
                request.extensions_mut().insert(ConnectInfo(peer));
                let Ok(mut response) = Box::pin(self.http.clone().oneshot(request)).await;
                response
                    .headers_mut()
                    .insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
                Ok(response)
            }
        }
    }

    async fn grpc_web(&self, request: Request) -> Response {
        let grpc = self.grpc.clone();
        let inner = service_fn(move |request: axum::http::Request<tonic::body::Body>| {
            let grpc = grpc.clone();
            async move { Ok::<_, Infallible>(grpc.call(request.map(Body::new)).await) }.boxed()
        });
        let Ok(response) = GrpcWebLayer::new().layer(inner).oneshot(request).await;
        response.map(Body::new)
    }
}

fn wants_a_page(request: &Request) -> bool {
    let is_html = |accepted: &HeaderValue| accepted.as_bytes().starts_with(b"text/html");
    let path = request.uri().path();
    !is_api(path)
        && !needs_credential(path)
        && request.headers().get(header::ACCEPT).is_some_and(is_html)
}

/// For a page that was shed or ran out of time, when the back office cannot say so itself.
fn with_busy_page(refusal: Response) -> Response {
    let (mut head, _) = refusal.into_parts();
    head.headers.remove(header::CONTENT_TYPE);
    head.headers.remove(header::CONTENT_LENGTH);
    (head, Html(include_str!("busy.html"))).into_response()
}

/// wget, urllib and Java send a key only once they are asked for Basic. A browser is never asked,
/// since it would prompt for the key, and then send it with any site's forms.
fn answers_challenges(headers: &HeaderMap) -> bool {
    let agent = headers.get(header::USER_AGENT).and_then(|agent| agent.to_str().ok());
    // Over plain HTTP a browser sends no `sec-fetch-` headers, but all of them mention Gecko.
    !headers.contains_key("sec-fetch-dest") && !agent.is_some_and(|agent| agent.contains("Gecko"))
}

/// `grpc-timeout`: up to eight digits and a unit.
fn callers_deadline(headers: &HeaderMap) -> Option<Duration> {
    let (unit, digits) = headers.get(GRPC_TIMEOUT)?.as_bytes().split_last()?;
    let unit = match unit {
        b'H' => Duration::from_secs(3600),
        b'M' => Duration::from_secs(60),
        b'S' => Duration::from_secs(1),
        b'm' => Duration::from_millis(1),
        b'u' => Duration::from_micros(1),
        b'n' => Duration::from_nanos(1),
        _ => return None,
    };
    unit.checked_mul(str::from_utf8(digits).ok()?.parse().ok()?)
}

/// tonic refuses a message that does not decode as INTERNAL, which reads as the server's fault.
fn explain_refusal(response: Response) -> Result<Response, Failure> {
    let is_foreign = |_: &Status| !response.headers().contains_key(REASON_HEADER);
    match Status::from_header_map(response.headers()).filter(is_foreign) {
        Some(status) if matches!(status.code(), Code::Internal | Code::InvalidArgument) => {
            Err(Faults::one("request", status.message()).into())
        }
        _ => Ok(response),
    }
}

/// Tells the metrics which route answered.
async fn name_route(request: Request, next: axum::middleware::Next) -> Response {
    let route = request
        .extensions()
        .get::<MatchedPath>()
        .cloned()
        .map(|path| (request.method().clone(), path));
    let mut response = next.run(request).await;
    if let Some(route) = route {
        response.extensions_mut().insert(route);
    }
    response
}
