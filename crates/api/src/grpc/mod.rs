//! The handlers, and the services that carry them.

mod agents;
mod health;
mod offers;
mod pricing;
mod promotions;
mod redemptions;

use std::convert::Infallible;

use axum::body::{Body, Bytes};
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

use crate::bounds::{self, read_body};
use crate::error::Failure;
use crate::json::descriptors;
use crate::{Api, MAX_REQUEST_BYTES, offload_if};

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
        // `read_message` keeps the limits, which differ from one RPC to the next.
        const ANY: usize = usize::MAX;
        let others = Routes::new(tonic_health::pb::health_server::HealthServer::new(health))
            .add_service(reflection().build_v1()?)
            .add_service(reflection().build_v1alpha()?)
            .add_service(AgentServiceServer::new(api.clone()).max_decoding_message_size(ANY))
            .add_service(OfferServiceServer::new(api.clone()).max_decoding_message_size(ANY))
            .add_service(PromotionServiceServer::new(api.clone()).max_decoding_message_size(ANY))
            .add_service(RedemptionServiceServer::new(api.clone()).max_decoding_message_size(ANY));
        let pricing = PricingServiceServer::new(api.clone()).max_decoding_message_size(ANY);
        Ok(Self { pricing, others: others.prepare() })
    }

    pub(crate) async fn call(
        &self,
        mut request: http::Request<Body>,
    ) -> http::Response<tonic::body::Body> {
        if request.uri().path().starts_with("/haggle.") {
            let body = std::mem::take(request.body_mut());
            match read_message(request.uri().path(), body).await {
                Ok(message) => *request.body_mut() = message.into(),
                Err(failure) => return Status::from(failure).into_http(),
            }
        }
        let response: Result<_, Infallible> =
            if request.uri().path().starts_with("/haggle.v1.PricingService/") {
                self.pricing.clone().oneshot(request).await
            } else {
                self.others.clone().oneshot(request).await
            };
        let Ok(response) = response;
        response
    }
}

/// Reads the one message that each of our RPCs takes, and refuses one that is past a limit before
/// it is decoded.
async fn read_message(path: &str, body: Body) -> Result<Bytes, Failure> {
    /// A flag for compression, and the length.
    const PREFIX: usize = 5;
    /// For the fields beside a file.
    const ROOM: usize = 512 * 1024;
    let (service, rpc) = path.trim_start_matches('/').split_once('/').unwrap_or_default();
    let (limit, room) = match rpc {
        "Simulate" => (MAX_ORDER_FILE_BYTES, ROOM),
        "UploadImage" => (Image::MAX_BYTES, ROOM),
        _ => (MAX_REQUEST_BYTES, 0),
    };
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
