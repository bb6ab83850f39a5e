//! A reply that is longer than its client takes reads as a failure, though its order was recorded.
//! So a client may state its limit, and the quotes in a longer reply lose detail until it fits.

use axum::http::request::Parts;
use axum::http::{HeaderName, HeaderValue};
use axum::response::Response;
use haggle_domain::Faults;
use haggle_proto as pb;
use haggle_wire::convert;
use http_body_util::BodyExt;
use prost::Message;
use tonic::Status;

use super::framing::{self, PREFIX};
use crate::error::Failure;
use crate::offload_if;

const LIMIT_HEADER: HeaderName = HeaderName::from_static("haggle-max-reply-bytes");
const LEFT_OUT_HEADER: &str = "haggle-left-out";

/// Room for an order with only its totals.
const MIN_BYTES: usize = 4096;

/// Each with all that is gone after it.
type Cut = (&'static str, fn(&mut pb::Quote));
const CUTS: [Cut; 3] = [
    ("shares", |quote| {
        quote.applied.iter_mut().for_each(|it| (it.shares, it.sets) = Default::default())
    }),
    ("shares,lines", |quote| (quote.lines, quote.shipping) = Default::default()),
    ("shares,lines,promotions", |quote| *quote = convert::quote::totals(quote)),
];

pub(super) struct ReplyLimit {
    bytes: usize,
    shorten: fn(&[u8], usize) -> Result<Response, Failure>,
}

impl ReplyLimit {
    /// None unless the client states one, and the call's reply holds quotes.
    pub(super) fn of(request: &Parts) -> Result<Option<Self>, Faults> {
        let Some(stated) = request.headers.get(LIMIT_HEADER) else { return Ok(None) };
        let bytes = stated.to_str().ok().and_then(|digits| digits.parse().ok());
        let bytes = bytes.filter(|bytes| *bytes >= MIN_BYTES).ok_or_else(|| {
            Faults::one(
                LIMIT_HEADER.as_str(),
                format_args!("must be a whole number, at least {MIN_BYTES}"),
            )
        })?;
        let reply = framing::rpc_at(request.uri.path()).map(|rpc| rpc.output());
        let shorten = match reply.as_ref().map(|reply| reply.name()) {
            Some("Quote") => shorten::<pb::Quote>,
            Some("Redemption") => shorten::<pb::Redemption>,
            Some("ReturnResponse") => shorten::<pb::ReturnResponse>,
            Some("ListRedemptionsResponse") => shorten::<pb::ListRedemptionsResponse>,
            _ => return Ok(None),
        };
        Ok(Some(Self { bytes, shorten }))
    }

    pub(super) async fn apply(self, response: Response) -> Result<Response, Failure> {
        // A failure has its status among its headers, and no message.
        if response.headers().contains_key(Status::GRPC_STATUS) {
            return Ok(response);
        }
        let framed = response.into_body().collect().await.map_err(Failure::internal)?.to_bytes();
        match framed.get(PREFIX..).filter(|message| message.len() > self.bytes) {
            Some(message) => offload_if(true, || (self.shorten)(message, self.bytes)),
            None => Ok(framing::respond_sealed(framed)),
        }
    }
}

trait HoldsQuotes: Message + Default {
    fn quotes(&mut self) -> impl Iterator<Item = &mut pb::Quote>;

    /// What else has a line for each of the cart's, or grows with the order.
    fn drop_details(&mut self, _gone: &str) {}
}

impl HoldsQuotes for pb::Quote {
    fn quotes(&mut self) -> impl Iterator<Item = &mut pb::Quote> {
        std::iter::once(self)
    }
}

impl HoldsQuotes for pb::Redemption {
    fn quotes(&mut self) -> impl Iterator<Item = &mut pb::Quote> {
        self.quote.iter_mut()
    }

    fn drop_details(&mut self, gone: &str) {
        if gone.contains("lines") {
            self.cart = None;
            self.changes.iter_mut().for_each(|change| change.lines.clear());
        }
        if gone.contains("promotions") {
            (self.changes, self.findings) = Default::default();
        }
    }
}

impl HoldsQuotes for pb::ReturnResponse {
    fn quotes(&mut self) -> impl Iterator<Item = &mut pb::Quote> {
        self.redemption.iter_mut().flat_map(HoldsQuotes::quotes)
    }

    fn drop_details(&mut self, gone: &str) {
        self.redemption.iter_mut().for_each(|order| order.drop_details(gone));
    }
}

impl HoldsQuotes for pb::ListRedemptionsResponse {
    fn quotes(&mut self) -> impl Iterator<Item = &mut pb::Quote> {
        self.redemptions.iter_mut().flat_map(HoldsQuotes::quotes)
    }

    fn drop_details(&mut self, gone: &str) {
        self.redemptions.iter_mut().for_each(|order| order.drop_details(gone));
    }
}

fn shorten<M: HoldsQuotes>(message: &[u8], limit: usize) -> Result<Response, Failure> {
    let (mut reply, mut left_out) = (M::decode(message).map_err(Failure::internal)?, "");
    for (gone, cut) in CUTS {
        if reply.encoded_len() > limit {
            reply.quotes().for_each(cut);
            reply.drop_details(gone);
            left_out = gone;
        }
    }
    let mut framed = vec![0; PREFIX];
    reply.encode(&mut framed).map_err(Failure::internal)?;
    let mut response = framing::respond(framed)?;
    response.headers_mut().insert(LEFT_OUT_HEADER, HeaderValue::from_static(left_out));
    Ok(response)
}
