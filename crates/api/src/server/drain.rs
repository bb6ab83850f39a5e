//! Stopping without cutting a call short.

use std::pin::pin;
use std::time::Duration;

use axum::body::Body;
use axum::response::Response;
use http_body_util::BodyExt;
use tokio::sync::watch;
use tokio::time::timeout;

/// For requests whose work or upload is rightly long.
pub(super) const LONG_DEADLINE: Duration = Duration::from_secs(600);

/// The server stopped before it had answered every call.
#[derive(Debug)]
#[non_exhaustive]
pub struct CutShort {
    pub calls: usize,
}

impl std::fmt::Display for CutShort {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "stopped with {} of its calls unfinished", self.calls)
    }
}

impl std::error::Error for CutShort {}

/// Uploads, downloads and the like, which may outlast the usual deadline.
#[derive(Default)]
pub(super) struct LongCalls(watch::Sender<()>);

/// Counts as one until it is dropped.
pub(super) struct LongCall {
    _counted: watch::Receiver<()>,
}

impl LongCall {
    pub(super) fn until_sent(self, response: Response) -> Response {
        response.map(|body| {
            Body::new(body.map_err(move |error| {
                let _held = &self;
                error
            }))
        })
    }
}

impl LongCalls {
    pub(super) fn begin(&self) -> LongCall {
        LongCall { _counted: self.0.subscribe() }
    }

    /// Gives connections `grace` to close, and longer while long calls last. What is open after
    /// that is idle, or only watches the server's health.
    pub(super) async fn outwait(
        &self,
        connections_closed: impl Future<Output = ()>,
        grace: Duration,
    ) -> Result<(), CutShort> {
        let mut closed = pin!(connections_closed);
        if timeout(grace, &mut closed).await.is_ok() || self.0.is_closed() {
            return Ok(());
        }
        tracing::info!(calls = self.0.receiver_count(), "waiting for uploads and downloads");
        if timeout(LONG_DEADLINE, self.0.closed()).await.is_err() {
            return Err(CutShort { calls: self.0.receiver_count() });
        }
        // For the last replies to leave.
        let _ = timeout(grace, closed).await;
        Ok(())
    }
}
