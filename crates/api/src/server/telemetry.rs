//! Request ids, trace context, the request log and Prometheus metrics. None holds a header's or a
//! body's content, so none can hold a secret.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use axum::extract::MatchedPath;
use axum::http::{HeaderMap, HeaderName, HeaderValue, Method, StatusCode, header};
use axum::response::Response;
use axum::routing::get;
use axum::{Extension, Router};
use haggle_app::{App, Caller, Permission};
use haggle_wire::json::descriptors;
use metrics::{Counter, Histogram, Key, Label, Level, Metadata, Recorder};
use metrics_exporter_prometheus::{PrometheusBuilder, PrometheusRecorder};
use tracing::Span;

use crate::error::{Failure, REASON_HEADER};

pub(super) const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
const TRACEPARENT: HeaderName = HeaderName::from_static("traceparent");
const BUCKETS: [f64; 12] =
    [0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.5, 2.5, 10.0];
const SOURCE: Metadata<'static> = Metadata::new("haggle", Level::INFO, None);

/// What ties a request's log lines to each other, and to its caller's.
pub(super) struct Trace {
    pub request_id: HeaderValue,
    traceparent: Option<HeaderValue>,
}

impl Trace {
    pub(super) fn of(headers: &HeaderMap) -> Self {
        let is_plain = |id: &&HeaderValue| {
            (1..=128).contains(&id.len())
                && id.as_bytes().iter().all(|b| b.is_ascii_alphanumeric() || b"-_.".contains(b))
        };
        let fresh = || HeaderValue::from(rand::random::<u64>());
        let mut request_id =
            headers.get(REQUEST_ID).filter(is_plain).cloned().unwrap_or_else(fresh);
        // It never comes again, so HTTP/2 must not give it a place in its table of headers.
        request_id.set_sensitive(true);
        Self { request_id, traceparent: headers.get(TRACEPARENT).cloned() }
    }

    pub(super) fn span(&self) -> Span {
        let parent =
            self.traceparent.as_ref().and_then(|header| read_traceparent(header.to_str().ok()?));
        let (trace_id, parent_id) = parent.unzip();
        tracing::error_span!(
            "request",
            request_id = self.request_id.to_str().ok(),
            trace_id,
            parent_id
        )
    }
}

/// W3C Trace Context: `version-traceid-parentid-flags` in lower-case hex. Later versions may add more.
fn read_traceparent(header: &str) -> Option<(&str, &str)> {
    let mut parts = header.split('-');
    let mut hex = |length| {
        let is_hex = |part: &&str| {
            part.len() == length && part.bytes().all(|b| matches!(b, b'0'..=b'9' | b'a'..=b'f'))
        };
        parts.next().filter(is_hex)
    };
    let (version, trace_id, parent_id, _flags) = (hex(2)?, hex(32)?, hex(16)?, hex(2)?);
    let is_zero = |id: &str| id.bytes().all(|digit| digit == b'0');
    let is_whole = version != "ff" && (version != "00" || parts.next().is_none());
    (is_whole && !is_zero(trace_id) && !is_zero(parent_id)).then_some((trace_id, parent_id))
}

/// The metrics of one RPC or route.
pub(super) struct Call {
    name: String,
    calls: Counter,
    seconds: Histogram,
}

pub(super) struct Telemetry {
    app: App,
    recorder: Arc<PrometheusRecorder>,
    /// By path, registered once so that a call costs no lookup by labels.
    rpcs: HashMap<String, Call>,
}

impl Telemetry {
    pub(super) fn new(app: App) -> Self {
        let builder = PrometheusBuilder::new().set_buckets(&BUCKETS).expect("there are buckets");
        let mut telemetry =
            Self { app, recorder: Arc::new(builder.build_recorder()), rpcs: HashMap::new() };
        for service in descriptors().services() {
            for rpc in service.methods() {
                let call = telemetry.call(rpc.name().to_owned());
                telemetry.rpcs.insert(format!("/{}/{}", service.full_name(), rpc.name()), call);
            }
        }
        telemetry
    }

    pub(super) fn rpc(&self, path: &str) -> Option<&Call> {
        self.rpcs.get(path)
    }

    fn call(&self, name: String) -> Call {
        let key = |metric| Key::from_parts(metric, vec![Label::new("call", name.clone())]);
        let calls = self.recorder.register_counter(&key("haggle_calls_total"), &SOURCE);
        let seconds =
            self.recorder.register_histogram(&key("haggle_call_duration_seconds"), &SOURCE);
        Call { name, calls, seconds }
    }

    pub(super) fn record(&self, rpc: Option<&Call>, response: &Response, took: Duration) {
        // Labels come from the routes and never from the request, so their number is bounded.
        let route;
        let call = match rpc {
            Some(rpc) => rpc,
            None => {
                let matched = response.extensions().get::<(Method, MatchedPath)>();
                let matched =
                    matched.filter(|_| response.status() != StatusCode::METHOD_NOT_ALLOWED);
                route = self.call(matched.map_or("other".into(), |(method, path)| {
                    format!("{method} {}", path.as_str())
                }));
                &route
            }
        };
        call.calls.increment(1);
        call.seconds.record(took);
        let micros = u64::try_from(took.as_micros()).unwrap_or(u64::MAX);
        let Some(reason) =
            response.headers().get(REASON_HEADER).and_then(|reason| reason.to_str().ok())
        else {
            return tracing::debug!(call = call.name, micros, "answered");
        };
        let labels =
            vec![Label::new("call", call.name.clone()), Label::new("reason", reason.to_owned())];
        self.recorder
            .register_counter(&Key::from_parts("haggle_errors_total", labels), &SOURCE)
            .increment(1);
        tracing::info!(call = call.name, micros, reason, "refused");
    }

    /// Folds new samples into their buckets, so that they do not pile up when nobody scrapes.
    pub(super) async fn keep_up(&self) {
        loop {
            tokio::time::sleep(Duration::from_secs(5)).await;
            self.recorder.handle().run_upkeep();
        }
    }

    pub(super) fn router(&self) -> Router {
        let (app, recorder) = (self.app.clone(), self.recorder.clone());
        let scrape = async move |Extension(caller): Extension<Caller>| {
            caller.require(Permission::MetricsView)?;
            let gauge = |name| recorder.register_gauge(&Key::from_static_name(name), &SOURCE);
            let (in_use, most) = app.connections();
            gauge("haggle_cache_age_seconds").set(app.copy_age());
            let cached = app.cache_size();
            for (name, count) in [
                ("haggle_merchants_in_memory", cached.merchants),
                ("haggle_promotions_in_memory", cached.promotions),
                ("haggle_unreadable_promotions", cached.unreadable),
            ] {
                gauge(name).set(u32::try_from(count).unwrap_or(u32::MAX));
            }
            gauge("haggle_pool_connections_in_use").set(in_use);
            gauge("haggle_pool_connections_max").set(most);
            let unproven = Key::from_static_name("haggle_unproven_quotes_total");
            recorder.register_counter(&unproven, &SOURCE).absolute(app.unproven_quotes());
            Ok::<_, Failure>((
                [(header::CONTENT_TYPE, "text/plain; version=0.0.4")],
                recorder.handle().render(),
            ))
        };
        Router::new().route("/metrics", get(scrape))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_well_formed_traceparent_is_taken() {
        let (trace, parent) = ("4bf92f3577b34da6a3ce929d0e0e4736", "00f067aa0ba902b7");
        assert_eq!(read_traceparent(&format!("00-{trace}-{parent}-01")), Some((trace, parent)));
        assert_eq!(
            read_traceparent(&format!("01-{trace}-{parent}-01-more")),
            Some((trace, parent))
        );
        let zero = "0".repeat(32);
        for bad in [
            format!("ff-{trace}-{parent}-01"),
            format!("00-{zero}-{parent}-01"),
            format!("00-{trace}-{parent}-01-more"),
        ] {
            assert_eq!(read_traceparent(&bad), None, "{bad}");
        }
    }
}
