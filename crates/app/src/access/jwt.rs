//! Tokens from the merchant's own identity provider.

use std::fmt::{self, Debug};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use arc_swap::ArcSwap;
use compact_str::format_compact;
use haggle_domain::text::one_line;
use haggle_domain::{Faults, Invalid};
use jsonwebtoken::errors::ErrorKind;
use jsonwebtoken::jwk::{AlgorithmParameters, EllipticCurve, Jwk, JwkSet, PublicKeyUse};
use jsonwebtoken::{Algorithm, DecodingKey, Validation};
use serde::Deserialize;
use serde_json::{Map, Value};

use super::Grant;
use super::caller::Permissions;
use crate::{Error, Result};

/// RFC 7518, section 3.2: a key for HS256 is at least as long as its hash.
const MIN_SECRET_BYTES: usize = 32;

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

pub(crate) struct JwtVerifier {
    settings: JwtSettings,
    keys: ArcSwap<Vec<SigningKey>>,
}

/// A key with the one algorithm that it is good for. A token never gets to choose.
struct SigningKey {
    id: Option<String>,
    key: DecodingKey,
    validation: Validation,
}

/// Identity providers differ on whether a claim is one value or a list, and text or a number.
#[derive(Deserialize)]
#[serde(transparent)]
struct Claims(Map<String, Value>);

impl Claims {
    fn texts(&self, names: &[&str]) -> Vec<String> {
        let claims = names.iter().filter_map(|name| self.0.get(*name));
        let values = claims
            .flat_map(|claim| claim.as_array().map_or(std::slice::from_ref(claim), Vec::as_slice));
        values
            .filter_map(|value| {
                value.as_str().map(Into::into).or(value.as_number().map(ToString::to_string))
            })
            .collect()
    }
}

/// The only refusal that can come of guessing. An expired token is an honest client's.
pub(super) const WRONG_SIGNATURE: &str = "the token's signature is wrong";

impl JwtVerifier {
    pub(super) fn new(settings: JwtSettings) -> Result<Self> {
        Ok(Self { keys: ArcSwap::from_pointee(settings.keys()?), settings })
    }

    /// Keeps the old keys if the file cannot be read just now.
    pub(crate) fn reload(&self) -> Result<()> {
        self.keys.store(Arc::new(self.settings.keys()?));
        Ok(())
    }

    pub(super) fn verify(&self, token: &str) -> Result<Grant> {
        let refuse = Error::Unauthenticated;
        let header =
            jsonwebtoken::decode_header(token).map_err(|_| refuse("the token is not a JWT"))?;
        let keys = self.keys.load();
        let fits = |key: &&SigningKey| {
            key.validation.algorithms == [header.alg]
                && (key.id.is_none() || header.kid.is_none() || key.id == header.kid)
        };
        let mut why = "the token's algorithm or key id is not one that this server trusts";
        for key in keys.iter().filter(fits) {
            let error = match jsonwebtoken::decode::<Claims>(token, &key.key, &key.validation) {
                Ok(token) => return Ok(token.claims.into()),
                Err(error) => error,
            };
            return Err(refuse(match error.kind() {
                ErrorKind::InvalidSignature => {
                    why = WRONG_SIGNATURE;
                    continue;
                }
                ErrorKind::ExpiredSignature => "the token has expired",
                ErrorKind::ImmatureSignature => "the token is not valid yet",
                ErrorKind::InvalidIssuer => "the token is from another issuer",
                ErrorKind::InvalidAudience => "the token is for another audience",
                ErrorKind::MissingRequiredClaim(_) => "the token needs the claims exp, iss and aud",
                _ => "the token is malformed",
            }));
        }
        Err(refuse(why))
    }
}

impl From<Claims> for Grant {
    fn from(claims: Claims) -> Self {
        let subject: String =
            one_line(&claims.texts(&["sub"]).concat()).chars().take(200).collect();
        let (merchants, permissions) = (
            claims.texts(&["merchants", "merchant_ids", "merchant_id"]),
            claims.texts(&["permissions", "scope"]),
        );
        Self {
            actor: format_compact!("jwt:{subject}"),
            merchants: merchants.iter().filter_map(|id| id.parse().ok()).collect(),
            permissions: Permissions::named(permissions.iter().flat_map(|names| names.split(' '))),
        }
    }
}

impl JwtSettings {
    fn keys(&self) -> Result<Vec<SigningKey>, Faults> {
        match &self.source {
            JwtSource::Secret(secret) if secret.len() < MIN_SECRET_BYTES => Err(Faults::one(
                "--jwt-secret",
                format_args!("must have at least {MIN_SECRET_BYTES} bytes"),
            )),
            JwtSource::Secret(secret) => {
                let key = DecodingKey::from_secret(secret.as_bytes());
                let key = key.map_err(|cause| Faults::one("--jwt-secret", cause))?;
                Ok(vec![self.key(None, key, Algorithm::HS256)])
            }
            JwtSource::JwksFile(path) => self.public_keys(path).map_err(|cause| {
                Faults::one("--jwks-file", format_args!("{} {cause}", path.display()))
            }),
        }
    }

    fn public_keys(&self, path: &Path) -> Result<Vec<SigningKey>, Invalid> {
        let json = std::fs::read(path)
            .map_err(|error| Invalid::new(format!("cannot be read: {error}")))?;
        let set: JwkSet =
            serde_json::from_slice(json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&json))
                .map_err(|error| Invalid::new(format!("is not a JWK set: {error}")))?;
        let usable = |jwk: &Jwk| {
            Some(self.key(
                jwk.common.key_id.clone(),
                DecodingKey::from_jwk(jwk).ok()?,
                algorithm(jwk)?,
            ))
        };
        let keys: Vec<_> = set.keys.iter().filter_map(usable).collect();
        if keys.is_empty() {
            Err(Invalid::new("holds no RSA, EC or Ed25519 signing key"))
        } else {
            Ok(keys)
        }
    }

    fn key(&self, id: Option<String>, key: DecodingKey, algorithm: Algorithm) -> SigningKey {
        let mut validation = Validation::new(algorithm);
        validation.set_issuer(&[&self.issuer]);
        validation.set_audience(&[&self.audience]);
        validation.set_required_spec_claims(&["exp", "iss", "aud"]);
        validation.validate_nbf = true;
        validation.leeway = 5;
        SigningKey { id, key, validation }
    }
}

/// The key's own `alg`, or the usual one for its type. Never a shared secret.
fn algorithm(jwk: &Jwk) -> Option<Algorithm> {
    let usual = match &jwk.algorithm {
        _ if jwk.common.public_key_use == Some(PublicKeyUse::Encryption) => return None,
        AlgorithmParameters::RSA(_) => Algorithm::RS256,
        AlgorithmParameters::EllipticCurve(key) if key.curve == EllipticCurve::P384 => {
            Algorithm::ES384
        }
        AlgorithmParameters::EllipticCurve(_) => Algorithm::ES256,
        AlgorithmParameters::OctetKeyPair(_) => Algorithm::EdDSA,
        _ => return None,
    };
    jwk.common.key_algorithm.map_or(Some(usual), |own| own.to_string().parse().ok())
}
