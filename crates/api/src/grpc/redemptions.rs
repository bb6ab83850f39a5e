use haggle_domain::redemption::OrderRecord;
use haggle_proto as pb;
use haggle_proto::redemption_service_server::RedemptionService;
use haggle_wire::convert;
use haggle_wire::convert::{redemption, required};
use prost::Message;
use tonic::{Request, Response};

use super::{Reply, open, open_with_faults};
use crate::Api;
use crate::error::OrStatus;

const DEFAULT_CLIENT_LIMIT: usize = 4 << 20;

fn reply(result: haggle_app::Result<OrderRecord>) -> Reply<pb::Redemption> {
    Ok(Response::new(redemption::write(&result.or_status()?)))
}

#[tonic::async_trait]
impl RedemptionService for Api {
    async fn redeem(&self, request: Request<pb::RedeemRequest>) -> Reply<pb::Redemption> {
        let (caller, request, faults) = open_with_faults(request)?;
        reply(self.app.redeem_order(&caller, redemption::read_redeem(&request, faults)).await)
    }

    async fn commit(&self, request: Request<pb::CommitRequest>) -> Reply<pb::Redemption> {
        let (caller, request) = open(request)?;
        reply(self.app.commit_order(&caller, required("order_id", &request.order_id)).await)
    }

    async fn release(&self, request: Request<pb::ReleaseRequest>) -> Reply<pb::Redemption> {
        let (caller, request) = open(request)?;
        reply(self.app.release_order(&caller, required("order_id", &request.order_id)).await)
    }

    async fn refund(&self, request: Request<pb::FullRefundRequest>) -> Reply<pb::RefundResponse> {
        let (caller, request) = open(request)?;
        let refund =
            self.app.refund_order(&caller, redemption::read_refund(&request)).await.or_status()?;
        Ok(Response::new(redemption::write_refund(request, &refund)))
    }

    async fn amend(&self, request: Request<pb::AmendRequest>) -> Reply<pb::Redemption> {
        let (caller, request, faults) = open_with_faults(request)?;
        reply(self.app.amend_order(&caller, redemption::read_amend(&request, faults)).await)
    }

    async fn r#return(&self, request: Request<pb::ReturnRequest>) -> Reply<pb::ReturnResponse> {
        let (caller, request) = open(request)?;
        let (order, settlement) =
            self.app.return_order(&caller, redemption::read_return(&request)).await.or_status()?;
        Ok(Response::new(redemption::write_return(request, &order, settlement)))
    }

    async fn record_sale(&self, request: Request<pb::RecordSaleRequest>) -> Reply<pb::Redemption> {
        let (caller, request, faults) = open_with_faults(request)?;
        reply(self.app.record_sale(&caller, convert::sale::read(&request, faults)).await)
    }

    async fn erase_customer(
        &self,
        request: Request<pb::EraseCustomerRequest>,
    ) -> Reply<pb::EraseCustomerResponse> {
        let (caller, request) = open(request)?;
        let customer = required("customer_id", &request.customer_id);
        let erasure = self.app.erase(&caller, customer, request.with_aliases).await.or_status()?;
        Ok(Response::new(redemption::write_erasure(&erasure)))
    }

    async fn get_redemption(
        &self,
        request: Request<pb::GetRedemptionRequest>,
    ) -> Reply<pb::Redemption> {
        let (caller, request) = open(request)?;
        let order = required("order_id", &request.order_id);
        let (order, cart) = self.app.get_order(&caller, order).await.or_status()?;
        let mut reply = redemption::write_with_cart(&order, cart.as_ref());
        // The cart must not be what puts an order out of a client's reach.
        if reply.encoded_len() > DEFAULT_CLIENT_LIMIT {
            let cart = reply.cart.take();
            reply.cart = cart.filter(|_| reply.encoded_len() > DEFAULT_CLIENT_LIMIT);
        }
        Ok(Response::new(reply))
    }

    async fn list_redemptions(
        &self,
        request: Request<pb::ListRedemptionsRequest>,
    ) -> Reply<pb::ListRedemptionsResponse> {
        let (caller, request) = open(request)?;
        let (filter, page) = (
            redemption::read_query(&request),
            convert::page(request.page_size, request.page_token),
        );
        let page = self.app.list_orders(&caller, filter, &page).await.or_status()?;
        Ok(Response::new(pb::ListRedemptionsResponse {
            redemptions: page.items.iter().map(redemption::write).collect(),
            next_page_token: page.next_token,
        }))
    }
}
