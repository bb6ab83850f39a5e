//! Managing webhooks.

mod backoff;
mod dispatch;
mod reach;
mod round;
mod sender;

use std::fmt::{self, Debug};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use haggle_domain::Faults;
use haggle_domain::event::EventTypes;
use haggle_store::{Delivery, DeliveryStatus, Webhook, WebhookId};
pub use reach::Network;
pub(crate) use sender::Sender;
use uuid::Uuid;

use crate::paging::{Cursor, Pager};
use crate::{App, Caller, Error, Page, PageRequest, Permission, Result};

/// Of one merchant.
const MAX_WEBHOOKS: usize = 20;
const NO_SUCH_WEBHOOK: Error = Error::NotFound("webhook");

/// What a webhook's deliveries are signed with.
#[derive(Clone)]
pub struct WebhookSecret([u8; 32]);

impl WebhookSecret {
    /// As Standard Webhooks libraries take it.
    pub fn reveal(&self) -> String {
        format!("whsec_{}", STANDARD.encode(self.0))
    }
}

impl Debug for WebhookSecret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("WebhookSecret")
    }
}

impl App {
    /// It gets the events of these types, or with none of all, from now on. Nothing else gives its
    /// secret.
    pub async fn create_webhook(
        &self,
        caller: &Caller,
        url: &str,
        types: &[String],
    ) -> Result<(Webhook, WebhookSecret)> {
        let (merchant, mut faults) =
            (caller.require(Permission::WebhookManage)?, Faults::default());
        let url = faults.check("url", self.0.sender.reach.check_url(url));
        let types = EventTypes::read(types, &mut faults);
        let url = faults.or_some(url)?;
        // Or it would be sent what happened just before.
        self.file_outbox(&merchant).await?;
        let (id, secret, now) =
            (WebhookId(Uuid::now_v7()), WebhookSecret(rand::random()), self.now());
        let create = self.office(&merchant).write(move |session| {
            session.add_webhook(&merchant, id, (url.as_str(), &secret.0), &types, now)?;
            if session.webhooks(&merchant)?.len() > MAX_WEBHOOKS {
                return Err(Error::TooManyWebhooks(MAX_WEBHOOKS));
            }
            Ok((session.webhook(&merchant, id)?.ok_or(NO_SUCH_WEBHOOK)?, secret.clone()))
        });
        create.await
    }

    /// All of them, oldest first.
    pub async fn list_webhooks(&self, caller: &Caller) -> Result<Vec<Webhook>> {
        let merchant = caller.require(Permission::WebhookManage)?;
        self.office(&merchant).query(move |session| Ok(session.webhooks(&merchant)?)).await
    }

    pub async fn get_webhook(&self, caller: &Caller, id: WebhookId) -> Result<Webhook> {
        let merchant = caller.require(Permission::WebhookManage)?;
        self.office(&merchant)
            .query(move |session| session.webhook(&merchant, id)?.ok_or(NO_SUCH_WEBHOOK))
            .await
    }

    /// What it has not been sent yet, it never is.
    pub async fn delete_webhook(&self, caller: &Caller, id: WebhookId) -> Result<()> {
        let merchant = caller.require(Permission::WebhookManage)?;
        let delete =
            self.office(&merchant).write(move |session| Ok(session.delete_webhook(&merchant, id)?));
        delete.await?.then_some(()).ok_or(NO_SUCH_WEBHOOK)
    }

    /// Newest first.
    pub async fn list_deliveries(
        &self,
        caller: &Caller,
        id: WebhookId,
        status: Option<DeliveryStatus>,
        page: &PageRequest,
    ) -> Result<Page<Delivery>> {
        let merchant = caller.require(Permission::WebhookManage)?;
        let pager = Pager::new(page, (&merchant, id, status))?;
        let (before, limit) = (pager.after(|cursor| Some(cursor.number))?, pager.limit());
        self.file_outbox(&merchant).await?;
        let list = self.office(&merchant).snapshot(move |session| {
            session.webhook(&merchant, id)?.ok_or(NO_SUCH_WEBHOOK)?;
            Ok(session.deliveries(&merchant, id, status, before, limit)?)
        });
        Ok(pager.page(list.await?, |last| Cursor { number: last.id, text: String::new() }))
    }

    /// Sends one delivery again or, without one, all that have failed or are backing off, and counts
    /// them. Either way the webhook is enabled, and its pause ends.
    pub async fn retry_deliveries(
        &self,
        caller: &Caller,
        id: WebhookId,
        delivery: Option<i64>,
    ) -> Result<usize> {
        let (merchant, now) = (caller.require(Permission::WebhookManage)?, self.now());
        let mut retried = 0;
        loop {
            let owner = merchant.clone();
            let batch = self.office(&merchant).write(move |session| {
                session.wake_webhook(&owner, id)?.then_some(()).ok_or(NO_SUCH_WEBHOOK)?;
                match delivery {
                    None => Ok(session.retry_deliveries(&owner, id, now)?),
                    Some(one) if session.retry_delivery(&owner, id, one, now)? => Ok(1),
                    Some(_) => Err(Error::NotFound("delivery")),
                }
            });
            let batch = batch.await?;
            retried += batch;
            if batch == 0 || delivery.is_some() {
                return Ok(retried);
            }
        }
    }
}
