//! Recognising the events that a reader has had, after a failover has lost their numbering.
//!
//! A standby may have the outbox's rows 7, 8 and 9, and not the numbering that made them events 41 to
//! 43. Once promoted it files them again, at later positions. A reader at 42 knows that it has had
//! two events, up to row 8, and so goes on from row 9.

use diesel::prelude::*;
use haggle_domain::MerchantId;
use jiff::Timestamp;

use super::EventSpan;
use crate::columns::{Id, Instant};
use crate::schema::events;
use crate::{Error, Session};

/// Of more events than this that were numbered again, a reader gets the rest twice.
const MAX_RECOGNISED: i64 = 100_000;
const PAGE: i64 = 500;

/// Tells an event from any other that has had its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EventMark {
    pub outbox_id: i64,
    pub filed_at: Timestamp,
}

impl EventMark {
    pub fn new(outbox_id: i64, filed_at: Timestamp) -> Self {
        Self { outbox_id, filed_at }
    }

    /// The new primary may give a lost row's id to a new row, but not before the lost numbering.
    fn comes_after(self, outbox_id: Option<i64>, event_id: Id) -> bool {
        let posted_at = event_id.0.get_timestamp().and_then(|at| {
            let (second, nanosecond) = at.to_unix();
            Timestamp::new(second.try_into().ok()?, nanosecond.try_into().ok()?).ok()
        });
        outbox_id.is_some_and(|id| id <= self.outbox_id)
            && posted_at.is_some_and(|at| at <= self.filed_at)
    }
}

impl Session<'_> {
    /// None if no event has this position, or a release before 0.3.0 numbered it.
    pub fn event_mark(
        &mut self,
        merchant: &MerchantId,
        position: i64,
    ) -> Result<Option<EventMark>, Error> {
        let row = events::table.find((merchant.as_str(), position));
        let row = row.select((events::outbox_id, events::filed_at));
        let row = row.get_result::<(Option<i64>, Option<Instant>)>(self.conn).optional()?;
        Ok(row.and_then(|(id, at)| Some(EventMark::new(id?, at?.0))))
    }

    /// Where a reader goes on from, whose last event had this position and mark and is gone.
    pub fn position_after_refiled(
        &mut self,
        merchant: &MerchantId,
        (position, mark): (i64, EventMark),
        span: EventSpan,
    ) -> Result<i64, Error> {
        let stream = events::table.filter(events::merchant_id.eq(merchant.as_str()));
        let below = stream.filter(events::position.le(position)).order(events::position.desc());
        let last = below.select(events::position).first::<i64>(self.conn).optional()?;
        let was_filed = events::filed_at.is_null().or(events::filed_at.le(Instant(mark.filed_at)));
        let had =
            below.filter(was_filed).select(events::position).first::<i64>(self.conn).optional()?;
        // An old primary that takes over again goes on from its own, lower numbers.
        if had != last {
            return Ok(had.unwrap_or(span.pruned));
        }
        let lost = position - had.unwrap_or(span.pruned);
        let mut reached = position;
        for page in 0..MAX_RECOGNISED / PAGE {
            let next: Vec<(i64, Option<i64>, Id)> = stream
                .filter(events::position.gt(reached))
                .order(events::position)
                .select((events::position, events::outbox_id, events::id))
                .limit(PAGE)
                .load(self.conn)?;
            for (count, (next, outbox_id, id)) in (page * PAGE + 1..).zip(&next) {
                if !mark.comes_after(*outbox_id, *id) {
                    return Ok(reached);
                }
                // More than the reader has had: one committed too late for the lost numbering, and
                // nothing says which. Repeating some is better than missing that one.
                if count > lost {
                    return Ok(position);
                }
                reached = *next;
            }
            if next.is_empty() {
                break;
            }
        }
        Ok(reached)
    }
}
