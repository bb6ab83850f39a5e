//! Tokens from the merchant's own identity provider.

mod claims;
mod key_set;
mod settings;
mod signing_key;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use claims::Claims;
use jiff::Timestamp;
use key_set::KeySet;
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
pub use settings::{IssuerKeys, JwtSettings, JwtSource, TokenIssuer};

use super::caller::Grant;
use crate::{Error, Result};

/// The only refusal that can come of guessing. An expired token is an honest client's.
pub(super) const WRONG_SIGNATURE: &str = "the token's signature is wrong";

pub(crate) struct JwtVerifier {
    issuer: TokenIssuer,
    keys: KeySet,
}

/// A compact JWS (RFC 7515), not yet trusted.
struct Token<'a> {
    header: Header,
    /// The header and the claims, as they were sent.
    signed: &'a str,
    claims: &'a str,
    signature: &'a str,
}

#[derive(Deserialize)]
struct Header {
    alg: String,
    kid: Option<String>,
    /// Extensions that must be understood, and none is.
    crit: Option<IgnoredAny>,
}

impl<'a> Token<'a> {
    fn split(token: &'a str) -> Option<Self> {
        let (signed, signature) = token.rsplit_once('.')?;
        let (header, claims) = signed.split_once('.')?;
        Some(Self { header: decode(header)?, signed, claims, signature })
    }
}

fn decode<T: DeserializeOwned>(part: &str) -> Option<T> {
    serde_json::from_slice(&URL_SAFE_NO_PAD.decode(part).ok()?).ok()
}

impl JwtVerifier {
    pub(super) fn new(issuer: TokenIssuer) -> Result<Self> {
        Ok(Self { keys: KeySet::open(&issuer.keys)?, issuer })
    }

    pub(crate) async fn keep_fresh(&self) {
        self.keys.keep_fresh().await;
    }

    pub(super) async fn verify(&self, token: &str) -> Result<Grant> {
        let refuse = Error::Unauthenticated;
        let token = Token::split(token).ok_or(refuse("the token is not a JWT"))?;
        if token.header.crit.is_some() {
            return Err(refuse("the token needs an extension that this server lacks"));
        }
        let mut is_signed = self.is_signed(&token);
        if is_signed.is_none() {
            Box::pin(self.keys.look_again()).await;
            is_signed = self.is_signed(&token);
        }
        let claims: Claims = match is_signed {
            Some(true) => decode(token.claims).ok_or(refuse("the token is malformed"))?,
            Some(false) => return Err(refuse(WRONG_SIGNATURE)),
            None if self.keys.keys().is_empty() => {
                return Err(refuse("the server has none of the issuer's keys just now"));
            }
            None => {
                let why = "the token's algorithm or key id is not one that this server trusts";
                return Err(refuse(why));
            }
        };
        claims.grant(&self.issuer, Timestamp::now()).map_err(refuse)
    }

    /// None if no key has the token's algorithm and id.
    fn is_signed(&self, token: &Token<'_>) -> Option<bool> {
        let (keys, Header { alg, kid, .. }) = (self.keys.keys(), &token.header);
        let mut fitting = keys.iter().filter(|key| key.fits(alg, kid.as_deref())).peekable();
        fitting.peek()?;
        Some(fitting.any(|key| key.has_signed(token.signed, token.signature)))
    }
}
