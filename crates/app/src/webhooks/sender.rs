//! One signed request to a receiver, as the Standard Webhooks specification has it.

use std::error::Error;
use std::io::ErrorKind;
use std::net::{SocketAddr, ToSocketAddrs};
use std::sync::OnceLock;
use std::time::Duration;

use aws_lc_rs::hmac;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use haggle_store::Event;
use jiff::{SignedDuration, Timestamp};
use reqwest::dns::{Addrs, Name, Resolve, Resolving};
use reqwest::header::{CONTENT_TYPE, RETRY_AFTER};
use reqwest::{Client, Response, StatusCode, Url, redirect};
use serde::Serialize;
use serde_json::{Map, Value};
use tokio::sync::oneshot;
use tokio::time::timeout;
use uuid::Uuid;

use super::reach::{Network, OUT_OF_REACH, Reach};

/// For all of a request, from looking up the name to the reply's headers.
pub(super) const TIMEOUT: Duration = Duration::from_secs(15);
/// A reply's body means nothing. One this short and prompt is read, so that its connection can be
/// used again; any other is cut off.
const MAX_BODY: (usize, Duration) = (64 * 1024, Duration::from_millis(250));
/// Less than receivers commonly keep an idle connection, so that none closes under a request.
const KEEP_IDLE: Duration = Duration::from_millis(1500);

/// How a request ended.
#[derive(Clone, Debug, Default)]
pub(super) struct Answer {
    pub status: Option<StatusCode>,
    /// None if it succeeded. It holds nothing that the receiver wrote, and nothing of the URL.
    pub error: Option<String>,
    pub retry_after: Option<SignedDuration>,
}

#[derive(Serialize)]
struct Body<'a> {
    id: Uuid,
    r#type: &'a str,
    timestamp: String,
    data: &'a Map<String, Value>,
}

pub(crate) struct Sender {
    pub(super) reach: Reach,
    /// For http and for https, each made when it is first needed: the second reads the system's
    /// certificates, which takes long, and there may be none.
    clients: [OnceLock<Option<Client>>; 2],
}

impl Sender {
    pub(crate) fn new(networks: Vec<Network>) -> Self {
        Self { reach: Reach(networks.into()), clients: Default::default() }
    }

    pub(super) async fn send(
        &self,
        url: &str,
        secret: &[u8],
        event: &Event,
        now: Timestamp,
    ) -> Answer {
        match self.post(url, secret, event, now).await {
            Ok(response) => read(response, now).await,
            Err(error) => Answer { error: Some(error), ..Answer::default() },
        }
    }

    async fn post(
        &self,
        url: &str,
        secret: &[u8],
        event: &Event,
        now: Timestamp,
    ) -> Result<Response, String> {
        // An address in the URL never meets the resolver, and the operator's list may have changed.
        let url = self.reach.check_url(url).map_err(|cause| format!("the URL {cause}"))?;
        let client = self.client(&url).ok_or("the server has no CA certificates for https")?;
        let (timestamp, data) = (write_time(event.timestamp), &event.data);
        let body = Body { id: event.id, r#type: &event.event_type, timestamp, data };
        let body = serde_json::to_string(&body).map_err(|error| error.to_string())?;
        let (id, sent_at) = (event.id.to_string(), now.as_second());
        let signature = hmac::sign(
            &hmac::Key::new(hmac::HMAC_SHA256, secret),
            format!("{id}.{sent_at}.{body}").as_bytes(),
        );
        let request = client
            .post(url)
            .header(CONTENT_TYPE, "application/json")
            .header("webhook-id", id)
            .header("webhook-timestamp", sent_at)
            .header("webhook-signature", format!("v1,{}", STANDARD.encode(signature)));
        request.body(body).send().await.map_err(|error| explain(&error))
    }

    fn client(&self, url: &Url) -> Option<&Client> {
        let is_secure = url.scheme() == "https";
        let build = || {
            let client = Client::builder()
                .user_agent(concat!("haggle/", env!("CARGO_PKG_VERSION")))
                .no_proxy()
                .redirect(redirect::Policy::none())
                .dns_resolver(self.reach.clone())
                .http1_only()
                .pool_idle_timeout(KEEP_IDLE)
                .timeout(TIMEOUT);
            if is_secure { client } else { client.tls_certs_only([]) }.build().ok()
        };
        let client = &self.clients[usize::from(is_secure)];
        client
            .get()
            .unwrap_or_else(|| tokio::task::block_in_place(|| client.get_or_init(build)))
            .as_ref()
    }
}

/// With as many digits as the API gives it, so that an event reads the same both ways.
fn write_time(time: Timestamp) -> String {
    let digits = match time.subsec_microsecond() {
        0 => 0,
        micros if micros % 1000 == 0 => 3,
        _ => 6,
    };
    format!("{time:.digits$}")
}

async fn read(mut response: Response, now: Timestamp) -> Answer {
    let status = response.status();
    let retry_after =
        response.headers().get(RETRY_AFTER).and_then(|wait| retry_after(wait.to_str().ok()?, now));
    let (mut room, patience) = MAX_BODY;
    let _ = timeout(patience, async {
        while let (1.., Ok(Some(chunk))) = (room, response.chunk().await) {
            room = room.saturating_sub(chunk.len());
        }
    })
    .await;
    let note = if status.is_redirection() { ", and redirects are not followed" } else { "" };
    let error =
        (!status.is_success()).then(|| format!("the receiver answered {}{note}", status.as_u16()));
    Answer { status: Some(status), error, retry_after }
}

/// Seconds, or a date.
fn retry_after(header: &str, now: Timestamp) -> Option<SignedDuration> {
    let until_date =
        || Some(now.duration_until(jiff::fmt::rfc2822::parse(header).ok()?.timestamp()));
    header.trim().parse().ok().map(SignedDuration::from_secs).or_else(until_date)
}

fn explain(error: &reqwest::Error) -> String {
    let root = std::iter::successors(error.source(), |cause| (*cause).source()).last();
    let system_error = root.and_then(|root| root.downcast_ref::<std::io::Error>());
    // The system's own words end in a number that helps no merchant.
    let kind = system_error.filter(|it| it.raw_os_error().is_some()).map(std::io::Error::kind);
    let cause = kind.map(|kind| kind.to_string()).or(root.map(ToString::to_string));
    let cause: String = cause.unwrap_or_default().chars().take(200).collect();
    match error {
        _ if error.is_timeout() => {
            format!("the receiver did not answer within {} seconds", TIMEOUT.as_secs())
        }
        _ if kind == Some(ErrorKind::ConnectionRefused) => {
            "cannot connect: nothing is listening at that address".into()
        }
        _ if error.is_connect() => {
            format!("cannot connect: {}", haggle_domain::text::one_line(&cause))
        }
        _ => "the connection ended without an HTTP answer".into(),
    }
}

/// The addresses that are judged are the very ones that are dialled, so a name cannot change between.
impl Resolve for Reach {
    fn resolve(&self, name: Name) -> Resolving {
        let (reach, (answer, answered)) = (self.clone(), oneshot::channel());
        Box::pin(async move {
            // A look-up cannot be cancelled, so a slow one must not hold a thread that queries need.
            std::thread::Builder::new()
                .spawn(move || drop(answer.send((name.as_str(), 0).to_socket_addrs())))?;
            let allowed: Vec<SocketAddr> =
                answered.await??.filter(|found| reach.allows(found.ip())).collect();
            if allowed.is_empty() {
                return Err(format!("the name {OUT_OF_REACH}").into());
            }
            Ok(Box::new(allowed.into_iter()) as Addrs)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_receiver_asks_for_a_wait_in_seconds_or_by_date() {
        let now = "2026-03-01T12:00:00Z".parse().unwrap();
        let waits =
            ["120", "Sun, 01 Mar 2026 12:05:00 GMT", "soon"].map(|header| retry_after(header, now));
        assert_eq!(waits.map(|wait| wait.map(|wait| wait.as_secs())), [Some(120), Some(300), None]);
    }
}
