//! One event on its way to one webhook.

use diesel::prelude::*;
use diesel::sql_types::{BigInt, Nullable, Text};
use haggle_domain::{MerchantId, Named, named_enum};
use jiff::Timestamp;
use uuid::Uuid;

use super::WebhookId;
use crate::columns::{Id, Instant, from_bigint, from_name, sql};
use crate::connection::on_backend;
use crate::schema::webhooks;
use crate::statement::{Statement, Value, insert_rows, values};
use crate::{Error, Session};

/// How many deliveries one transaction changes.
const BATCH: i64 = 5_000;
const AFRESH: &str = "status = 'PENDING', queued_at = $3, next_attempt_at = $3";

named_enum! {
    #[non_exhaustive]
    pub enum DeliveryStatus {
        Pending = "PENDING",
        Delivered = "DELIVERED",
        Failed = "FAILED",
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Delivery {
    /// Its event's position.
    pub id: i64,
    pub event_id: Uuid,
    pub event_type: String,
    pub status: DeliveryStatus,
    pub attempts: u64,
    /// When its event happened, or it was last retried by hand.
    pub queued_at: Timestamp,
    /// While it is pending.
    pub next_attempt_at: Option<Timestamp>,
    pub last_attempt_at: Option<Timestamp>,
    /// The HTTP status of the last attempt, if it got one.
    pub response_status: Option<u16>,
    /// Why the last attempt failed.
    pub error: String,
}

#[derive(Queryable)]
struct DeliveryRow {
    position: i64,
    event_id: Id,
    event_type: String,
    event_bytes: i64,
    status: String,
    attempts: i64,
    queued_at: Instant,
    next_attempt_at: Option<Instant>,
    last_attempt_at: Option<Instant>,
    response_status: Option<i64>,
    error: String,
}

type MaybeInstant = Nullable<sql::Instant>;
type Columns = (
    BigInt,
    sql::Id,
    Text,
    BigInt,
    Text,
    BigInt,
    sql::Instant,
    MaybeInstant,
    MaybeInstant,
    Nullable<BigInt>,
    Text,
);

/// An event that has just got its position.
pub(crate) struct NumberedEvent<'a> {
    pub merchant: &'a str,
    pub position: i64,
    pub event_type: &'a str,
    pub at: Timestamp,
}

impl Session<'_> {
    /// Queues the merchants' new events for the webhooks that want them.
    pub(crate) fn queue_deliveries(
        &mut self,
        merchants: &[MerchantId],
        events: &[NumberedEvent<'_>],
    ) -> Result<(), Error> {
        let theirs = webhooks::table
            .filter(webhooks::merchant_id.eq_any(merchants.iter().map(MerchantId::as_str)));
        let enabled = theirs.clone().filter(webhooks::disabled.eq(false));
        let enabled: Vec<(String, Id, String)> = enabled
            .select((webhooks::merchant_id, webhooks::id, webhooks::types))
            .load(self.conn)?;
        let (mut rows, mut due) = (Vec::new(), Vec::new());
        for (merchant, id, types) in &enabled {
            let is_wanted = |event: &&NumberedEvent<'_>| {
                event.merchant == merchant
                    && (types.is_empty() || types.split(' ').any(|name| name == event.event_type))
            };
            let queued = rows.len();
            rows.extend(events.iter().filter(is_wanted).map(|event| {
                values![event.merchant, event.position, *id, "PENDING", 0, event.at, event.at, ""]
            }));
            due.extend((rows.len() > queued).then_some(*id));
        }
        let head = "INSERT INTO webhook_deliveries \
            (merchant_id, position, webhook_id, status, attempts, queued_at, next_attempt_at, error)";
        insert_rows(self.conn, head, &rows, "")?;
        if !due.is_empty() {
            // Also if it is due already: the lock keeps a lease that is ending from overlooking these.
            diesel::update(theirs.filter(webhooks::id.eq_any(due)))
                .set(webhooks::due_at.eq(Instant(Timestamp::UNIX_EPOCH)))
                .execute(self.conn)?;
        }
        Ok(())
    }

    /// Newest first, from before a position.
    pub fn deliveries(
        &mut self,
        merchant: &MerchantId,
        webhook: WebhookId,
        status: Option<DeliveryStatus>,
        before: Option<i64>,
        limit: u16,
    ) -> Result<Vec<Delivery>, Error> {
        let mut found = Vec::new();
        for one in
            DeliveryStatus::ALL.iter().filter(|one| status.is_none_or(|wanted| wanted == **one))
        {
            let values = values![
                merchant,
                Id(webhook.0),
                one.name(),
                before.unwrap_or(i64::MAX),
                i64::from(limit)
            ];
            let page = self.find_deliveries(
                "status = $3 AND position < $4 ORDER BY position DESC LIMIT $5",
                values,
            )?;
            found.extend(page.into_iter().map(|(delivery, _)| delivery));
        }
        found.sort_unstable_by_key(|delivery| -delivery.id);
        found.truncate(limit.into());
        Ok(found)
    }

    /// Of the merchant `$1` and the webhook `$2`, each with the size of its event.
    pub(super) fn find_deliveries(
        &mut self,
        choice: &str,
        values: Vec<Value<'_>>,
    ) -> Result<Vec<(Delivery, i64)>, Error> {
        let sql = format!(
            "SELECT d.position, e.id, e.event_type, CAST(octet_length(e.data) AS bigint), status, attempts, \
                 queued_at, next_attempt_at, last_attempt_at, response_status, error \
             FROM (SELECT * FROM webhook_deliveries WHERE merchant_id = $1 AND webhook_id = $2 AND {choice}) AS d \
             CROSS JOIN events e WHERE e.merchant_id = $1 AND e.position = d.position ORDER BY d.position"
        );
        let find = Statement::<Columns>::new(&sql, values).planned_afresh();
        let rows: Vec<DeliveryRow> = on_backend!(self.conn, conn => find.load(conn))?;
        let read = |row: DeliveryRow| {
            let delivery = Delivery {
                id: row.position,
                event_id: row.event_id.0,
                event_type: row.event_type,
                status: from_name(&row.status)?,
                attempts: from_bigint(row.attempts),
                queued_at: row.queued_at.0,
                next_attempt_at: row.next_attempt_at.map(|at| at.0),
                last_attempt_at: row.last_attempt_at.map(|at| at.0),
                response_status: row.response_status.and_then(|status| status.try_into().ok()),
                error: row.error,
            };
            Ok((delivery, row.event_bytes))
        };
        rows.into_iter().map(read).collect()
    }

    /// Those that have failed or still wait.
    pub fn count_undelivered(
        &mut self,
        merchant: &MerchantId,
        webhook: WebhookId,
    ) -> Result<u64, Error> {
        let count = Statement::<BigInt>::new(
            "SELECT count(*) FROM webhook_deliveries \
             WHERE merchant_id = $1 AND webhook_id = $2 AND status IN ('PENDING', 'FAILED')",
            values![merchant, Id(webhook.0)],
        );
        Ok(from_bigint(on_backend!(self.conn, conn => count.planned_afresh().get_result(conn))?))
    }

    /// Makes one delivery due now, whatever became of it. False if there is none.
    pub fn retry_delivery(
        &mut self,
        merchant: &MerchantId,
        webhook: WebhookId,
        id: i64,
        now: Timestamp,
    ) -> Result<bool, Error> {
        let retried = self.change_deliveries(
            AFRESH,
            "position = $5",
            values![merchant, Id(webhook.0), now, BATCH, id],
        )?;
        Ok(retried == 1)
    }

    /// Makes a batch of those that failed or are backing off due now, and counts them.
    pub fn retry_deliveries(
        &mut self,
        merchant: &MerchantId,
        webhook: WebhookId,
        now: Timestamp,
    ) -> Result<usize, Error> {
        let values = || values![merchant, Id(webhook.0), now, BATCH];
        let failed = self.change_deliveries(AFRESH, "status = 'FAILED'", values())?;
        let waiting = "next_attempt_at > $3 AND last_attempt_at <= $3";
        Ok(failed + self.change_deliveries(AFRESH, waiting, values())?)
    }

    /// Fails a batch of those that have been due since before an instant.
    pub fn give_up_deliveries(
        &mut self,
        merchant: &MerchantId,
        webhook: WebhookId,
        before: Timestamp,
        error: &str,
    ) -> Result<(), Error> {
        let change = "status = 'FAILED', next_attempt_at = NULL, error = $5";
        let values = values![merchant, Id(webhook.0), before, BATCH, error];
        self.change_deliveries(change, "next_attempt_at < $3", values).map(drop)
    }

    fn change_deliveries(
        &mut self,
        change: &str,
        choice: &str,
        values: Vec<Value<'_>>,
    ) -> Result<usize, Error> {
        let sql = format!(
            "UPDATE webhook_deliveries SET {change} WHERE (merchant_id, position, webhook_id) IN ( \
                 SELECT merchant_id, position, webhook_id FROM webhook_deliveries \
                 WHERE merchant_id = $1 AND webhook_id = $2 AND {choice} LIMIT $4)"
        );
        self.execute_in_bulk(&sql, values)
    }

    /// Of the oldest event that one of the merchant's webhooks still waits for.
    pub(crate) fn first_pending_position(
        &mut self,
        merchant: &MerchantId,
    ) -> Result<Option<i64>, Error> {
        let first = Statement::<Nullable<BigInt>>::new(
            "SELECT min((SELECT min(position) FROM webhook_deliveries d \
                 WHERE d.merchant_id = $1 AND d.webhook_id = w.id AND d.status = 'PENDING')) \
             FROM webhooks w WHERE w.merchant_id = $1",
            values![merchant],
        );
        Ok(on_backend!(self.conn, conn => first.get_result(conn))?)
    }
}
