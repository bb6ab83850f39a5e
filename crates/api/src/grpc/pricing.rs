use haggle_app::{AvailableRequest, Caller};
use haggle_domain::pricing::{Quote, ShelfPrices, Visit};
use haggle_domain::{Faults, Unchecked};
use haggle_proto as pb;
use haggle_proto::pricing_service_server::PricingService;
use haggle_wire::convert;
use haggle_wire::convert::lines::WithLines;
use jiff::Timestamp;
use tonic::{Request, Response};

use super::{Reply, open, open_with_faults};
use crate::error::{Failure, OrStatus};
use crate::{Api, offload_if};

/// Writing a quote longer than this takes long enough to hold up other requests on the thread.
const LONG_QUOTE_BYTES: usize = 512 * 1024;

impl Api {
    /// `QuoteCart`, with its reply as `write` gives it.
    pub(crate) async fn quote_as<T>(
        &self,
        caller: &Caller,
        WithLines { request, lines }: WithLines<pb::QuoteRequest>,
        faults: Faults,
        write: impl FnOnce(&Quote) -> T,
    ) -> Result<T, Failure> {
        let checked = convert::quote::read(&request, lines, faults);
        let quote = match request.amending {
            true => self.app.quote_amendment_on(caller, checked).await?,
            false => self.app.quote_on(caller, checked).await?,
        };
        Ok(offload_if(convert::quote::likely_bytes(&quote) > LONG_QUOTE_BYTES, || write(&quote)))
    }

    pub(crate) async fn quote_cart_as_json(
        &self,
        request: Request<WithLines<pb::QuoteRequest>>,
    ) -> Reply<Vec<u8>> {
        let (caller, request, faults) = open_with_faults(request)?;
        Ok(Response::new(self.quote_as(&caller, request, faults, convert::quote::to_json).await?))
    }

    /// `PriceProducts`, with its reply as `write` gives it.
    pub(crate) async fn prices_as<T>(
        &self,
        caller: &Caller,
        request: WithLines<pb::PriceProductsRequest>,
        faults: Faults,
        write: impl FnOnce(&ShelfPrices) -> T,
    ) -> Result<T, Failure> {
        let prices = self
            .app
            .price_products_on(caller, convert::shelf_prices::read(request, faults))
            .await?;
        Ok(offload_if(convert::shelf_prices::likely_bytes(&prices) > LONG_QUOTE_BYTES, || {
            write(&prices)
        }))
    }

    pub(crate) async fn price_products_as_json(
        &self,
        request: Request<WithLines<pb::PriceProductsRequest>>,
    ) -> Reply<Vec<u8>> {
        let (caller, request, faults) = open_with_faults(request)?;
        Ok(Response::new(
            self.prices_as(&caller, request, faults, convert::shelf_prices::to_json).await?,
        ))
    }
}

#[tonic::async_trait]
impl PricingService for Api {
    async fn quote_cart(&self, request: Request<pb::QuoteRequest>) -> Reply<pb::Quote> {
        let (caller, request, faults) = open_with_faults(request)?;
        Ok(Response::new(
            self.quote_as(&caller, request.into(), faults, convert::quote::write).await?,
        ))
    }

    async fn price_products(
        &self,
        request: Request<pb::PriceProductsRequest>,
    ) -> Reply<pb::PriceProductsResponse> {
        let (caller, request, faults) = open_with_faults(request)?;
        Ok(Response::new(
            self.prices_as(&caller, request.into(), faults, convert::shelf_prices::write).await?,
        ))
    }

    async fn simulate(&self, request: Request<pb::SimulateRequest>) -> Reply<pb::Simulation> {
        let (caller, request) = open(request)?;
        let simulation = match &request.file[..] {
            [] => self.app.simulate_kept(&caller, convert::simulation::read_kept(&request)).await,
            file => self.app.simulate(&caller, convert::simulation::read(&request), file).await,
        };
        Ok(Response::new(convert::simulation::write(&simulation.or_status()?)))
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
            promotions: page
                .items
                .iter()
                .map(|promotion| {
                    convert::promotion::write_available(promotion.id, &promotion.definition)
                })
                .collect(),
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
    let value = convert::cart::read_shopper(
        &mut faults,
        channel,
        location_id,
        customer_id,
        attributes.as_ref(),
    );
    let currency = faults.optional("currency", &request.currency);
    let at = convert::read_time(&mut faults, "at", request.at).unwrap_or(now);
    Ok(AvailableRequest {
        visit: Visit::new(Unchecked { value, faults }, currency, at)?,
        include_coded: request.include_code_promotions,
        page: convert::page(request.page_size, request.page_token),
    })
}
