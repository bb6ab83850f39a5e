//! A request as ready-made bytes, with the reply that it must get. The client's own work then
//! neither hides a difference between two calls nor makes one.

use anyhow::{Context, Result, ensure};
use hyper::body::Bytes;
use prost::Message;

use crate::load::Client;

pub(crate) const QUOTE_CART: &str = "/haggle.v1.PricingService/QuoteCart";

pub(crate) struct Exchange {
    /// The path and the content type.
    route: (&'static str, &'static str),
    request: Bytes,
    pub reply: Bytes,
}

impl Exchange {
    pub(crate) async fn over_grpc(
        client: &Client,
        path: &'static str,
        request: &impl Message,
    ) -> Result<Self> {
        let length = u32::try_from(request.encoded_len())?.to_be_bytes();
        let frame = [&[0][..], &length, &request.encode_to_vec()].concat();
        Self::new(client, (path, "application/grpc"), frame.into()).await
    }

    pub(crate) async fn over_json(
        client: &Client,
        path: &'static str,
        json: String,
    ) -> Result<Self> {
        Self::new(client, (path, "application/json"), json.into()).await
    }

    async fn new(
        client: &Client,
        route: (&'static str, &'static str),
        request: Bytes,
    ) -> Result<Self> {
        Ok(Self { route, reply: client.post(route, request.clone()).await?, request })
    }

    /// Of a gRPC call.
    pub(crate) fn reply<M: Message + Default>(&self) -> Result<M> {
        Ok(M::decode(self.reply.get(5..).context("a call was refused")?)?)
    }

    pub(crate) async fn repeat(&self, client: &Client) -> Result<()> {
        let reply = client.post(self.route, self.request.clone()).await?;
        ensure!(reply == self.reply, "a timed reply is wrong");
        Ok(())
    }
}
