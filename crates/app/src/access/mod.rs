//! Who is calling, for which merchant, and what they may do.

mod caller;
mod failures;
mod jwt;
mod keys;
mod sent_forms;
mod sign_in;

use std::net::IpAddr;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
pub(crate) use caller::Grant;
pub use caller::{Caller, Permission};
use failures::Failures;
use jwt::JwtVerifier;
pub use jwt::{IssuerKeys, JwtSettings, JwtSource, TokenIssuer};
use keys::KeyCache;
pub use keys::{KeyInfo, NewKey};
pub use sent_forms::{FormClaim, Sending};
pub use sign_in::SignIn;

use crate::{App, Error, Result};

const MAX_CREDENTIAL_BYTES: usize = 16 * 1024;

/// What a request says about itself, as the bytes of its headers.
#[derive(Clone, Copy, Default)]
pub struct Credentials<'a> {
    pub authorization: Option<&'a [u8]>,
    pub merchant_id: Option<&'a [u8]>,
    /// Where it came from, for the cap on failed sign-ins.
    pub peer: Option<IpAddr>,
}

pub(crate) struct Access {
    pub keys: KeyCache,
    pub jwt: Option<JwtVerifier>,
    failures: Failures,
}

impl Access {
    pub(crate) fn new(jwt: Option<TokenIssuer>) -> Result<Self> {
        let jwt = jwt.map(JwtVerifier::new).transpose()?;
        Ok(Self { keys: KeyCache::default(), jwt, failures: Failures::default() })
    }
}

const MALFORMED: Error = Error::Unauthenticated(
    "the authorization header must be Basic, Bearer id:secret, or Bearer and a JWT",
);

impl App {
    pub async fn authenticate(&self, credentials: Credentials<'_>) -> Result<Caller> {
        let missing =
            || Error::Unauthenticated("send an API key or a JWT in the authorization header");
        let header = credentials.authorization.ok_or_else(missing)?;
        let header =
            str::from_utf8(header).ok().filter(|header| header.len() <= MAX_CREDENTIAL_BYTES);
        let (scheme, token) =
            header.and_then(|header| header.trim().split_once(' ')).ok_or(MALFORMED)?;
        let (token, basic) = (token.trim(), scheme.eq_ignore_ascii_case("basic"));
        if !basic && !scheme.eq_ignore_ascii_case("bearer") {
            return Err(MALFORMED);
        }

        let grant = if basic {
            let key = STANDARD.decode(token).ok().and_then(|key| String::from_utf8(key).ok());
            self.check_key(&key.ok_or(MALFORMED)?, credentials.peer).await?
        } else if token.contains(':') {
            self.check_key(token, credentials.peer).await?
        } else {
            let access = &self.0.access;
            let refused =
                || Error::Unauthenticated("this is not an API key, and the server takes no JWTs");
            let verified = access.jwt.as_ref().ok_or_else(refused)?.verify(token).await;
            let count = |error| match error {
                Error::Unauthenticated(jwt::WRONG_SIGNATURE) => {
                    access.failures.note(credentials.peer, token, error)
                }
                error => error,
            };
            verified.map_err(count)?.into()
        };
        grant.caller(credentials.merchant_id)
    }
}
