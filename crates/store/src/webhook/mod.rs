//! Webhooks: where a merchant's events are sent, and how that has gone.

mod deliveries;
mod lease;
mod subjects;

pub(crate) use deliveries::NumberedEvent;
pub use deliveries::{Delivery, DeliveryStatus};
use diesel::prelude::*;
use haggle_domain::event::EventTypes;
use haggle_domain::{MerchantId, named_enum, uuid_id};
use jiff::Timestamp;
pub use lease::{DueWebhook, Lease};
pub use subjects::EventSubject;

use crate::columns::{Id, Instant, from_bigint};
use crate::event::spaced;
use crate::schema::webhooks;
use crate::statement::values;
use crate::{Error, Session};

uuid_id!(WebhookId);

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Webhook {
    pub id: WebhookId,
    pub url: String,
    /// Empty for all.
    pub types: Vec<String>,
    pub created_at: Timestamp,
    pub health: Health,
}

/// How a receiver has been answering. The default is that all is well.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Health {
    /// In a row.
    pub failures: u64,
    pub failing_since: Option<Timestamp>,
    pub last_error: String,
    pub paused_until: Option<Timestamp>,
    pub is_disabled: bool,
}

named_enum! {
    #[non_exhaustive]
    pub enum WebhookStatus {
        Active = "ACTIVE",
        Failing = "FAILING",
        Disabled = "DISABLED",
    }
}

impl Webhook {
    pub fn status(&self) -> WebhookStatus {
        match self.health {
            Health { is_disabled: true, .. } => WebhookStatus::Disabled,
            Health { failures: 1.., .. } => WebhookStatus::Failing,
            _ => WebhookStatus::Active,
        }
    }
}

/// All but the secret.
#[derive(Queryable, Selectable)]
#[diesel(table_name = webhooks)]
struct WebhookRow {
    id: Id,
    url: String,
    types: String,
    created_at: Instant,
    failures: i64,
    failing_since: Option<Instant>,
    last_error: String,
    paused_until: Option<Instant>,
    disabled: bool,
}

impl From<WebhookRow> for Webhook {
    fn from(row: WebhookRow) -> Self {
        Self {
            id: WebhookId(row.id.0),
            url: row.url,
            types: row.types.split_whitespace().map(String::from).collect(),
            created_at: row.created_at.0,
            health: Health {
                failures: from_bigint(row.failures),
                failing_since: row.failing_since.map(|since| since.0),
                last_error: row.last_error,
                paused_until: row.paused_until.map(|until| until.0),
                is_disabled: row.disabled,
            },
        }
    }
}

impl Session<'_> {
    /// It gets the events that are numbered from here on. Others who add one wait for this transaction.
    /// False if the id is a webhook's, or that of a deleted one whose deliveries are still kept.
    pub fn add_webhook(
        &mut self,
        merchant: &MerchantId,
        id: WebhookId,
        (url, secret): (&str, &[u8]),
        types: &EventTypes,
        now: Timestamp,
    ) -> Result<bool, Error> {
        self.lock_event_stream(merchant)?;
        let added = self.execute(
            "INSERT INTO webhooks (merchant_id, id, url, types, secret, created_at, failures, last_error, disabled, leased_until) \
             SELECT $1, $2, $3, $4, $5, $6, 0, '', false, $7 \
             WHERE NOT EXISTS (SELECT 1 FROM webhook_deliveries WHERE merchant_id = $1 AND webhook_id = $2) \
             ON CONFLICT DO NOTHING",
            values![merchant, Id(id.0), url, spaced(types), secret, now, Timestamp::UNIX_EPOCH],
        )?;
        Ok(added == 1)
    }

    /// Oldest first.
    pub fn webhooks(&mut self, merchant: &MerchantId) -> Result<Vec<Webhook>, Error> {
        let all = webhooks::table.filter(webhooks::merchant_id.eq(merchant.as_str()));
        let rows = all.order((webhooks::created_at, webhooks::id)).select(WebhookRow::as_select());
        Ok(rows.load(self.conn)?.into_iter().map(Webhook::from).collect())
    }

    pub fn webhook(
        &mut self,
        merchant: &MerchantId,
        id: WebhookId,
    ) -> Result<Option<Webhook>, Error> {
        let row =
            webhooks::table.find((merchant.as_str(), Id(id.0))).select(WebhookRow::as_select());
        Ok(row.get_result(self.conn).optional()?.map(Webhook::from))
    }

    /// False if there is none.
    pub fn delete_webhook(&mut self, merchant: &MerchantId, id: WebhookId) -> Result<bool, Error> {
        let row = webhooks::table.find((merchant.as_str(), Id(id.0)));
        Ok(diesel::delete(row).execute(self.conn)? == 1)
    }

    /// Ends its pause, enables it, and has it looked at. False if there is none.
    pub fn wake_webhook(&mut self, merchant: &MerchantId, id: WebhookId) -> Result<bool, Error> {
        let sql = "UPDATE webhooks SET paused_until = NULL, disabled = false, due_at = $3 WHERE merchant_id = $1 AND id = $2";
        Ok(self.execute(sql, values![merchant, Id(id.0), Timestamp::UNIX_EPOCH])? == 1)
    }
}
