//! Tokens and key sets as identity providers really write them.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use aws_lc_rs::rand::SystemRandom;
use aws_lc_rs::signature::{self, EcdsaKeyPair, Ed25519KeyPair, KeyPair, RsaKeyPair};
use axum::Router;
use axum::http::StatusCode;
use base64::Engine;
use base64::engine::general_purpose::{STANDARD, URL_SAFE, URL_SAFE_NO_PAD};

use crate::harness::*;

/// One of an issuer's keys.
struct Key {
    jwk: Value,
    algorithm: &'static str,
    sign: Box<Sign>,
}

type Sign = dyn Fn(&[u8]) -> Vec<u8>;

impl Key {
    fn on_curve(id: &str, algorithm: &'static str) -> Self {
        let (curve, signing) = match algorithm {
            "ES256" => ("P-256", &signature::ECDSA_P256_SHA256_FIXED_SIGNING),
            "ES384" => ("P-384", &signature::ECDSA_P384_SHA384_FIXED_SIGNING),
            _ => ("P-521", &signature::ECDSA_P521_SHA512_FIXED_SIGNING),
        };
        let pair = EcdsaKeyPair::generate(signing).unwrap();
        let point = &pair.public_key().as_ref()[1..];
        let [x, y] = [&point[..point.len() / 2], &point[point.len() / 2..]].map(base64url);
        let jwk = json!({"kty": "EC", "crv": curve, "x": x, "y": y, "kid": id});
        let sign =
            move |text: &[u8]| pair.sign(&SystemRandom::new(), text).unwrap().as_ref().into();
        Self { jwk, algorithm, sign: Box::new(sign) }
    }

    fn ed25519(id: &str) -> Self {
        let pair = Ed25519KeyPair::generate().unwrap();
        let x = base64url(pair.public_key().as_ref());
        let jwk = json!({"kty": "OKP", "crv": "Ed25519", "x": x, "kid": id});
        Self {
            jwk,
            algorithm: "EdDSA",
            sign: Box::new(move |text| pair.sign(text).as_ref().into()),
        }
    }

    fn rsa(id: &str, write_modulus: fn(&[u8]) -> String) -> Self {
        let pair = RsaKeyPair::generate(aws_lc_rs::rsa::KeySize::Rsa2048).unwrap();
        let modulus = write_modulus(pair.public_key().modulus().big_endian_without_leading_zero());
        let sign = move |text: &[u8]| {
            let mut signed = vec![0; pair.public_modulus_len()];
            pair.sign(&signature::RSA_PKCS1_SHA256, &SystemRandom::new(), text, &mut signed)
                .unwrap();
            signed
        };
        let jwk = json!({"kty": "RSA", "use": "sig", "n": modulus, "e": "AQAB", "kid": id});
        Self { jwk, algorithm: "RS256", sign: Box::new(sign) }
    }

    fn declaring(mut self, algorithm: &'static str) -> Self {
        (self.jwk["alg"], self.algorithm) = (algorithm.into(), algorithm);
        self
    }

    fn token(&self, claims: Value) -> String {
        let header = json!({"alg": self.algorithm, "kid": self.jwk["kid"]});
        let claims = with(json!({"iss": "issuer", "exp": 9_000_000_000_u64}), claims);
        let text = [header, claims].map(|part| base64url(part.to_string().as_bytes())).join(".");
        format!("{text}.{}", base64url(&(self.sign)(text.as_bytes())))
    }

    async fn is_trusted_by(&self, server: &Server) -> bool {
        let claims = json!({"aud": "haggle", "merchant_id": "shop", "scope": "promotion:list"});
        status(server, &self.token(claims)).await == 200
    }
}

fn base64url(bytes: &[u8]) -> String {
    URL_SAFE_NO_PAD.encode(bytes)
}

fn key_set<'a>(keys: impl IntoIterator<Item = &'a Key>) -> String {
    json!({"keys": keys.into_iter().map(|key| &key.jwk).collect::<Vec<_>>()}).to_string()
}

fn serve(database: &Database, flags: &str) -> Server {
    let flags = format!("--jwt-issuer issuer --jwt-audience haggle {flags}");
    database.serve(&flags.split_whitespace().collect::<Vec<_>>())
}

async fn status(server: &Server, token: &str) -> u16 {
    server.client(token).get("/api/promotions").await.status
}

#[tokio::test]
async fn the_operator_names_the_claims() {
    let (key, database) = (Key::on_curve("a", "ES256"), Database::sqlite());
    database.file("jwks.json", key_set([&key]));
    let entra = json!({"aud": "haggle", "tid": "shop"});
    let okta = json!({"aud": "haggle", "merchant_id": "shop", "scp": ["openid", "promotion:list"]});
    let cognito =
        json!({"client_id": "till", "cognito:groups": ["shop"], "scope": "haggle/promotion:list"});
    let keycloak = json!({"aud": ["account", "haggle"], "https://shop.example/merchants": ["shop"],
        "realm_access": {"roles": ["promotion:list"]}});
    let issuers = [
        ("", vec![(okta.clone(), 403), (cognito.clone(), 401)]),
        (
            "--jwt-permission-claims scp,roles --jwt-merchant-claims tid,merchant_id",
            vec![
                (with(entra.clone(), json!({"scp": "quote:create promotion:list"})), 200),
                (with(entra.clone(), json!({"roles": ["promotion:list"]})), 200),
                (with(entra, json!({"scope": "promotion:list"})), 403),
                (okta, 200),
            ],
        ),
        (
            "--jwt-audience till --jwt-audience-claim client_id --jwt-merchant-claims cognito:groups \
          --jwt-scope-prefix haggle/",
            vec![
                (with(cognito.clone(), json!({"client_id": "other", "aud": "haggle"})), 401),
                (
                    with(cognito.clone(), json!({"scope": "promotion:list other/promotion:list"})),
                    403,
                ),
                (cognito, 200),
            ],
        ),
        (
            "--jwt-permission-claims realm_access.roles \
          --jwt-merchant-claims https://shop.example/merchants",
            vec![(keycloak, 200)],
        ),
    ];
    for (flags, tokens) in issuers {
        let server = serve(&database, &format!("--jwks-file jwks.json {flags}"));
        for (claims, want) in tokens {
            assert_eq!(
                status(&server, &key.token(claims.clone())).await,
                want,
                "{flags}: {claims}"
            );
        }
    }
}

#[tokio::test]
async fn keys_of_every_usual_kind_and_spelling_are_read() {
    let keys = [
        Key::rsa("plain", base64url),
        Key::rsa("padded", |modulus| URL_SAFE.encode(modulus)),
        Key::rsa("zero-led", |modulus| STANDARD.encode([&[0], modulus].concat())),
        Key::on_curve("384", "ES384"),
        Key::on_curve("521", "ES512"),
        Key::ed25519("ed"),
        Key { algorithm: "Ed25519", ..Key::ed25519("by its curve") },
        Key::ed25519("declared").declaring("Ed25519"),
    ];
    let database = Database::sqlite();
    database.file("jwks.json", key_set(&keys));
    let server = serve(&database, "--jwks-file jwks.json");
    for key in &keys {
        assert!(key.is_trusted_by(&server).await, "{}", key.jwk["kid"]);
    }
    for namesake in
        [Key::on_curve("521", "ES512"), Key::rsa("plain", base64url), Key::ed25519("ed")]
    {
        assert!(!namesake.is_trusted_by(&server).await);
    }
}

#[tokio::test]
async fn an_emptied_key_file_trusts_nothing() {
    let (key, database) = (Key::on_curve("a", "ES256"), Database::sqlite());
    database.file("jwks.json", key_set([&key]));
    let server = serve(&database, "--jwks-file jwks.json");
    assert!(key.is_trusted_by(&server).await);
    database.file("jwks.json", key_set([]));
    eventually("the key is refused", async || !key.is_trusted_by(&server).await).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn keys_at_a_url_follow_the_issuer_and_outlast_its_outage() {
    let [old, new] = ["old", "new"].map(|id| Key::on_curve(id, "ES256"));
    let (published, fetches) = (Arc::new(Mutex::new(None)), Arc::new(AtomicUsize::new(0)));
    let (set, count) = (published.clone(), fetches.clone());
    let issuer = mock(Router::new().fallback(async move || {
        count.fetch_add(1, Ordering::Relaxed);
        Option::<String>::clone(&set.lock().unwrap()).ok_or(StatusCode::BAD_GATEWAY)
    }))
    .await;
    let database = Database::sqlite();
    let server = serve(&database, &format!("--jwks-url {issuer}/keys"));
    let started = std::time::Instant::now();
    assert_eq!(status(&server, &database.key(&["--merchant", "shop"])).await, 200);
    assert!(!old.is_trusted_by(&server).await);
    *published.lock().unwrap() = Some(key_set([&old]));
    eventually("the keys are fetched", async || old.is_trusted_by(&server).await).await;

    *published.lock().unwrap() = None;
    let failed_again = || server.log().matches("--jwks-url: answered 502").count() > 1;
    eventually("a fetch fails", async || !new.is_trusted_by(&server).await && failed_again()).await;
    assert!(old.is_trusted_by(&server).await);

    for (reply, cause) in [("", "EOF"), ("[[]]", "invalid type")] {
        *published.lock().unwrap() = Some(reply.into());
        let is_malformed =
            || server.log().contains(&format!("--jwks-url: is not a JWK set: {cause}"));
        eventually("a malformed reply comes", async || {
            !new.is_trusted_by(&server).await && is_malformed()
        })
        .await;
        assert!(old.is_trusted_by(&server).await);
    }

    *published.lock().unwrap() = Some(key_set([&new]));
    eventually("the new key is fetched", async || new.is_trusted_by(&server).await).await;
    assert!(!old.is_trusted_by(&server).await);
    let most = started.elapsed().as_secs() / 5 + 2;
    assert!(fetches.load(Ordering::Relaxed) as u64 <= most, "unknown keys hammer the issuer");
}

#[test]
fn a_url_of_keys_must_be_safe_to_trust() {
    for url in ["ftp://127.0.0.1/keys", "keys.json", "http://issuer.invalid/keys"] {
        let flags =
            format!("serve --listen 127.0.0.1:0 --jwt-issuer i --jwt-audience a --jwks-url {url}");
        let error = Database::sqlite().run(&flags.split(' ').collect::<Vec<_>>()).refusal();
        assert!(error.contains("--jwks-url: must be https://"), "{error}");
    }
}
