//! The services that carry the handlers, and the framing of their messages.

use axum::body::{Body, Bytes};
use axum::http::{self, HeaderMap, HeaderValue, header};
use futures_util::stream;
use haggle_app::{Caller, FileKind};
use haggle_domain::Faults;
use haggle_proto as pb;
use haggle_proto::agent_service_server::AgentServiceServer;
use haggle_proto::offer_service_server::OfferServiceServer;
use haggle_proto::pricing_service_server::PricingServiceServer;
use haggle_proto::promotion_service_server::PromotionServiceServer;
use haggle_proto::redemption_service_server::RedemptionServiceServer;
use http_body_util::StreamBody;
use hyper::body::Frame;
use prost::Message;
use tonic::Status;
use tonic::service::Routes;
use tower::ServiceExt;

use super::Probe;
use crate::bounds::{self, read_body};
use crate::error::Failure;
use crate::json::descriptors;
use crate::{Api, LONG_BODY_BYTES, MAX_REQUEST_BYTES, offload_if, uploads, wire};

pub(crate) const QUOTE_CART: &str = "/haggle.v1.PricingService/QuoteCart";

/// Before each message: a flag for compression, and its length.
const PREFIX: usize = 5;

/// Every gRPC service.
#[derive(Clone)]
pub(crate) struct Services {
    api: Api,
    routes: Routes,
}

impl Services {
    pub(crate) fn new(api: &Api, health: Probe) -> Result<Self, tonic_reflection::server::Error> {
        let reflection = || {
            tonic_reflection::server::Builder::configure()
                .register_encoded_file_descriptor_set(haggle_proto::DESCRIPTORS)
                .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
                // So that a client can decode the details of an error.
                .register_encoded_file_descriptor_set(tonic_types::pb::FILE_DESCRIPTOR_SET)
        };
        // `read_message` keeps the limits, which differ from one RPC to the next.
        const ANY: usize = usize::MAX;
        let routes = Routes::new(tonic_health::pb::health_server::HealthServer::new(health))
            .add_service(reflection().build_v1()?)
            .add_service(reflection().build_v1alpha()?)
            .add_service(AgentServiceServer::new(api.clone()).max_decoding_message_size(ANY))
            .add_service(OfferServiceServer::new(api.clone()).max_decoding_message_size(ANY))
            .add_service(PricingServiceServer::new(api.clone()).max_decoding_message_size(ANY))
            .add_service(PromotionServiceServer::new(api.clone()).max_decoding_message_size(ANY))
            .add_service(RedemptionServiceServer::new(api.clone()).max_decoding_message_size(ANY));
        Ok(Self { api: api.clone(), routes: routes.prepare() })
    }

    pub(crate) async fn call(&self, request: http::Request<Body>) -> http::Response<Body> {
        self.try_call(request).await.unwrap_or_else(|failure| Status::from(failure).into_http())
    }

    async fn try_call(
        &self,
        request: http::Request<Body>,
    ) -> Result<http::Response<Body>, Failure> {
        let (head, mut body) = request.into_parts();
        let file = uploads::file_of(head.uri.path().rsplit('/').next().unwrap_or_default());
        let _turn = uploads::turn(&self.api.app, &head.extensions, file).await?;
        if head.uri.path().starts_with("/haggle.") {
            let framed = read_message(head.uri.path(), file, body).await?;
            match (head.uri.path(), head.extensions.get(), &*framed) {
                (QUOTE_CART, Some(caller), [0, _, _, _, _, message @ ..]) => {
                    return self.quote_cart(caller, message).await;
                }
                _ => body = framed.into(),
            }
        }
        let Ok(response) =
            Box::pin(self.routes.clone().oneshot(http::Request::from_parts(head, body))).await;
        Ok(response.map(Body::new))
    }

    /// Nearly every call is this one, so it goes around the generated server and its two buffers.
    async fn quote_cart(
        &self,
        caller: &Caller,
        message: &[u8],
    ) -> Result<http::Response<Body>, Failure> {
        let request =
            offload_if(message.len() > LONG_BODY_BYTES, || pb::QuoteRequest::decode(message));
        let request = request.map_err(|cause| Faults::one("request", cause))?;
        let encode = |quote: &_| wire::quote::encode(quote, &[0; PREFIX]);
        let mut reply = self.api.quote_as(caller, &request, Faults::default(), encode).await?;
        let length = u32::try_from(reply.len() - PREFIX).map_err(Failure::internal)?;
        reply[1..PREFIX].copy_from_slice(&length.to_be_bytes());
        let trailers = HeaderMap::from_iter([(Status::GRPC_STATUS, HeaderValue::from_static("0"))]);
        let frames =
            [Frame::data(Bytes::from(reply)), Frame::trailers(trailers)].map(Ok::<_, Status>);
        let mut response = http::Response::new(Body::new(StreamBody::new(stream::iter(frames))));
        response
            .headers_mut()
            .insert(header::CONTENT_TYPE, HeaderValue::from_static("application/grpc"));
        Ok(response)
    }
}

/// Reads the one message that each of our RPCs takes, and refuses one that is past a limit before
/// it is decoded.
async fn read_message(path: &str, file: Option<FileKind>, body: Body) -> Result<Bytes, Failure> {
    /// For the fields beside a file.
    const ROOM: usize = 512 * 1024;
    let (service, rpc) = path.trim_start_matches('/').split_once('/').unwrap_or_default();
    let (limit, room) = file.map_or((MAX_REQUEST_BYTES, 0), |file| (file.max_bytes(), ROOM));
    let framed = read_body(body, limit, room + PREFIX).await?;
    // tonic would set memory aside for whatever length is claimed.
    let whole = framed.split_first_chunk::<PREFIX>().filter(|([_, length @ ..], message)| {
        usize::try_from(u32::from_be_bytes(*length)) == Ok(message.len())
    });
    let (_, message) =
        whole.ok_or_else(|| Faults::one("request", "is not one whole gRPC message"))?;
    if message.len() > bounds::HARMLESS_BYTES
        && let Some(service) = descriptors().get_service_by_name(service)
        && let Some(rpc) = service.methods().find(|method| method.name() == rpc)
    {
        offload_if(true, || bounds::check(&rpc.input(), message))?;
    }
    Ok(framed)
}
