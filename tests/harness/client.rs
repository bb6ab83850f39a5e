//! Calls over JSON and over gRPC.

use reqwest::{Method, RequestBuilder};
use serde_json::{Value, json};
use tonic::transport::Channel;

use super::{each, text};

#[derive(Clone)]
pub(crate) struct Client {
    pub http: reqwest::Client,
    pub address: String,
    /// An API key or a JWT; empty for none.
    pub key: String,
    pub merchant: Option<String>,
}

#[derive(Debug)]
pub(crate) struct Reply {
    pub status: u16,
    pub body: Value,
}

impl Reply {
    pub(crate) async fn of(request: RequestBuilder) -> Self {
        Self::try_of(request).await.unwrap()
    }

    /// For a test in which the server may be gone.
    pub(crate) async fn try_of(request: RequestBuilder) -> reqwest::Result<Self> {
        let response = request.send().await?;
        let (status, body) = (response.status().as_u16(), response.bytes().await?);
        let body =
            serde_json::from_slice(&body).unwrap_or_else(|_| String::from_utf8_lossy(&body).into());
        Ok(Self { status, body })
    }

    #[track_caller]
    pub(crate) fn ok(self) -> Value {
        assert_eq!(self.status, 200, "{}", self.body);
        self.body
    }

    /// `OK`, or the error's reason.
    pub(crate) fn outcome(&self) -> &str {
        if self.status == 200 { "OK" } else { text(&self.body["error"]["reason"]) }
    }

    #[track_caller]
    pub(crate) fn refused(self, status: u16, reason: &str) -> Value {
        assert_eq!((self.status, self.outcome()), (status, reason), "{}", self.body);
        self.body["error"].clone()
    }

    /// The fields that an `INVALID_ARGUMENT` names, sorted.
    #[track_caller]
    pub(crate) fn bad_fields(self) -> Vec<String> {
        let error = self.refused(400, "INVALID_ARGUMENT");
        let mut fields: Vec<_> =
            each(&error["fields"], "field").into_iter().map(String::from).collect();
        fields.sort();
        fields
    }
}

impl Client {
    pub(crate) fn new(address: &str, key: &str) -> Self {
        let http =
            reqwest::Client::builder().no_proxy().redirect(reqwest::redirect::Policy::none());
        // Loading the system's certificates takes longer than most tests.
        let http = http.tls_certs_only([]).build().unwrap();
        Self { http, address: address.into(), key: key.into(), merchant: None }
    }

    pub(crate) fn request(&self, method: Method, path: &str) -> RequestBuilder {
        let mut request = self.http.request(method, format!("{}{path}", self.address));
        if let Some(merchant) = &self.merchant {
            request = request.header("x-merchant-id", merchant.as_bytes());
        }
        if self.key.is_empty() { request } else { request.bearer_auth(&self.key) }
    }

    pub(crate) async fn get(&self, path: &str) -> Reply {
        Reply::of(self.request(Method::GET, path)).await
    }

    pub(crate) async fn delete(&self, path: &str) -> Reply {
        Reply::of(self.request(Method::DELETE, path)).await
    }

    pub(crate) async fn post(&self, path: &str, body: Value) -> Reply {
        Reply::of(self.request(Method::POST, path).json(&body)).await
    }

    pub(crate) async fn post_bytes(&self, path: &str, body: impl Into<reqwest::Body>) -> Reply {
        Reply::of(self.request(Method::POST, path).body(body)).await
    }

    pub(crate) async fn patch(&self, path: &str, body: Value) -> Reply {
        Reply::of(self.request(Method::PATCH, path).json(&body)).await
    }

    pub(crate) async fn put(&self, path: &str, body: Value) -> Reply {
        Reply::of(self.request(Method::PUT, path).json(&body)).await
    }

    /// Creates a promotion, and gives its path.
    pub(crate) async fn create(&self, promotion: Value) -> String {
        format!(
            "/api/promotions/{}",
            text(&self.post("/api/promotions", promotion).await.ok()["id"])
        )
    }

    /// `act(promotion, "pause")`, or `act("/api/redemptions/1", "commit")`.
    pub(crate) async fn act(&self, path: &str, action: &str) -> Reply {
        self.post(&format!("{path}/{action}"), json!({})).await
    }

    pub(crate) async fn quote(&self, cart: &Value) -> Value {
        self.post("/api/quotes", json!({"cart": cart})).await.ok()
    }

    pub(crate) async fn discount(&self, cart: &Value) -> Value {
        self.quote(cart).await["discount"].take()
    }

    pub(crate) async fn redeem(&self, order: impl ToString, cart: &Value, discount: &str) -> Reply {
        self.hold(order, cart, discount, 0).await
    }

    pub(crate) async fn hold(
        &self,
        order: impl ToString,
        cart: &Value,
        discount: &str,
        seconds: u32,
    ) -> Reply {
        let request = json!({"order_id": order.to_string(), "cart": cart, "expected_discount": discount, "hold_seconds": seconds});
        self.post("/api/redemptions", request).await
    }

    pub(crate) async fn usage(&self, promotion: &str) -> Value {
        self.get(promotion).await.ok()["usage"].take()
    }

    /// Every page of a list, as one.
    pub(crate) async fn all(&self, path: &str, list: &str) -> Value {
        let (mut all, mut token) = (Vec::new(), String::new());
        loop {
            let joint = if path.contains('?') { '&' } else { '?' };
            let page = self.get(&format!("{path}{joint}page_token={token}")).await.ok();
            all.extend(page[list].as_array().unwrap().iter().cloned());
            match page["next_page_token"].as_str() {
                Some(next) => token = next.to_owned(),
                None => return all.into(),
            }
        }
    }

    pub(crate) async fn channel(&self) -> Channel {
        Channel::from_shared(self.address.clone()).unwrap().connect().await.unwrap()
    }

    /// A gRPC request with this client's credential.
    pub(crate) fn signed<T>(&self, message: T) -> tonic::Request<T> {
        let mut request = tonic::Request::new(message);
        if !self.key.is_empty() {
            request
                .metadata_mut()
                .insert("authorization", format!("Bearer {}", self.key).parse().unwrap());
        }
        if let Some(merchant) = &self.merchant {
            request.metadata_mut().insert("x-merchant-id", merchant.parse().unwrap());
        }
        request
    }
}
