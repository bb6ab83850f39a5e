//! The standard gRPC health service, which says what `/readyz` and `/readyz/quotes` say.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use futures_util::StreamExt;
use haggle_app::App;
use haggle_wire::json::descriptors;
use tonic::{Request, Response, Status};
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::health_server::Health;
use tonic_health::pb::{HealthCheckRequest, HealthCheckResponse};

use super::{Reply, Stream};

/// Whether this server should be sent traffic.
#[derive(Clone)]
pub(crate) struct Probe {
    app: App,
    draining: Arc<AtomicBool>,
}

impl Probe {
    pub(crate) fn new(app: App) -> Self {
        Self { app, draining: Arc::default() }
    }

    pub(crate) fn start_draining(&self) {
        self.draining.store(true, Ordering::Relaxed);
        self.app.end_watches();
    }

    pub(crate) fn is_ready(&self) -> bool {
        self.app.is_ready() && !self.is_draining()
    }

    pub(crate) fn can_quote(&self) -> bool {
        self.app.can_quote() && !self.is_draining()
    }

    fn is_draining(&self) -> bool {
        self.draining.load(Ordering::Relaxed)
    }

    fn status(&self, service: &str) -> ServingStatus {
        let is_serving = match service {
            "quotes" => self.can_quote(),
            _ if service.is_empty() || descriptors().get_service_by_name(service).is_some() => {
                self.is_ready()
            }
            _ => return ServingStatus::ServiceUnknown,
        };
        if is_serving { ServingStatus::Serving } else { ServingStatus::NotServing }
    }
}

#[tonic::async_trait]
impl Health for Probe {
    type WatchStream = Stream<HealthCheckResponse>;

    async fn check(&self, request: Request<HealthCheckRequest>) -> Reply<HealthCheckResponse> {
        match self.status(&request.get_ref().service) {
            ServingStatus::ServiceUnknown => Err(Status::not_found("there is no such service")),
            status => Ok(Response::new(HealthCheckResponse { status: status.into() })),
        }
    }

    /// Sends each change, and ends when the server drains, which would otherwise wait for it.
    async fn watch(&self, request: Request<HealthCheckRequest>) -> Reply<Self::WatchStream> {
        let start = (self.clone(), request.into_inner().service, None);
        let changes = futures_util::stream::unfold(start, |(probe, service, sent)| async move {
            while Some(probe.status(&service)) == sent {
                if probe.is_draining() {
                    return None;
                }
                tokio::time::sleep(Duration::from_millis(200)).await;
            }
            let status = probe.status(&service);
            Some((
                Ok(HealthCheckResponse { status: status.into() }),
                (probe, service, Some(status)),
            ))
        });
        Ok(Response::new(changes.boxed()))
    }
}
