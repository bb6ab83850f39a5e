//! The handlers, and the services that carry them.

mod agents;
mod health;
mod offers;
mod pricing;
mod promotions;
mod redemptions;

use std::convert::Infallible;

use axum::body::Body;
use axum::http;
use futures_util::stream::BoxStream;
use haggle_app::{Caller, Error, MAX_ORDER_FILE_BYTES};
use haggle_domain::Faults;
use haggle_domain::offer::Image;
use haggle_proto::agent_service_server::AgentServiceServer;
use haggle_proto::offer_service_server::OfferServiceServer;
use haggle_proto::pricing_service_server::PricingServiceServer;
use haggle_proto::promotion_service_server::PromotionServiceServer;
use haggle_proto::redemption_service_server::RedemptionServiceServer;
pub(crate) use health::Probe;
use tonic::service::Routes;
use tonic::{Request, Response, Status};
use tower::ServiceExt;

use crate::error::Failure;
use crate::{Api, MAX_REQUEST_BYTES};

type Reply<T> = Result<Response<T>, Status>;
pub(crate) type Stream<T> = BoxStream<'static, Result<T, Status>>;

/// Splits a request into its caller, whom the server has authenticated, and its message.
fn open<T>(request: Request<T>) -> Result<(Caller, T), Status> {
    let (_, mut extensions, message) = request.into_parts();
    let anonymous = || Failure::from(Error::Unauthenticated("a credential is required"));
    Ok((extensions.remove().ok_or_else(anonymous)?, message))
}

/// Also gives what could not be read of a JSON body, so that every fault is reported at once.
fn open_with_faults<T>(mut request: Request<T>) -> Result<(Caller, T, Faults), Status> {
    let faults = request.extensions_mut().remove().unwrap_or_default();
    open(request).map(|(caller, message)| (caller, message, faults))
}

/// Marks a request whose client can be sent elsewhere, which one over gRPC cannot.
#[derive(Clone, Copy)]
pub(crate) struct FollowsRedirects;

/// Every gRPC service.
#[derive(Clone)]
pub(crate) struct Services {
    /// Called without the router, because it takes nearly all of the traffic.
    pricing: PricingServiceServer<Api>,
    offers: OfferServiceServer<Api>,
    others: Routes,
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
        let others = Routes::new(tonic_health::pb::health_server::HealthServer::new(health))
            .add_service(reflection().build_v1()?)
            .add_service(reflection().build_v1alpha()?)
            .add_service(
                AgentServiceServer::new(api.clone()).max_decoding_message_size(MAX_REQUEST_BYTES),
            )
            .add_service(
                PromotionServiceServer::new(api.clone())
                    .max_decoding_message_size(MAX_REQUEST_BYTES),
            )
            .add_service(
                RedemptionServiceServer::new(api.clone())
                    .max_decoding_message_size(MAX_REQUEST_BYTES),
            );
        let (pricing, offers) =
            (PricingServiceServer::new(api.clone()), OfferServiceServer::new(api.clone()));
        Ok(Self { pricing, offers, others: others.prepare() })
    }

    pub(crate) async fn call(
        &self,
        request: http::Request<Body>,
    ) -> http::Response<tonic::body::Body> {
        /// For the fields beside a file.
        const ROOM: usize = 512 * 1024;
        let (service, rpc) = request.uri().path().rsplit_once('/').unwrap_or_default();
        let limit = match rpc {
            "Simulate" => MAX_ORDER_FILE_BYTES + ROOM,
            "UploadImage" => Image::MAX_BYTES + ROOM,
            _ => MAX_REQUEST_BYTES,
        };
        let response: Result<_, Infallible> = match service {
            "/haggle.v1.PricingService" => {
                self.pricing.clone().max_decoding_message_size(limit).oneshot(request).await
            }
            "/haggle.v1.OfferService" => {
                self.offers.clone().max_decoding_message_size(limit).oneshot(request).await
            }
            _ => self.others.clone().oneshot(request).await,
        };
        let Ok(response) = response;
        response
    }
}
