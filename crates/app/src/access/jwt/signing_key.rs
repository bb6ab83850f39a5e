//! The keys of a JWK set (RFC 7517), as issuers really write them.

use aws_lc_rs::signature::{ECDSA_P521_SHA512_FIXED, UnparsedPublicKey};
use base64::Engine;
use base64::engine::general_purpose::{URL_SAFE_NO_PAD, URL_SAFE_PAD_INDIFFERENT};
use haggle_domain::Invalid;
use jsonwebtoken::{Algorithm, DecodingKey};
use serde::Deserialize;
use serde_json::Value;

/// RFC 7518, section 3.2: a key for HS256 is at least as long as its hash.
const MIN_SECRET_BYTES: usize = 32;

/// A key with the one algorithm that it is good for. A token never gets to choose.
pub(super) struct SigningKey {
    id: Option<String>,
    algorithm: String,
    material: Material,
}

enum Material {
    Usual(DecodingKey, Algorithm),
    /// A point on P-521, for ES512, which jsonwebtoken lacks.
    P521(Vec<u8>),
}

impl SigningKey {
    pub(super) fn from_secret(secret: &str) -> Result<Self, Invalid> {
        let key = DecodingKey::from_secret(secret.as_bytes()).ok();
        let key = key
            .filter(|_| secret.len() >= MIN_SECRET_BYTES)
            .ok_or_else(|| Invalid::new(format!("must have at least {MIN_SECRET_BYTES} bytes")))?;
        let material = Material::Usual(key, Algorithm::HS256);
        Ok(Self { id: None, algorithm: "HS256".into(), material })
    }

    /// Keys of other kinds, or for other uses, are passed over.
    pub(super) fn from_set(json: &[u8]) -> Result<Vec<Self>, Invalid> {
        #[derive(Deserialize)]
        struct Set {
            keys: Vec<Value>,
        }
        let json = json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(json);
        // Through a map, since serde would also take a list for the struct.
        let set = serde_json::from_slice::<serde_json::Map<_, _>>(json)
            .and_then(Set::deserialize)
            .map_err(|error| Invalid::new(format!("is not a JWK set: {error}")))?;
        Ok(set.keys.iter().filter_map(Self::from_jwk).collect())
    }

    /// Never a shared secret, since a set is public.
    fn from_jwk(jwk: &Value) -> Option<Self> {
        let text = |name: &str| jwk[name].as_str();
        let point = |width| {
            Some(
                [vec![4], widen(&number(text("x")?)?, width)?, widen(&number(text("y")?)?, width)?]
                    .concat(),
            )
        };
        let on_curve = |width| Some(DecodingKey::from_ec_der(&point(width)?));
        let (algorithm, key) = match (text("kty")?, text("crv")) {
            _ if text("use") == Some("enc") => return None,
            ("RSA", _) => {
                let (modulus, exponent) = (number(text("n")?)?, number(text("e")?)?);
                let named = text("alg").unwrap_or("RS256");
                let is_rsa = named.starts_with("RS") || named.starts_with("PS");
                let key = DecodingKey::from_rsa_raw_components(&modulus, &exponent);
                (is_rsa.then_some(named)?, Some(key))
            }
            ("EC", Some("P-256")) => ("ES256", Some(on_curve(32)?)),
            ("EC", Some("P-384")) => ("ES384", Some(on_curve(48)?)),
            ("EC", Some("P-521")) => ("ES512", None),
            ("OKP", Some("Ed25519")) => {
                ("EdDSA", Some(DecodingKey::from_ed_der(&bytes(text("x")?)?)))
            }
            _ => return None,
        };
        let material = match key {
            _ if text("alg").is_some_and(|named| usual_name(named) != algorithm) => return None,
            Some(key) => Material::Usual(key, algorithm.parse().ok()?),
            None => Material::P521(point(66)?),
        };
        Some(Self { id: text("kid").map(Into::into), algorithm: algorithm.into(), material })
    }

    pub(super) fn fits(&self, algorithm: &str, id: Option<&str>) -> bool {
        self.algorithm == usual_name(algorithm)
            && self.id.as_deref().zip(id).is_none_or(|(kid, id)| kid == id)
    }

    pub(super) fn has_signed(&self, message: &str, signature: &str) -> bool {
        match &self.material {
            Material::Usual(key, algorithm) => {
                jsonwebtoken::crypto::verify(signature, message.as_bytes(), key, *algorithm)
                    .unwrap_or(false)
            }
            Material::P521(point) => URL_SAFE_NO_PAD.decode(signature).is_ok_and(|signature| {
                let key = UnparsedPublicKey::new(&ECDSA_P521_SHA512_FIXED, point);
                key.verify(message.as_bytes(), &signature).is_ok()
            }),
        }
    }
}

/// RFC 9864 names EdDSA on this curve after the curve.
fn usual_name(algorithm: &str) -> &str {
    if algorithm == "Ed25519" { "EdDSA" } else { algorithm }
}

/// Some issuers pad their base64, and some use its standard alphabet.
fn bytes(base64: &str) -> Option<Vec<u8>> {
    URL_SAFE_PAD_INDIFFERENT.decode(base64.replace('+', "-").replace('/', "_")).ok()
}

/// Without the leading zero that Java's `BigInteger` gives it.
fn number(base64: &str) -> Option<Vec<u8>> {
    Some(bytes(base64)?.into_iter().skip_while(|byte| *byte == 0).collect())
}

fn widen(number: &[u8], width: usize) -> Option<Vec<u8>> {
    Some([&vec![0; width.checked_sub(number.len())?], number].concat())
}
