//! Signing in to the back office. A sign-in lives in the database, so it works on every server.

use std::fmt::{self, Debug};
use std::net::IpAddr;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use jiff::SignedDuration;
use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;

use crate::{App, Caller, Error, Result, random};

pub(super) const LIFE: SignedDuration = SignedDuration::from_hours(12);

/// The secret in a browser's cookie. Only its hash is stored.
#[derive(Clone)]
pub struct SignIn(pub String);

impl SignIn {
    pub(super) fn hash(&self, purpose: &str) -> [u8; 32] {
        Sha256::new().chain_update(purpose).chain_update(&self.0).finalize().into()
    }

    /// For forms. Another site can make the browser send the cookie, but cannot know this.
    pub fn csrf_token(&self) -> String {
        URL_SAFE_NO_PAD.encode(self.hash("csrf:"))
    }

    pub fn has_csrf_token(&self, token: &str) -> bool {
        self.csrf_token().as_bytes().ct_eq(token.as_bytes()).into()
    }
}

impl Debug for SignIn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("SignIn")
    }
}

impl App {
    /// `merchant` may be empty if the key names only one.
    pub async fn sign_in(&self, key: &str, merchant: &str, peer: Option<IpAddr>) -> Result<SignIn> {
        let caller = self.check_key(key.trim(), peer).await?.caller(Some(merchant.as_bytes()))?;
        let key_id = key.trim().split(':').next().unwrap_or_default().to_owned();
        let (sign_in, now) = (SignIn(random::token(43)), self.now());
        let hash = sign_in.hash("sign-in:");
        let insert = self.0.office.clone().write(move |session| {
            Ok(session.insert_sign_in(&hash, (&key_id, &caller.merchant), now, now + LIFE)?)
        });
        insert.await.map(|()| sign_in)
    }

    /// It has its key's permissions, and ends the moment that the key is revoked.
    pub async fn signed_in(&self, sign_in: &SignIn) -> Result<Caller> {
        const ENDED: Error = Error::Unauthenticated("please sign in again");
        let (hash, now) = (sign_in.hash("sign-in:"), self.now());
        let found =
            self.0.office.clone().query(move |session| Ok(session.sign_in(&hash, now)?)).await?;
        let (key_id, merchant) = found.ok_or(ENDED)?;
        self.live_key(&key_id).await?.ok_or(ENDED)?.grant.caller(Some(merchant.as_bytes()))
    }

    pub async fn sign_out(&self, sign_in: &SignIn) -> Result<()> {
        let hash = sign_in.hash("sign-in:");
        self.0.office.clone().write(move |session| Ok(session.delete_sign_in(&hash)?)).await
    }
}
