//! The issuer's keys as they are now, so that it can rotate and withdraw them.

use std::net::IpAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use arc_swap::ArcSwap;
use haggle_domain::{Faults, Invalid};
use reqwest::{Client, Url, redirect};
use tokio::sync::Mutex;

use super::settings::{IssuerKeys, JwtSource};
use super::signing_key::SigningKey;

const FETCH_EVERY: Duration = Duration::from_secs(60);
/// Anyone can send a token with an unknown key, so that must not hammer the issuer.
const SHORTEST_PAUSE: Duration = Duration::from_secs(5);
const FETCH_TIMEOUT: Duration = Duration::from_secs(5);
const MAX_SET_BYTES: usize = 1024 * 1024;

pub(super) struct KeySet {
    origin: Origin,
    keys: ArcSwap<Vec<SigningKey>>,
    /// When reading was last tried. It is held while reading, so that one read serves all who wait.
    tried_at: Mutex<Option<Instant>>,
    /// A caller hung up during its read, so the job makes it.
    is_unfinished: AtomicBool,
}

enum Origin {
    Secret,
    File(PathBuf),
    Url(Client, Url),
}

impl KeySet {
    /// A URL is not fetched yet: API keys must work while the issuer is away.
    pub(super) fn open(keys: &IssuerKeys) -> Result<Self, Faults> {
        let (origin, keys) = match keys {
            IssuerKeys::Local(JwtSource::Secret(secret)) => {
                let key = SigningKey::from_secret(secret);
                (Origin::Secret, vec![key.map_err(|cause| Faults::one("--jwt-secret", cause))?])
            }
            IssuerKeys::Local(JwtSource::JwksFile(path)) => match read_file(path)? {
                keys if keys.is_empty() => {
                    return Err(file_fault(path, "holds no RSA, EC or Ed25519 signing key"));
                }
                keys => (Origin::File(path.clone()), keys),
            },
            IssuerKeys::Url(url) => (Origin::url(url).map_err(url_fault)?, Vec::new()),
        };
        Ok(Self {
            origin,
            keys: ArcSwap::from_pointee(keys),
            tried_at: Mutex::default(),
            is_unfinished: AtomicBool::new(false),
        })
    }

    pub(super) fn keys(&self) -> Arc<Vec<SigningKey>> {
        self.keys.load_full()
    }

    /// For a job that runs every few seconds.
    pub(super) async fn keep_fresh(&self) {
        let has_fetched = matches!(self.origin, Origin::Url(..)) && !self.keys().is_empty();
        let age = if has_fetched { FETCH_EVERY } else { SHORTEST_PAUSE };
        let is_owed = self.is_unfinished.load(Ordering::Relaxed);
        self.read_if_older(if is_owed { Duration::ZERO } else { age }).await;
    }

    /// For a token whose key may be newer than this set.
    pub(super) async fn look_again(&self) {
        self.read_if_older(SHORTEST_PAUSE).await;
    }

    /// A set that was read replaces the keys, even if it is empty. One that was not leaves them.
    async fn read_if_older(&self, age: Duration) {
        let mut tried_at = self.tried_at.lock().await;
        if tried_at.is_some_and(|then| then.elapsed() < age) {
            return;
        }
        // Before as well as after, since a caller that hangs up ends the fetch.
        *tried_at = Some(Instant::now());
        self.is_unfinished.store(true, Ordering::Relaxed);
        let read = match &self.origin {
            Origin::Secret => return,
            Origin::File(path) => tokio::task::block_in_place(|| read_file(path)),
            Origin::Url(client, url) => fetch(client, url).await.map_err(url_fault),
        };
        *tried_at = Some(Instant::now());
        self.is_unfinished.store(false, Ordering::Relaxed);
        match read {
            Ok(keys) => self.keys.store(Arc::new(keys)),
            Err(error) => tracing::warn!(%error, "the issuer's keys stay as they were"),
        }
    }
}

impl Origin {
    fn url(text: &str) -> Result<Self, Invalid> {
        let url = Url::parse(text).ok().filter(|url| match url.scheme() {
            "http" => is_this_machine(url),
            scheme => scheme == "https",
        });
        let url =
            url.ok_or_else(|| Invalid::new("must be https://, or http:// on this machine"))?;
        let client = Client::builder().timeout(FETCH_TIMEOUT).user_agent("haggle");
        let client = match url.scheme() {
            "https" => client.https_only(true),
            _ => client.redirect(redirect::Policy::none()).no_proxy().tls_certs_only([]),
        };
        Ok(Self::Url(client.build().map_err(unreachable)?, url))
    }
}

fn is_this_machine(url: &Url) -> bool {
    let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
    host == "localhost" || host.parse().is_ok_and(|address: IpAddr| address.is_loopback())
}

fn read_file(path: &Path) -> Result<Vec<SigningKey>, Faults> {
    let json =
        std::fs::read(path).map_err(|error| Invalid::new(format!("cannot be read: {error}")));
    // Emptying the file is how an operator withdraws every key. An empty reply is an issuer's fault.
    let keys = |json: Vec<u8>| match String::from_utf8_lossy(&json)
        .trim_start_matches('\u{feff}')
        .trim()
    {
        "" => Ok(Vec::new()),
        _ => SigningKey::from_set(&json),
    };
    json.and_then(keys).map_err(|cause| file_fault(path, cause))
}

async fn fetch(client: &Client, url: &Url) -> Result<Vec<SigningKey>, Invalid> {
    let mut response = client.get(url.clone()).send().await.map_err(unreachable)?;
    if !response.status().is_success() {
        return Err(Invalid::new(format!("answered {}", response.status())));
    }
    let mut json = Vec::new();
    while let Some(chunk) = response.chunk().await.map_err(unreachable)? {
        json.extend_from_slice(&chunk);
        if json.len() > MAX_SET_BYTES {
            return Err(Invalid::new("is over the limit of 1 MiB"));
        }
    }
    SigningKey::from_set(&json)
}

fn unreachable(error: reqwest::Error) -> Invalid {
    let error: &dyn std::error::Error = &error.without_url();
    let root = std::iter::successors(Some(error), |error| error.source()).last();
    Invalid::new(format!("cannot be fetched: {}", root.unwrap_or(error)))
}

fn file_fault(path: &Path, cause: impl std::fmt::Display) -> Faults {
    Faults::one("--jwks-file", format_args!("{} {cause}", path.display()))
}

fn url_fault(cause: Invalid) -> Faults {
    Faults::one("--jwks-url", cause)
}

#[cfg(test)]
mod tests {
    use tokio::net::TcpListener;
    use tokio::time::timeout;

    use super::*;

    #[tokio::test]
    async fn the_job_makes_the_fetch_that_a_caller_gave_up() {
        let issuer = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("http://{}/keys", issuer.local_addr().unwrap());
        let keys = KeySet::open(&IssuerKeys::Url(url)).unwrap();
        let _unanswered = tokio::select! {
            () = keys.look_again() => panic!("the issuer has not answered"),
            connection = issuer.accept() => connection,
        };
        let hang_up = async { timeout(FETCH_TIMEOUT, issuer.accept()).await.is_ok() };
        assert!(tokio::join!(keys.keep_fresh(), hang_up).1);
    }
}
