//! The handlers: one for each RPC.

mod agents;
mod events;
mod framing;
mod health;
mod journal;
mod offers;
mod pricing;
mod promotions;
mod redemptions;
mod reply_limit;
mod services;
mod webhooks;

use futures_util::stream::BoxStream;
use haggle_app::{Caller, Error};
use haggle_domain::Faults;
pub(crate) use health::Probe;
pub(crate) use services::{QUOTE_CART, Services};
use tonic::{Request, Response, Status};

use crate::error::Failure;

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
