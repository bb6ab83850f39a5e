//! The example of each release writes a `RefundRequest` out in full, and so do its copies.

use tonic::{IntoRequest, Request};

use crate::v1;

/// A [`FullRefundRequest`](crate::FullRefundRequest) without its options. The client takes either.
#[derive(Clone, PartialEq, prost::Message)]
pub struct RefundRequest {
    #[prost(string, tag = "1")]
    pub order_id: String,
    #[prost(string, tag = "2")]
    pub refund_id: String,
    #[prost(message, repeated, tag = "3")]
    pub lines: Vec<v1::refund_request::Line>,
}

impl From<RefundRequest> for v1::RefundRequest {
    fn from(RefundRequest { order_id, refund_id, lines }: RefundRequest) -> Self {
        Self { order_id, refund_id, lines, ..Self::default() }
    }
}

impl IntoRequest<v1::RefundRequest> for RefundRequest {
    fn into_request(self) -> Request<v1::RefundRequest> {
        Request::new(self.into())
    }
}

impl IntoRequest<v1::RefundRequest> for Request<RefundRequest> {
    fn into_request(self) -> Request<v1::RefundRequest> {
        self.map(Into::into)
    }
}
