//! Emptying the outbox: events get their positions, and sales their totals.
//!
//! A position cannot be drawn in the write itself: a reader could pass it before that write
//! commits. Numbering sees only what is committed, one server for a merchant at a time, so no position ever
//! appears behind a reader. A write posts only while it holds the lock on its order or promotion, so
//! the outbox's own numbers keep the events of each in order.

use std::collections::{BTreeSet, HashMap};

use diesel::prelude::*;
use diesel::sql_types::{BigInt, Nullable, Text};
use haggle_domain::event::EventType;
use haggle_domain::money::Currency;
use haggle_domain::promotion::Status;
use haggle_domain::{MerchantId, Named};
use jiff::Timestamp;
use serde_json::{Value, json};
use uuid::Uuid;

use crate::changes::leap;
use crate::columns::{Id, Instant, from_json, from_minor, from_text, sql, to_bigint, to_json};
use crate::connection::{Connection, on_backend};
use crate::schema::promotion_usage;
use crate::statement::{Statement, Value as SqlValue, insert_rows, values};
use crate::webhook::NumberedEvent;
use crate::{Error, Session};

/// Rows of one merchant, and of all, in one numbering.
const BATCH: usize = 500;
const MAX_ROWS: usize = 2_000;

#[derive(Queryable)]
struct Posted {
    merchant_id: String,
    id: i64,
    event_id: Id,
    event_type: Option<String>,
    happened_at: Instant,
    customer_id: Option<String>,
    data: Option<String>,
    sales: Option<String>,
}

type OptionalText = Nullable<Text>;
type Columns =
    (Text, BigInt, sql::Id, OptionalText, sql::Instant, OptionalText, OptionalText, OptionalText);

impl Session<'_> {
    /// Files the oldest of a merchant's rows, and says whether there may be more.
    pub fn file_outbox(&mut self, merchant: &MerchantId) -> Result<bool, Error> {
        Ok(!self.file_outboxes(std::slice::from_ref(merchant))?.is_empty())
    }

    /// The same for several, in as few statements as for one. Gives those who may have more.
    pub fn file_outboxes(&mut self, merchants: &[MerchantId]) -> Result<Vec<MerchantId>, Error> {
        let batch = (MAX_ROWS / merchants.len().max(1)).clamp(1, BATCH);
        let last_positions = self.lock_event_streams(merchants)?;
        let posted = self.take_oldest(merchants, batch)?;
        let changes =
            posted.iter().filter_map(|row| Some((&*row.merchant_id, row.sales.as_deref()?)));
        self.add_to_totals(changes)?;

        let (mut events, mut numbered, mut streams, mut with_more) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let filed_at = Timestamp::now();
        for rows in posted.chunk_by(|a, b| a.merchant_id == b.merchant_id) {
            let merchant = &*rows[0].merchant_id;
            let mut position = *last_positions
                .get(merchant)
                .ok_or_else(|| Error::unexpected("a stream is not locked"))?;
            for row in rows {
                let Some((event_type, data)) = row.event_type.as_deref().zip(row.data.as_deref())
                else {
                    continue;
                };
                let data = match EventType::from_name(event_type) {
                    Some(alert @ (EventType::PromotionUsedUp | EventType::PromotionBudgetLow)) => {
                        self.alert_data(merchant, alert, data)?.into()
                    }
                    _ => SqlValue::from(data),
                };
                position += 1;
                let (at, customer) = (row.happened_at.0, row.customer_id.as_deref());
                events.push(values![
                    merchant,
                    position,
                    row.event_id,
                    event_type,
                    at,
                    customer,
                    data,
                    row.id,
                    filed_at
                ]);
                numbered.push(NumberedEvent { merchant, position, event_type, at });
            }
            streams.push(values![merchant, position, 0]);
            with_more.extend((rows.len() == batch).then(|| MerchantId::from_stored(merchant)));
        }
        insert_rows(self.conn, "INSERT INTO events", &events, "")?;
        self.queue_deliveries(merchants, &numbered)?;
        // Each row exists, so this only updates.
        let head = "INSERT INTO event_streams (merchant_id, last_position, life)";
        let tail = "ON CONFLICT (merchant_id) DO UPDATE SET last_position = excluded.last_position";
        insert_rows(self.conn, head, &streams, tail)?;
        Ok(with_more)
    }

    /// Removes so many of each merchant's rows, and gives them by merchant and age.
    fn take_oldest(
        &mut self,
        merchants: &[MerchantId],
        count: usize,
    ) -> Result<Vec<Posted>, Error> {
        let (listed, oldest) =
            (self.listed(), "FROM outbox WHERE merchant_id = listed.value ORDER BY id LIMIT $1");
        let rows = match self.conn {
            Connection::Postgres(_) => {
                format!(
                    "ctid = ANY (ARRAY(SELECT c.ctid FROM {listed}, LATERAL (SELECT ctid {oldest}) AS c))"
                )
            }
            Connection::Sqlite(_) => {
                format!(
                    "id IN (SELECT c.id FROM {listed} CROSS JOIN outbox c ON c.id IN (SELECT outbox.id {oldest}))"
                )
            }
        };
        let sql = format!(
            "DELETE FROM outbox WHERE {rows} \
             RETURNING merchant_id, id, event_id, event_type, happened_at, customer_id, data, sales"
        );
        let take = Statement::<Columns>::new(
            &sql,
            values![to_bigint(count as u64), sorted_list(merchants)?],
        );
        let mut posted: Vec<Posted> =
            on_backend!(self.conn, conn => take.planned_afresh().load(conn))?;
        posted.sort_unstable_by(|a, b| (&a.merchant_id, a.id).cmp(&(&b.merchant_id, b.id)));
        Ok(posted)
    }

    pub(crate) fn lock_event_stream(&mut self, merchant: &MerchantId) -> Result<(), Error> {
        self.lock_event_streams(std::slice::from_ref(merchant)).map(drop)
    }

    /// Gives the last positions. After a failover they leap, so that no cursor points past new events.
    fn lock_event_streams(
        &mut self,
        merchants: &[MerchantId],
    ) -> Result<HashMap<String, i64>, Error> {
        let sql = format!(
            "INSERT INTO event_streams (merchant_id, last_position, life) \
             SELECT value, first_number, life FROM {}, change_snapshot WHERE true ORDER BY key \
             ON CONFLICT (merchant_id) DO UPDATE SET life = excluded.life, last_position = \
                 CASE WHEN event_streams.life = excluded.life THEN event_streams.last_position ELSE {} END \
             RETURNING merchant_id, last_position",
            self.listed(),
            leap("event_streams.last_position", "excluded.last_position")
        );
        let lock = Statement::<(Text, BigInt)>::new(&sql, values![0, sorted_list(merchants)?]);
        let rows: Vec<(String, i64)> = on_backend!(self.conn, conn => lock.load(conn))?;
        Ok(rows.into_iter().collect())
    }

    /// From what the step `ALERT` posted.
    fn alert_data(
        &mut self,
        merchant: &str,
        alert: EventType,
        posted: &str,
    ) -> Result<String, Error> {
        let (id, name, revision, left): (Uuid, Value, u64, u64) = from_json(posted)?;
        let status =
            if alert == EventType::PromotionUsedUp { Status::Expired } else { Status::Active };
        let mut data =
            json!({"id": id, "name": name, "status": status.name(), "etag": revision.to_string()});
        let usage =
            promotion_usage::table.find((merchant, Id(id))).select(promotion_usage::currency);
        if alert == EventType::PromotionBudgetLow
            && let Some(code) = usage.get_result::<Option<String>>(self.conn)?
        {
            data["budget_left"] =
                from_text::<Currency>(&code)?.format(from_minor(to_bigint(left))).into();
            data["currency"] = code.into();
        }
        Ok(data.to_string())
    }
}

/// As JSON, in the order in which their streams are locked.
fn sorted_list(merchants: &[MerchantId]) -> Result<String, Error> {
    to_json(&BTreeSet::from_iter(merchants.iter().map(MerchantId::as_str)))
}
