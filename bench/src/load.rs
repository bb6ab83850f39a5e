//! Timed calls.

use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use futures_util::future::try_join_all;
use haggle_proto as pb;
use haggle_proto::pricing_service_client::PricingServiceClient;
use haggle_proto::redemption_service_client::RedemptionServiceClient;
use http_body_util::{BodyExt, Full};
use hyper::body::Bytes;
use tonic::metadata::AsciiMetadataValue;
use tonic::transport::Channel;
use tower::ServiceExt;

use crate::report::quantile;
use crate::workload;

pub(crate) const AT_ONCE: usize = 8;
pub(crate) const ROUNDS: usize = 7;
pub(crate) const SLICE: Duration = Duration::from_millis(400);

#[derive(Clone)]
pub(crate) struct Client {
    pub channel: Channel,
    authorization: AsciiMetadataValue,
}

impl Client {
    pub(crate) async fn connect(address: &str, key: &str) -> Result<Self> {
        let channel = Channel::from_shared(address.to_owned())?.connect().await?;
        Ok(Self { channel, authorization: format!("Bearer {key}").parse()? })
    }

    pub(crate) fn signed<T>(&self, message: T) -> tonic::Request<T> {
        let mut request = tonic::Request::new(message);
        request.metadata_mut().insert("authorization", self.authorization.clone());
        request
    }

    /// The reply's body, on the same connection, with no encoding or decoding.
    pub(crate) async fn post(
        &self,
        (path, content_type): (&str, &str),
        body: Bytes,
    ) -> Result<Bytes> {
        let request = hyper::Request::post(path)
            .header("authorization", self.authorization.as_encoded_bytes())
            .header("content-type", content_type)
            .body(tonic::body::Body::new(Full::new(body)))?;
        let reply = self.channel.clone().oneshot(request).await?;
        Ok(reply.into_body().collect().await?.to_bytes())
    }

    /// Commits an order of one line that costs 100.00, for a customer of its own.
    pub(crate) async fn redeem(&self, number: usize, product: usize) -> Result<()> {
        let mut cart = workload::cart_of(&product.to_string(), 1, 20).cart;
        cart.iter_mut().for_each(|cart| cart.customer_id = format!("customer-{number}"));
        let request = pb::RedeemRequest {
            order_id: number.to_string(),
            cart,
            expected_discount: "10".into(),
            ..Default::default()
        };
        let order =
            RedemptionServiceClient::new(self.channel.clone()).redeem(self.signed(request)).await?;
        ensure!(
            order.get_ref().status() == pb::redemption::Status::Committed,
            "an order was not committed"
        );
        Ok(())
    }

    pub(crate) async fn quote(
        &self,
        request: &pb::QuoteRequest,
    ) -> Result<pb::Quote, tonic::Status> {
        let mut pricing =
            PricingServiceClient::new(self.channel.clone()).max_decoding_message_size(usize::MAX);
        Ok(pricing.quote_cart(self.signed(request.clone())).await?.into_inner())
    }

    pub(crate) async fn quote_all(&self, requests: &[pb::QuoteRequest]) -> Result<Vec<pb::Quote>> {
        let mut quotes = Vec::new();
        for request in requests {
            quotes.push(self.quote(request).await?);
        }
        Ok(quotes)
    }

    /// The nth call of a run, which goes round the carts.
    pub(crate) async fn checked_quote(
        &self,
        nth: usize,
        requests: &[pb::QuoteRequest],
        quotes: &[pb::Quote],
    ) -> Result<()> {
        let (got, want) =
            (self.quote(&requests[nth % requests.len()]).await?, &quotes[nth % quotes.len()]);
        ensure!(
            got.total == want.total && got.applied.len() == want.applied.len(),
            "a timed quote is wrong"
        );
        Ok(())
    }
}

/// What slices of calls came to.
#[derive(Default)]
pub(crate) struct Run {
    /// Calls a second, for each slice.
    pub rates: Vec<f64>,
    pub seconds: Vec<f64>,
}

impl Run {
    /// Keeps `at_once` calls going for one slice.
    pub(crate) async fn slice(
        &mut self,
        at_once: usize,
        call: impl AsyncFn(usize) -> Result<()>,
    ) -> Result<()> {
        let (started, next, seconds) =
            (Instant::now(), Cell::new(self.seconds.len()), RefCell::new(Vec::new()));
        let caller = async |_| {
            while started.elapsed() < SLICE {
                let began = Instant::now();
                call(next.replace(next.get() + 1)).await?;
                seconds.borrow_mut().push(began.elapsed().as_secs_f64());
            }
            anyhow::Ok(())
        };
        try_join_all((0..at_once).map(caller)).await?;
        self.rates.push(seconds.borrow().len() as f64 / started.elapsed().as_secs_f64());
        self.seconds.extend(seconds.into_inner());
        Ok(())
    }

    pub(crate) fn rate(&self) -> f64 {
        quantile(&self.rates, 0.5)
    }

    /// The median over slices that ran next to each other, which a passing slowdown hits alike.
    pub(crate) fn rate_over(&self, other: &Self) -> f64 {
        quantile(
            &self
                .rates
                .iter()
                .zip(&other.rates)
                .map(|(rate, other)| rate / other)
                .collect::<Vec<_>>(),
            0.5,
        )
    }
}

pub(crate) async fn interleaved(
    at_once: usize,
    first: impl AsyncFn(usize) -> Result<()>,
    second: impl AsyncFn(usize) -> Result<()>,
) -> Result<(Run, Run)> {
    let mut runs = (Run::default(), Run::default());
    for _ in 0..ROUNDS {
        runs.0.slice(at_once, &first).await?;
        runs.1.slice(at_once, &second).await?;
    }
    Ok(runs)
}
