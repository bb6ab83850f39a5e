//! Reading events by position. Call these in one snapshot.

use diesel::prelude::*;
use diesel::sql_types::BigInt;
use haggle_domain::MerchantId;
use haggle_domain::event::EventTypes;

use super::{Event, EventRow, spaced};
use crate::changes::leap;
use crate::connection::{CHUNK, on_backend};
use crate::schema::{event_streams, events};
use crate::statement::{Statement, values};
use crate::{Error, Session};

/// How many events one read looks through for those of its types.
const WINDOW: i64 = 10_000;
/// Of data in one read. With all else that events have, a reply stays under gRPC's usual 4 MiB.
const MAX_BYTES: i64 = 1 << 20;

/// The positions that a merchant's events have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Queryable)]
#[non_exhaustive]
pub struct EventSpan {
    /// Of the last event that is no longer kept.
    pub pruned: i64,
    pub last: i64,
    /// Any new event comes after this. It is past `last` after a failover.
    pub passed: i64,
}

impl Session<'_> {
    pub fn event_span(&mut self, merchant: &MerchantId) -> Result<EventSpan, Error> {
        let sql = format!(
            "SELECT coalesce(pruned_position, 0), coalesce(last_position, 0), coalesce( \
                 CASE WHEN stream.life = now.life THEN last_position ELSE {} END, first_number) \
             FROM change_snapshot AS now LEFT JOIN event_streams AS stream ON merchant_id = $1",
            leap("last_position", "first_number")
        );
        let span = Statement::<(BigInt, BigInt, BigInt)>::new(&sql, values![merchant]);
        Ok(on_backend!(self.conn, conn => span.get_result(conn))?)
    }

    /// Of those of these merchants that have had events.
    pub fn last_positions(
        &mut self,
        merchants: &[MerchantId],
    ) -> Result<Vec<(MerchantId, i64)>, Error> {
        let mut found = Vec::new();
        for merchants in merchants.chunks(CHUNK) {
            let rows = event_streams::table
                .filter(event_streams::merchant_id.eq_any(merchants.iter().map(MerchantId::as_str)))
                .select((event_streams::merchant_id, event_streams::last_position))
                .load::<(String, i64)>(self.conn)?;
            found.extend(rows.iter().map(|(id, last)| (MerchantId::from_stored(id), *last)));
        }
        Ok(found)
    }

    /// The next events of these types, and the position up to which there are no others.
    pub fn events_after(
        &mut self,
        merchant: &MerchantId,
        after: i64,
        span: EventSpan,
        types: &EventTypes,
        limit: u16,
    ) -> Result<(Vec<Event>, i64), Error> {
        let next = events::table
            .filter(events::merchant_id.eq(merchant.as_str()).and(events::position.gt(after)))
            .order(events::position)
            .select(events::position);
        let Some(next) = next.first::<i64>(self.conn).optional()? else {
            return Ok((Vec::new(), span.last.max(after)));
        };
        let until = span.last.min(next + WINDOW - 1);
        let sizes = Statement::<(BigInt, BigInt)>::new(
            "SELECT position, CAST(octet_length(data) AS bigint) FROM events \
             WHERE merchant_id = $1 AND position BETWEEN $2 AND $3 \
                 AND ($4 = '' OR $4 LIKE '% ' || event_type || ' %') \
             ORDER BY position LIMIT $5",
            values![merchant, next, until, spaced(types), i64::from(limit)],
        );
        let sizes: Vec<(i64, i64)> = on_backend!(self.conn, conn => sizes.load(conn))?;
        let events = self.events_that_fit(merchant, &sizes)?;
        let is_full = events.len() < sizes.len() || sizes.len() == usize::from(limit);
        let reached = events.last().filter(|_| is_full).map_or(until, |last| last.position);
        Ok((events, reached))
    }

    /// From positions with their sizes: as many of the first as fit, and at least one. By position.
    pub(crate) fn events_that_fit(
        &mut self,
        merchant: &MerchantId,
        sizes: &[(i64, i64)],
    ) -> Result<Vec<Event>, Error> {
        let (mut positions, mut bytes) = (Vec::new(), 0);
        for (position, size) in sizes {
            bytes += size;
            if bytes > MAX_BYTES && !positions.is_empty() {
                break;
            }
            positions.push(*position);
        }
        if positions.is_empty() {
            return Ok(Vec::new());
        }
        let rows = events::table
            .filter(events::merchant_id.eq(merchant.as_str()))
            .filter(events::position.eq_any(positions))
            .order(events::position)
            .select(EventRow::as_select());
        rows.load(self.conn)?.into_iter().map(EventRow::into_event).collect()
    }
}
