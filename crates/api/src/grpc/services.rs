//! The services that carry the handlers.

use axum::body::Body;
use axum::extract::Request;
use axum::http::request::Parts;
use axum::response::Response;
use haggle_app::Caller;
use haggle_domain::Faults;
use haggle_proto::agent_service_server::AgentServiceServer;
use haggle_proto::event_service_server::EventServiceServer;
use haggle_proto::journal_service_server::JournalServiceServer;
use haggle_proto::offer_service_server::OfferServiceServer;
use haggle_proto::pricing_service_server::PricingServiceServer;
use haggle_proto::promotion_service_server::PromotionServiceServer;
use haggle_proto::redemption_service_server::RedemptionServiceServer;
use haggle_proto::webhook_service_server::WebhookServiceServer;
use haggle_wire::convert;
use haggle_wire::convert::lines::{HasLines, WithLines};
use tonic::Status;
use tonic::service::Routes;
use tower::ServiceExt;

use super::Probe;
use super::framing::{self, PREFIX, read_message};
use super::reply_limit::ReplyLimit;
use crate::error::Failure;
use crate::{Api, LONG_BODY_BYTES, offload_if, uploads};

pub(crate) const QUOTE_CART: &str = "/haggle.v1.PricingService/QuoteCart";

const PRICE_PRODUCTS: &str = "/haggle.v1.PricingService/PriceProducts";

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
            .add_service(EventServiceServer::new(api.clone()).max_decoding_message_size(ANY))
            .add_service(JournalServiceServer::new(api.clone()).max_decoding_message_size(ANY))
            .add_service(WebhookServiceServer::new(api.clone()).max_decoding_message_size(ANY))
            .add_service(OfferServiceServer::new(api.clone()).max_decoding_message_size(ANY))
            .add_service(PricingServiceServer::new(api.clone()).max_decoding_message_size(ANY))
            .add_service(PromotionServiceServer::new(api.clone()).max_decoding_message_size(ANY))
            .add_service(RedemptionServiceServer::new(api.clone()).max_decoding_message_size(ANY));
        Ok(Self { api: api.clone(), routes: routes.prepare() })
    }

    pub(crate) async fn call(&self, request: Request) -> Response {
        let (head, body) = request.into_parts();
        let answer = async {
            let limit = ReplyLimit::of(&head)?;
            let response = self.try_call(head, body).await?;
            match limit {
                Some(limit) => Box::pin(limit.apply(response)).await,
                None => Ok(response),
            }
        };
        answer.await.unwrap_or_else(|failure| Status::from(failure).into_http())
    }

    async fn try_call(&self, mut head: Parts, mut body: Body) -> Result<Response, Failure> {
        let file = uploads::file_of(head.uri.path().rsplit('/').next().unwrap_or_default());
        let _turn = uploads::turn(&self.api.app, &head.extensions, file).await?;
        // Only reflection takes a stream of messages.
        if ["/haggle.", "/grpc.health."].iter().any(|ours| head.uri.path().starts_with(ours)) {
            let framed = read_message(&mut head, file, body).await?;
            let direct = match (head.uri.path(), head.extensions.get(), &framed[PREFIX..]) {
                (QUOTE_CART, Some(caller), message) => self.quote_cart(caller, message).await?,
                (PRICE_PRODUCTS, Some(caller), message) => {
                    Box::pin(self.price_products(caller, message)).await?
                }
                _ => None,
            };
            if let Some(reply) = direct {
                return framing::respond(reply);
            }
            body = framed.into();
        }
        let Ok(response) =
            Box::pin(self.routes.clone().oneshot(Request::from_parts(head, body))).await;
        Ok(response.map(Body::new))
    }

    /// Nearly every call is this one, so it goes around the generated server and its two buffers.
    /// An unusual request is left to that server.
    async fn quote_cart(
        &self,
        caller: &Caller,
        message: &[u8],
    ) -> Result<Option<Vec<u8>>, Failure> {
        let Some(request) = read_directly(message) else { return Ok(None) };
        let encode = |quote: &_| convert::quote::encode(quote, &[0; PREFIX]);
        self.api.quote_as(caller, request, Faults::default(), encode).await.map(Some)
    }

    /// This one too, since building its reply would cost more than working the prices out.
    async fn price_products(
        &self,
        caller: &Caller,
        message: &[u8],
    ) -> Result<Option<Vec<u8>>, Failure> {
        let Some(request) = read_directly(message) else { return Ok(None) };
        let encode = |prices: &_| convert::shelf_prices::encode(prices, &[0; PREFIX]);
        self.api.prices_as(caller, request, Faults::default(), encode).await.map(Some)
    }
}

fn read_directly<M: HasLines>(message: &[u8]) -> Option<WithLines<M>> {
    offload_if(message.len() > LONG_BODY_BYTES, || WithLines::read_directly(message))
}
