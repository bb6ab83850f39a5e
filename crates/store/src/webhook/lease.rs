//! One server at a time sends to a webhook. If it dies, its lease runs out and another goes on.

use diesel::prelude::*;
use diesel::sql_types::{Binary, Bool, Text};
use haggle_domain::{MerchantId, Named};
use jiff::Timestamp;

use super::{Delivery, Webhook, WebhookId};
use crate::columns::{Id, sql, to_bigint};
use crate::connection::on_backend;
use crate::statement::{Statement, values};
use crate::{Error, Event, Session};

/// Of a webhook at the instant `$1`.
const IS_DUE: &str =
    "due_at <= $1 AND leased_until <= $1 AND coalesce(paused_until, $1) <= $1 AND NOT disabled";

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DueWebhook {
    pub merchant: MerchantId,
    pub id: WebhookId,
    pub is_failing: bool,
}

/// It is not `Debug`, so that its secret cannot reach a log.
#[non_exhaustive]
pub struct Lease {
    pub webhook: Webhook,
    pub secret: Vec<u8>,
    until: Timestamp,
}

impl Session<'_> {
    /// Of all merchants: those that are not failing first, then one of each merchant in turn, and then
    /// those served longest ago.
    pub fn due_webhooks(&mut self, now: Timestamp, limit: usize) -> Result<Vec<DueWebhook>, Error> {
        let sql = format!(
            "SELECT merchant_id, id, failures > 0 FROM webhooks WHERE {IS_DUE} ORDER BY failures > 0, \
                 row_number() OVER (PARTITION BY merchant_id, failures > 0 ORDER BY leased_until), leased_until LIMIT $2"
        );
        let due =
            Statement::<(Text, sql::Id, Bool)>::new(&sql, values![now, to_bigint(limit as u64)]);
        let rows: Vec<(String, Id, bool)> = on_backend!(self.conn, conn => due.load(conn))?;
        let read = |(merchant, id, is_failing): (String, Id, bool)| DueWebhook {
            merchant: MerchantId::from_stored(&merchant),
            id: WebhookId(id.0),
            is_failing,
        };
        Ok(rows.into_iter().map(read).collect())
    }

    /// None if it is no longer due, as when another server was quicker.
    pub fn lease_webhook(
        &mut self,
        due: &DueWebhook,
        now: Timestamp,
        until: Timestamp,
    ) -> Result<Option<Lease>, Error> {
        let sql = format!(
            "UPDATE webhooks SET leased_until = $2 WHERE merchant_id = $3 AND id = $4 AND {IS_DUE} RETURNING secret"
        );
        let lease =
            Statement::<Binary>::new(&sql, values![now, until, &due.merchant, Id(due.id.0)]);
        let secret: Option<Vec<u8>> =
            on_backend!(self.conn, conn => lease.get_result(conn)).optional()?;
        let Some(secret) = secret else { return Ok(None) };
        Ok(self.webhook(&due.merchant, due.id)?.map(|webhook| Lease { webhook, secret, until }))
    }

    /// Those that have been due longest, in the order of their events.
    pub fn due_deliveries(
        &mut self,
        due: &DueWebhook,
        now: Timestamp,
        limit: u16,
    ) -> Result<Vec<(Delivery, Event)>, Error> {
        let choice = "next_attempt_at <= $3 ORDER BY next_attempt_at, position LIMIT $4";
        let found = self
            .find_deliveries(choice, values![&due.merchant, Id(due.id.0), now, i64::from(limit)])?;
        let sizes: Vec<_> = found.iter().map(|(delivery, bytes)| (delivery.id, *bytes)).collect();
        let mut deliveries = found.into_iter().map(|(delivery, _)| delivery);
        // Either may have been pruned meanwhile.
        let pair = |event: Event| {
            Some((deliveries.find(|delivery| delivery.id == event.position)?, event))
        };
        Ok(self.events_that_fit(&due.merchant, &sizes)?.into_iter().filter_map(pair).collect())
    }

    /// Stores the deliveries that were tried and, unless the lease has gone to another server, the
    /// webhook's health.
    pub fn end_lease(
        &mut self,
        merchant: &MerchantId,
        lease: &Lease,
        tried: &[Delivery],
        now: Timestamp,
    ) -> Result<(), Error> {
        let (id, health) = (Id(lease.webhook.id.0), &lease.webhook.health);
        self.execute(
            "UPDATE webhooks SET leased_until = $4, failures = $5, failing_since = $6, last_error = $7, \
                 paused_until = $8, disabled = $9 \
             WHERE merchant_id = $1 AND id = $2 AND leased_until = $3",
            values![
                merchant, id, lease.until, now, to_bigint(health.failures), health.failing_since,
                health.last_error.as_str(), health.paused_until, health.is_disabled
            ],
        )?;
        for one in tried {
            self.execute(
                "UPDATE webhook_deliveries SET status = $4, attempts = $5, next_attempt_at = $6, \
                     last_attempt_at = $7, response_status = $8, error = $9 \
                 WHERE merchant_id = $1 AND position = $2 AND webhook_id = $3 AND status <> 'DELIVERED'",
                values![
                    merchant, one.id, id, one.status.name(), to_bigint(one.attempts), one.next_attempt_at,
                    one.last_attempt_at, one.response_status.map(i64::from), one.error.as_str()
                ],
            )?;
        }
        // A statement of its own, which sees all that was queued before the first took its lock.
        self.execute(
            "UPDATE webhooks SET due_at = (SELECT min(next_attempt_at) FROM webhook_deliveries \
                 WHERE merchant_id = $1 AND webhook_id = $2 AND next_attempt_at IS NOT NULL) \
             WHERE merchant_id = $1 AND id = $2 AND leased_until = $3",
            values![merchant, id, now],
        )?;
        Ok(())
    }
}
