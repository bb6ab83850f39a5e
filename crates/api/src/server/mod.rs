//! The listener: one port, HTTP/1.1 and HTTP/2, with or without TLS.

mod counted;
mod drain;
mod gateway;
mod linger;
mod origins;
mod pace;
mod paths;
mod telemetry;
mod tls;

use std::convert::Infallible;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::http::Request;
use axum::response::{IntoResponse, Response};
pub use drain::CutShort;
use gateway::Gateway;
use haggle_app::App;
use hyper::body::Incoming;
use hyper::service::service_fn;
use hyper_util::rt::{TokioExecutor, TokioIo, TokioTimer};
use hyper_util::server::conn::auto;
use hyper_util::server::graceful::{GracefulShutdown, Watcher};
use linger::Lingering;
pub use origins::Origin;
pub use tls::Tls;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::SetOnce;
use tokio::time::{sleep, timeout};

use crate::http;

/// How long a client may take to say anything, or to shake hands.
const SLOW_CLIENT: Duration = Duration::from_secs(30);

/// The calls in flight on one HTTP/2 connection, and the bytes that each may send ahead.
const MAX_STREAMS: u32 = 1024;
const STREAM_WINDOW: u32 = 1024 * 1024;

#[derive(Clone)]
#[non_exhaustive]
pub struct ServerSettings {
    /// How long a request may take. Uploads, simulations and making codes get longer.
    pub deadline: Duration,
    /// Requests in flight; more are refused at once.
    pub max_requests: usize,
    /// How long to go on serving after `/readyz` has begun to fail, for load balancers to notice.
    pub drain_delay: Duration,
    /// How long an HTTP/1.1 connection may wait for its next request. A load balancer must be the
    /// one to close it, or it would now and then send a request into one that is closing.
    pub idle_timeout: Duration,
    pub tls: Option<Tls>,
    /// The sites whose pages may call the API.
    pub allow_origins: Vec<Origin>,
}

impl Default for ServerSettings {
    fn default() -> Self {
        Self {
            deadline: Duration::from_secs(10),
            max_requests: 2048,
            drain_delay: Duration::ZERO,
            idle_timeout: Duration::from_mins(11),
            tls: None,
            allow_origins: Vec::new(),
        }
    }
}

pub struct Server {
    /// Empty while the server is starting.
    gateway: Arc<SetOnce<Gateway>>,
    connections: auto::Builder<TokioExecutor>,
    settings: ServerSettings,
}

impl Server {
    /// `pages` is served beside the API, and does its own signing in.
    pub fn new(app: App, pages: Router, settings: ServerSettings) -> Self {
        let (server, open) = Self::starting(settings);
        open(app, pages);
        server
    }

    /// A server that can run before its database is migrated. Until it is opened, with the
    /// arguments of [`Self::new`], it answers only probes, and other requests wait.
    pub fn starting(settings: ServerSettings) -> (Self, impl FnOnce(App, Router)) {
        let mut connections = auto::Builder::new(TokioExecutor::new());
        connections.http1().timer(TokioTimer::new()).header_read_timeout(settings.idle_timeout);
        connections
            .http2()
            .timer(TokioTimer::new())
            .keep_alive_interval(2 * SLOW_CLIENT)
            .max_concurrent_streams(MAX_STREAMS)
            // After a stall, every call that timed out meanwhile is found already cancelled. Past
            // this many, h2 takes that for an attack and drops the patient calls too.
            .max_pending_accept_reset_streams(4 * MAX_STREAMS as usize)
            // Room for every stream, or else an upload that waits, unread, would block the rest.
            .initial_stream_window_size(STREAM_WINDOW)
            .initial_connection_window_size(MAX_STREAMS * STREAM_WINDOW);
        let gateway = Arc::new(SetOnce::new());
        let server = Self { gateway: gateway.clone(), connections, settings: settings.clone() };
        (server, move |app, pages| drop(gateway.set(Gateway::new(app, pages, &settings))))
    }

    /// Serves until `stop`, and then finishes the requests in flight.
    pub async fn run(self, listener: TcpListener, stop: impl Future<Output = ()>) {
        if let Err(error) = self.try_run(listener, stop).await {
            tracing::warn!(%error, "some calls outlasted the drain");
        }
    }

    /// Like [`Self::run`], and fails if a call had to be cut short.
    pub async fn try_run(
        self,
        listener: TcpListener,
        stop: impl Future<Output = ()>,
    ) -> Result<(), CutShort> {
        let (server, graceful) = (Arc::new(self), GracefulShutdown::new());
        let accept = async {
            loop {
                match listener.accept().await {
                    Ok((stream, peer)) => {
                        drop(tokio::spawn(server.clone().open(stream, peer, graceful.watcher())))
                    }
                    Err(error) => {
                        tracing::warn!(%error, "cannot accept a connection");
                        sleep(Duration::from_millis(100)).await;
                    }
                }
            }
        };
        let drain = async {
            stop.await;
            if let Some(gateway) = server.gateway.get() {
                tracing::info!("draining");
                gateway.probe.start_draining();
                sleep(server.settings.drain_delay).await;
            }
        };
        tokio::select! {
            () = accept => {}
            () = async { server.gateway.wait().await.telemetry.keep_up().await } => {}
            () = drain => {}
        }
        drop(listener);
        let grace = server.settings.deadline + Duration::from_secs(2);
        let Some(gateway) = server.gateway.get() else { return Ok(()) };
        gateway.long_calls.outwait(graceful.shutdown(), grace).await
    }

    async fn open(self: Arc<Self>, stream: TcpStream, peer: SocketAddr, watcher: Watcher) {
        // Without this, every small reply waits 40 ms for an acknowledgement.
        let _ = stream.set_nodelay(true);
        match &self.settings.tls {
            None if timeout(SLOW_CLIENT, stream.readable()).await.is_ok() => {
                self.serve(stream, peer, watcher).await
            }
            None => {}
            Some(tls) => {
                if let Ok(Ok(stream)) = timeout(SLOW_CLIENT, tls.acceptor.accept(stream)).await {
                    self.serve(stream, peer, watcher).await;
                }
            }
        }
    }

    async fn answer(&self, request: Request<Incoming>, peer: SocketAddr) -> Response {
        let gateway = match (self.gateway.get(), request.uri().path()) {
            (Some(gateway), _) => gateway,
            (None, "/healthz") => return http::ALIVE.into_response(),
            (None, "/readyz" | "/readyz/quotes") => return http::readiness(false).into_response(),
            (None, _) => self.gateway.wait().await,
        };
        gateway.handle(request, peer).await
    }

    async fn serve(
        self: &Arc<Self>,
        stream: impl AsyncRead + AsyncWrite + Unpin + Send + 'static,
        peer: SocketAddr,
        watcher: Watcher,
    ) {
        let server = self.clone();
        let service = service_fn(move |request| {
            let server = server.clone();
            Box::pin(async move { Ok::<_, Infallible>(server.answer(request, peer).await) })
        });
        if let Err(error) = watcher
            .watch(self.connections.serve_connection(TokioIo::new(Lingering::new(stream)), service))
            .await
        {
            tracing::debug!(%error, "a connection ended badly");
        }
    }
}
