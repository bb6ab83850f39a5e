//! What the operator says about the issuer.

use std::fmt::{self, Debug};
use std::path::PathBuf;

/// An issuer whose tokens have the usual claims. [`TokenIssuer`] can say more.
#[derive(Clone, Debug)]
pub struct JwtSettings {
    pub source: JwtSource,
    pub issuer: String,
    pub audience: String,
}

#[derive(Clone)]
pub enum JwtSource {
    /// For HS256.
    Secret(String),
    /// Public keys. The file is read again every few seconds, so keys can be rotated.
    JwksFile(PathBuf),
}

impl Debug for JwtSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Secret(_) => f.write_str("Secret"),
            Self::JwksFile(path) => path.fmt(f),
        }
    }
}

/// Whose tokens are taken, and how to read them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TokenIssuer {
    pub keys: IssuerKeys,
    /// What `iss` must be.
    pub name: String,
    /// A token must be for one of these.
    pub audiences: Vec<String>,
    /// Cognito's access tokens have `client_id` and no `aud`.
    pub audience_claim: String,
    pub merchant_claims: Vec<String>,
    pub permission_claims: Vec<String>,
    /// What stands before each permission, as in `haggle/quote:create`.
    pub scope_prefix: String,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum IssuerKeys {
    Local(JwtSource),
    /// A JWK set, over HTTPS or from this machine.
    Url(String),
}

impl TokenIssuer {
    pub const AUDIENCE_CLAIM: &str = "aud";
    pub const MERCHANT_CLAIMS: [&str; 3] = ["merchants", "merchant_ids", "merchant_id"];
    pub const PERMISSION_CLAIMS: [&str; 2] = ["permissions", "scope"];

    pub fn new(keys: IssuerKeys, name: String, audiences: Vec<String>) -> Self {
        Self {
            keys,
            name,
            audiences,
            audience_claim: Self::AUDIENCE_CLAIM.into(),
            merchant_claims: Self::MERCHANT_CLAIMS.map(Into::into).into(),
            permission_claims: Self::PERMISSION_CLAIMS.map(Into::into).into(),
            scope_prefix: String::new(),
        }
    }
}

impl From<JwtSettings> for TokenIssuer {
    fn from(JwtSettings { source, issuer, audience }: JwtSettings) -> Self {
        Self::new(IssuerKeys::Local(source), issuer, vec![audience])
    }
}
