//! Filing what writes have left in the outbox: events get their positions, and sales their totals.
//!
//! A position cannot be drawn in the write itself: a reader could pass it before that write
//! commits. Filing sees only what is committed, one filer a merchant at a time, so no position ever
//! appears behind a reader. A write posts only while it holds the lock on its order or promotion, so
//! the outbox's own numbers keep the events of each in order.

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
use crate::columns::{Id, Instant, from_json, from_minor, from_text, sql, to_bigint};
use crate::connection::on_backend;
use crate::schema::{event_streams, promotion_usage};
use crate::statement::{Statement, insert_rows, values};
use crate::{Error, Session};

const BATCH: u16 = 500;

#[derive(Queryable)]
struct Posted {
    id: i64,
    event_id: Id,
    event_type: Option<String>,
    happened_at: Instant,
    customer_id: Option<String>,
    data: Option<String>,
    sales: Option<String>,
}

type OptionalText = Nullable<Text>;

impl Session<'_> {
    /// Files the oldest of a merchant's rows, and says whether there may be more.
    pub fn file_outbox(&mut self, merchant: &MerchantId) -> Result<bool, Error> {
        let filed = self.lock_event_stream(merchant)?;
        let mut position = filed;
        let take = Statement::<(
            BigInt,
            sql::Id,
            OptionalText,
            sql::Instant,
            OptionalText,
            OptionalText,
            OptionalText,
        )>::new(
            "DELETE FROM outbox WHERE merchant_id = $1 AND id <= (SELECT max(id) FROM ( \
                 SELECT id FROM outbox WHERE merchant_id = $1 ORDER BY id LIMIT $2) AS oldest) \
             RETURNING id, event_id, event_type, happened_at, customer_id, data, sales",
            values![merchant, i64::from(BATCH)],
        );
        let mut posted: Vec<Posted> = on_backend!(self.conn, conn => take.load(conn))?;
        posted.sort_unstable_by_key(|row| row.id);
        self.add_to_totals(merchant, posted.iter().filter_map(|row| row.sales.as_deref()))?;

        let (has_more, mut events) =
            (posted.len() >= BATCH.into(), Vec::with_capacity(posted.len()));
        let filed_at = Timestamp::now();
        for Posted { id, event_id, event_type, happened_at, customer_id, data, .. } in posted {
            let Some((event_type, mut data)) = event_type.zip(data) else { continue };
            if let Some(alert @ (EventType::PromotionUsedUp | EventType::PromotionBudgetLow)) =
                EventType::from_name(&event_type)
            {
                data = self.alert_data(merchant, alert, &data)?;
            }
            position += 1;
            events.push(values![
                merchant,
                position,
                event_id,
                event_type,
                happened_at.0,
                customer_id,
                data,
                id,
                filed_at
            ]);
        }
        insert_rows(self.conn, "INSERT INTO events", &events, "")?;
        self.queue_deliveries(merchant, filed)?;
        diesel::update(event_streams::table.find(merchant.as_str()))
            .set(event_streams::last_position.eq(position))
            .execute(self.conn)?;
        Ok(has_more)
    }

    /// Gives the last position. After a failover it leaps, so that no cursor points past new events.
    pub(crate) fn lock_event_stream(&mut self, merchant: &MerchantId) -> Result<i64, Error> {
        let sql = format!(
            "INSERT INTO event_streams (merchant_id, last_position, life) \
             SELECT $1, first_number, life FROM change_snapshot WHERE true \
             ON CONFLICT (merchant_id) DO UPDATE SET life = excluded.life, last_position = \
                 CASE WHEN event_streams.life = excluded.life THEN event_streams.last_position ELSE {} END \
             RETURNING last_position",
            leap("event_streams.last_position", "excluded.last_position")
        );
        let lock = Statement::<BigInt>::new(&sql, values![merchant]);
        Ok(on_backend!(self.conn, conn => lock.get_result(conn))?)
    }

    /// From what the step `ALERT` posted.
    fn alert_data(
        &mut self,
        merchant: &MerchantId,
        alert: EventType,
        posted: &str,
    ) -> Result<String, Error> {
        let (id, name, revision, left): (Uuid, Value, u64, u64) = from_json(posted)?;
        let status =
            if alert == EventType::PromotionUsedUp { Status::Expired } else { Status::Active };
        let mut data =
            json!({"id": id, "name": name, "status": status.name(), "etag": revision.to_string()});
        let usage = promotion_usage::table
            .find((merchant.as_str(), Id(id)))
            .select(promotion_usage::currency);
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
