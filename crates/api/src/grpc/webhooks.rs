use haggle_app::{Delivery, NewWebhook, Webhook};
use haggle_domain::{Faults, Invalid, Named};
use haggle_proto as pb;
use haggle_proto::webhook_service_server::WebhookService;
use haggle_wire::convert::{self, read_enum, required, write_count, write_enum, write_time};
use tonic::{Request, Response};

use super::{Reply, open};
use crate::Api;
use crate::error::OrStatus;

fn write_webhook(webhook: Webhook) -> pb::Webhook {
    pb::Webhook {
        id: webhook.id.to_string(),
        status: write_enum::<pb::webhook::Status>(webhook.status().name()),
        url: webhook.url,
        types: webhook.types,
        secret: String::new(),
        failing_since: webhook.health.failing_since.map(write_time),
        last_error: webhook.health.last_error,
        created_at: Some(write_time(webhook.created_at)),
    }
}

fn write_delivery(delivery: Delivery) -> pb::Delivery {
    pb::Delivery {
        id: delivery.id.to_string(),
        event_id: delivery.event_id.to_string(),
        event_type: delivery.event_type,
        status: write_enum::<pb::delivery::Status>(delivery.status.name()),
        attempts: write_count(delivery.attempts),
        last_attempt_at: delivery.last_attempt_at.map(write_time),
        next_attempt_at: delivery.next_attempt_at.map(write_time),
        response_status: delivery.response_status.map(Into::into),
        error: delivery.error,
    }
}

#[tonic::async_trait]
impl WebhookService for Api {
    async fn create_webhook(
        &self,
        request: Request<pb::CreateWebhookRequest>,
    ) -> Reply<pb::Webhook> {
        let (caller, request) = open(request)?;
        let new = NewWebhook::new(request.url, request.types).with_id(request.id);
        let (webhook, secret) = self.app.create_webhook(&caller, &new).await.or_status()?;
        Ok(Response::new(pb::Webhook { secret: secret.reveal(), ..write_webhook(webhook) }))
    }

    async fn list_webhooks(
        &self,
        request: Request<pb::ListWebhooksRequest>,
    ) -> Reply<pb::ListWebhooksResponse> {
        let (caller, _) = open(request)?;
        let webhooks = self.app.list_webhooks(&caller).await.or_status()?;
        Ok(Response::new(pb::ListWebhooksResponse {
            webhooks: webhooks.into_iter().map(write_webhook).collect(),
        }))
    }

    async fn get_webhook(&self, request: Request<pb::GetWebhookRequest>) -> Reply<pb::Webhook> {
        let (caller, request) = open(request)?;
        let id = required("id", &request.id).or_status()?;
        Ok(Response::new(write_webhook(self.app.get_webhook(&caller, id).await.or_status()?)))
    }

    async fn delete_webhook(&self, request: Request<pb::DeleteWebhookRequest>) -> Reply<()> {
        let (caller, request) = open(request)?;
        let id = required("id", &request.id).or_status()?;
        self.app.delete_webhook(&caller, id).await.or_status().map(Response::new)
    }

    async fn list_deliveries(
        &self,
        request: Request<pb::ListDeliveriesRequest>,
    ) -> Reply<pb::ListDeliveriesResponse> {
        let ((caller, request), mut faults) = (open(request)?, Faults::default());
        let id = faults.required("id", &request.id);
        let status = read_enum::<pb::delivery::Status, _>(&mut faults, "status", request.status);
        let (id, page) =
            (faults.or_some(id).or_status()?, convert::page(request.page_size, request.page_token));
        let page = self.app.list_deliveries(&caller, id, status, &page).await.or_status()?;
        Ok(Response::new(pb::ListDeliveriesResponse {
            deliveries: page.items.into_iter().map(write_delivery).collect(),
            next_page_token: page.next_token,
        }))
    }

    async fn retry_deliveries(
        &self,
        request: Request<pb::RetryDeliveriesRequest>,
    ) -> Reply<pb::RetryDeliveriesResponse> {
        let ((caller, request), mut faults) = (open(request)?, Faults::default());
        let id = faults.required("id", &request.id);
        let read = |text: String| {
            text.trim().parse().map_err(|_| Invalid::value(&text, "is not the id of a delivery"))
        };
        let delivery = convert::non_empty(request.delivery_id)
            .and_then(|text| faults.check("delivery_id", read(text)));
        let id = faults.or_some(id).or_status()?;
        let retried = self.app.retry_deliveries(&caller, id, delivery).await.or_status()?;
        Ok(Response::new(pb::RetryDeliveriesResponse { retried: write_count(retried) }))
    }
}
