//! Managing webhooks.

mod backoff;
mod dispatch;
mod reach;
mod round;
mod sender;

use std::collections::HashMap;
use std::fmt::{self, Debug};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use haggle_domain::Faults;
use haggle_domain::event::EventTypes;
use haggle_store::{Delivery, DeliveryStatus, EventSubject, Webhook, WebhookId};
pub use reach::Network;
pub(crate) use sender::Sender;
use uuid::Uuid;

use crate::paging::{Cursor, Pager};
use crate::{App, Caller, Duplicate, Error, Page, PageRequest, Permission, Result};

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

/// A webhook to add, as it was sent.
#[derive(Clone, Debug)]
pub struct NewWebhook {
    id: String,
    url: String,
    types: Vec<String>,
}

impl NewWebhook {
    /// For the events of these types, or with none for all.
    pub fn new(url: impl Into<String>, types: Vec<String>) -> Self {
        Self { id: String::new(), url: url.into(), types }
    }

    /// With an id that the caller chose, a repeat adds no second one. Empty is none.
    #[must_use]
    pub fn with_id(self, id: impl Into<String>) -> Self {
        Self { id: id.into(), ..self }
    }

    pub fn random_id() -> WebhookId {
        WebhookId(Uuid::now_v7())
    }
}

impl App {
    /// It gets the events from now on. Nothing else gives its secret.
    pub async fn create_webhook(
        &self,
        caller: &Caller,
        new: &NewWebhook,
    ) -> Result<(Webhook, WebhookSecret)> {
        let (merchant, mut faults) =
            (caller.require(Permission::WebhookManage)?, Faults::default());
        let id = faults.optional("id", &new.id).unwrap_or_else(NewWebhook::random_id);
        let url = faults.check("url", self.0.sender.reach.check_url(&new.url));
        let types = EventTypes::read(&new.types, &mut faults);
        let url = faults.or_some(url)?;
        // Or it would be sent what happened just before.
        self.file_outbox(&merchant).await?;
        let (secret, now) = (WebhookSecret(rand::random()), self.now());
        let create = self.office(&merchant).write(move |session| {
            if !session.add_webhook(&merchant, id, (url.as_str(), &secret.0), &types, now)? {
                return Err(Duplicate::Webhook.into());
            }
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

    /// What the events of these deliveries are about, by the deliveries' ids.
    pub async fn delivery_subjects(
        &self,
        caller: &Caller,
        deliveries: &[Delivery],
    ) -> Result<HashMap<i64, EventSubject>> {
        let merchant = caller.require(Permission::WebhookManage)?;
        let ids: Vec<_> = deliveries.iter().map(|delivery| delivery.id).collect();
        self.office(&merchant)
            .query(move |session| Ok(session.event_subjects(&merchant, &ids)?))
            .await
    }

    /// How many a retry of all would send, with those that only wait for the webhook's pause to end.
    pub async fn count_undelivered(&self, caller: &Caller, id: WebhookId) -> Result<u64> {
        let merchant = caller.require(Permission::WebhookManage)?;
        self.office(&merchant)
            .query(move |session| Ok(session.count_undelivered(&merchant, id)?))
            .await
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
