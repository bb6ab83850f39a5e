use haggle_app::{AvailableRequest, Caller};
use haggle_domain::pricing::Visit;
use haggle_domain::{Faults, Unchecked};
use haggle_proto as pb;
use haggle_proto::pricing_service_server::PricingService;
use jiff::Timestamp;
use prost::Message;
use tonic::{Request, Response};

use super::{Reply, open, open_with_faults};
use crate::error::{Failure, OrStatus};
use crate::{Api, LONG_BODY_BYTES, offload_if, wire};

/// Writing more entries than this takes long enough to hold up other requests on the thread.
const LONG_QUOTE: usize = 20_000;

impl Api {
    /// `QuoteCart`, with its reply already encoded.
    pub(super) async fn encoded_quote(
        &self,
        caller: &Caller,
        request: &pb::QuoteRequest,
        faults: Faults,
    ) -> Result<Vec<u8>, Failure> {
        let quote = self.app.quote(caller, wire::quote::read_request(request, faults)).await?;
        let entries = quote.rejected.len()
            + quote.applied.iter().map(|applied| applied.shares.len()).sum::<usize>();
        Ok(offload_if(entries > LONG_QUOTE, || wire::quote::encode(&quote)))
    }
}

#[tonic::async_trait]
impl PricingService for Api {
    async fn quote_cart(&self, request: Request<pb::QuoteRequest>) -> Reply<pb::Quote> {
        let (caller, request, faults) = open_with_faults(request)?;
        let encoded = self.encoded_quote(&caller, &request, faults).await?;
        let quote =
            offload_if(encoded.len() > LONG_BODY_BYTES, || pb::Quote::decode(encoded.as_slice()));
        quote.map(Response::new).map_err(|error| Failure::internal(error).into())
    }

    async fn simulate(&self, request: Request<pb::SimulateRequest>) -> Reply<pb::Simulation> {
        let (caller, request) = open(request)?;
        let simulation =
            self.app.simulate(&caller, wire::simulation::read(&request), &request.file).await;
        Ok(Response::new(wire::simulation::write(&simulation.or_status()?)))
    }

    async fn list_available_promotions(
        &self,
        request: Request<pb::ListAvailablePromotionsRequest>,
    ) -> Reply<pb::ListAvailablePromotionsResponse> {
        let (caller, request) = open(request)?;
        let page = self
            .app
            .list_available(&caller, read_available(request, self.app.now()))
            .await
            .or_status()?;
        Ok(Response::new(pb::ListAvailablePromotionsResponse {
            promotions: page.items.iter().map(wire::promotion::write_available).collect(),
            next_page_token: page.next_token,
        }))
    }
}

fn read_available(
    request: pb::ListAvailablePromotionsRequest,
    now: Timestamp,
) -> Result<AvailableRequest, Faults> {
    let pb::ListAvailablePromotionsRequest {
        channel, location_id, customer_id, attributes, ..
    } = &request;
    let mut faults = Faults::default();
    let value = wire::cart::read_shopper(
        &mut faults,
        channel,
        location_id,
        customer_id,
        attributes.as_ref(),
    );
    let currency = faults.optional("currency", &request.currency);
    let at = wire::read_time(&mut faults, "at", request.at).unwrap_or(now);
    Ok(AvailableRequest {
        visit: Visit::new(Unchecked { value, faults }, currency, at)?,
        include_coded: request.include_code_promotions,
        page: wire::page(request.page_size, request.page_token),
    })
}
