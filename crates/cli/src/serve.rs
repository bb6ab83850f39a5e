//! `haggle serve`: its flags, and the wiring of the server.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use clap::builder::BoolishValueParser;
use clap::{Args, ValueEnum, value_parser};
use haggle_api::{Origin, Server, ServerSettings, Tls};
use haggle_app::{App, Network, Settings};
use jiff::SignedDuration;
use tokio::net::TcpListener;
use tokio::task::spawn_blocking;
use tracing_subscriber::EnvFilter;

use crate::database::Database;
use crate::demo;
use crate::images::Images;
use crate::jwt::Jwt;
use crate::output::print;

#[derive(Args)]
pub(crate) struct Serve {
    /// Host and port; port 0 takes any free one
    #[arg(long, env = "HAGGLE_LISTEN", value_name = "ADDR", default_value = "127.0.0.1:50051")]
    listen: String,
    /// Load a small restaurant's promotions once, and print a key and a command to try
    #[arg(long, env = "HAGGLE_DEMO", value_parser = BoolishValueParser::new())]
    demo: bool,
    #[command(flatten)]
    database: Database,
    /// Most connections to the database
    #[arg(long, env = "HAGGLE_DATABASE_CONNECTIONS", value_name = "N", default_value_t = 20)]
    #[arg(value_parser = value_parser!(u32).range(i64::from(App::MIN_CONNECTIONS)..=400))]
    database_connections: u32,
    /// How long a request may take
    #[arg(long, env = "HAGGLE_DEADLINE", value_name = "TIME", default_value = "10s", value_parser = a_second_or_more)]
    deadline: Duration,
    /// Most requests in flight; more are refused at once
    #[arg(long, env = "HAGGLE_MAX_REQUESTS", value_name = "N", default_value_t = 2048)]
    #[arg(value_parser = value_parser!(u32).range(1..=1_000_000))]
    max_requests: u32,
    /// How long quotes go on from memory while the database is away
    #[arg(long, env = "HAGGLE_STALE_QUOTES_FOR", value_name = "TIME", default_value = "5m")]
    #[arg(value_parser = a_second_or_more)]
    stale_quotes_for: Duration,
    /// How long an order keeps its cart; 0s keeps none
    #[arg(long, env = "HAGGLE_KEEP_CARTS_FOR", value_name = "TIME", default_value = "400d", value_parser = retention)]
    keep_carts_for: Duration,
    /// How long events and their deliveries are kept
    #[arg(long, env = "HAGGLE_KEEP_EVENTS_FOR", value_name = "TIME", default_value = "30d")]
    #[arg(value_parser = |text: &str| retention(text).and_then(at_least_a_second))]
    keep_events_for: Duration,
    /// Addresses or ranges, such as 10.1.0.0/16, that webhooks may lead to besides public ones
    #[arg(long, env = "HAGGLE_WEBHOOK_NETWORKS", value_name = "RANGES", value_delimiter = ',')]
    webhook_networks: Vec<Network>,
    /// After SIGTERM, how long to go on serving while /readyz fails
    #[arg(long, env = "HAGGLE_DRAIN_DELAY", value_name = "TIME", default_value = "0s", value_parser = duration)]
    drain_delay: Duration,
    /// How long an idle HTTP/1.1 connection stays open; make it longer than your load balancer's
    #[arg(long, env = "HAGGLE_IDLE_TIMEOUT", value_name = "TIME", default_value = "11m", value_parser = a_second_or_more)]
    idle_timeout: Duration,
    /// Sites whose pages may call the API, such as https://shop.example, or * [default: none]
    #[arg(long, env = "HAGGLE_ALLOW_ORIGINS", value_name = "ORIGINS", value_delimiter = ',')]
    allow_origins: Vec<Origin>,

    /// A PEM certificate chain; the port then speaks only TLS
    #[arg(
        long,
        env = "HAGGLE_TLS_CERT",
        value_name = "FILE",
        requires = "tls_key",
        help_heading = "TLS"
    )]
    tls_cert: Option<PathBuf>,
    /// Its PEM private key
    #[arg(
        long,
        env = "HAGGLE_TLS_KEY",
        value_name = "FILE",
        requires = "tls_cert",
        help_heading = "TLS"
    )]
    tls_key: Option<PathBuf>,
    #[command(flatten, next_help_heading = "Images")]
    images: Images,
    #[command(flatten, next_help_heading = "JWTs")]
    jwt: Jwt,
    #[command(flatten, next_help_heading = "Logs")]
    logs: Logs,
}

#[derive(Args)]
struct Logs {
    /// error, warn, info, or debug, which logs every request; or per module, as in info,haggle_api=debug
    #[arg(long, env = "HAGGLE_LOG", value_name = "LEVEL", default_value = "info")]
    log: String,
    /// [default: text on a terminal, else json]
    #[arg(long, env = "HAGGLE_LOG_FORMAT", value_name = "FORMAT")]
    log_format: Option<LogFormat>,
}

#[derive(Clone, Copy, ValueEnum)]
enum LogFormat {
    Text,
    Json,
}

impl Serve {
    pub(crate) async fn run(self) -> Result<()> {
        self.logs.start()?;
        let mut settings = Settings::default();
        (settings.deadline, settings.stale_quotes_for) = (self.deadline, self.stale_quotes_for);
        settings.keep_carts_for = self.keep_carts_for;
        settings.keep_events_for = self.keep_events_for;
        settings.webhook_networks = self.webhook_networks;
        settings.token_issuer = self.jwt.issuer()?;
        settings.images = Some(self.images.open(&self.database.url()?)?);
        let mut server = ServerSettings::default();
        (server.deadline, server.drain_delay) = (self.deadline, self.drain_delay);
        server.max_requests = self.max_requests.try_into()?;
        server.idle_timeout = self.idle_timeout;
        server.allow_origins = self.allow_origins;
        server.tls = self
            .tls_cert
            .zip(self.tls_key)
            .map(|(cert, key)| Tls::from_files(&cert, &key))
            .transpose()?;

        let listener = TcpListener::bind(&self.listen).await.with_context(|| {
            format!(
                "cannot listen on {}; give another HOST:PORT in --listen (HAGGLE_LISTEN)",
                self.listen
            )
        })?;
        let scheme = if server.tls.is_some() { "https" } else { "http" };
        let address = format!("{scheme}://{}", listener.local_addr()?);
        let (stop, (server, open)) = (stop_signal()?, Server::starting(server));

        // A migration can take long, and a probe that hung meanwhile would get the server killed.
        let start = async {
            let migrate = spawn_blocking(move || self.database.open(self.database_connections));
            let store = migrate.await??;
            let app = App::new(store.clone(), settings.clone())?;
            let _jobs = app.start_jobs().await?;
            let tour = if self.demo {
                demo::load(store, settings, &address).await?
            } else {
                String::new()
            };
            open(app.clone(), haggle_web::router(app));
            print(&format!("haggle is listening on {address}\n{tour}"))?;
            std::future::pending().await
        };
        tokio::select! {
            failed = start => failed,
            drained = server.try_run(listener, stop) => Ok(drained?),
            Ok(()) = ctrl_c_twice() => Err(anyhow!("stopped before the calls in flight had finished")),
        }
    }
}

impl Logs {
    fn start(&self) -> Result<()> {
        // A bare word that is no level would be read as a module, and silence everything else.
        let is_sound = |part: &str| {
            part.contains('=') || part.trim().parse::<tracing::level_filters::LevelFilter>().is_ok()
        };
        let filter =
            EnvFilter::try_new(&self.log).ok().filter(|_| self.log.split(',').all(is_sound));
        let filter = filter
            .context("--log (HAGGLE_LOG) must be error, warn, info or debug, or MODULE=LEVEL")?;
        let terminal = std::io::stderr().is_terminal();
        let logs = tracing_subscriber::fmt()
            .with_env_filter(filter)
            .with_writer(std::io::stderr)
            .with_ansi(terminal);
        match self.log_format.unwrap_or(if terminal { LogFormat::Text } else { LogFormat::Json }) {
            LogFormat::Text => logs.with_target(false).try_init(),
            LogFormat::Json => logs.json().flatten_event(true).with_span_list(false).try_init(),
        }
        .map_err(|error| anyhow!(error))
    }
}

fn duration(text: &str) -> Result<Duration> {
    let seconds = text.parse().map(SignedDuration::from_secs).ok();
    let span = seconds.or_else(|| text.parse().ok()).filter(|span| span.as_hours() <= 24 * 365);
    span.and_then(|span| span.try_into().ok()).context("write it like 10s, 5m or 2h")
}

/// Also in days and weeks, of 24 hours and 7 days.
fn retention(text: &str) -> Result<Duration> {
    let span = text.parse::<jiff::Span>().ok();
    let span =
        span.and_then(|span| span.to_duration(jiff::SpanRelativeTo::days_are_24_hours()).ok());
    let span = span.or_else(|| text.parse().map(SignedDuration::from_secs).ok());
    span.and_then(|span| span.try_into().ok()).context("write it like 0s, 12h or 400d")
}

fn a_second_or_more(text: &str) -> Result<Duration> {
    at_least_a_second(duration(text)?)
}

fn at_least_a_second(span: Duration) -> Result<Duration> {
    Some(span).filter(|span| span.as_secs() >= 1).context("it must be at least 1s")
}

/// For someone at a terminal, who will not wait for an upload to end.
async fn ctrl_c_twice() -> std::io::Result<()> {
    tokio::signal::ctrl_c().await?;
    tokio::signal::ctrl_c().await
}

/// Listens from now on, so that a signal during start-up drains too.
#[cfg(unix)]
fn stop_signal() -> Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut terminate, mut interrupt) =
        (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}
