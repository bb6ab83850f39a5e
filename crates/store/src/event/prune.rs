//! Dropping old events, from the oldest on, so that those that are left have no gap.

use diesel::prelude::*;
use haggle_domain::MerchantId;
use jiff::Timestamp;

use crate::columns::Instant;
use crate::schema::events;
use crate::statement::values;
use crate::{Error, Session};

const BATCH: i64 = 500;

impl Session<'_> {
    /// The last position of the next batch to prune, if there is one: of events from before
    /// `before`. One that a webhook still waits for must also be from before `awaited_before`.
    pub fn prunable_events(
        &mut self,
        merchant: &MerchantId,
        before: Timestamp,
        awaited_before: Timestamp,
    ) -> Result<Option<i64>, Error> {
        let oldest = events::table
            .filter(events::merchant_id.eq(merchant.as_str()))
            .order(events::position)
            .select((events::position, events::happened_at));
        let first = oldest.first::<(i64, Instant)>(self.conn).optional()?;
        if first.is_none_or(|(_, at)| at.0 >= before) {
            return Ok(None);
        }
        let oldest: Vec<(i64, Instant)> = oldest.limit(BATCH).load(self.conn)?;
        let awaited = self.first_pending_position(merchant)?.unwrap_or(i64::MAX);
        let may_go = |(position, at): &&(i64, Instant)| {
            at.0 < before && (*position < awaited || at.0 < awaited_before)
        };
        Ok(oldest.iter().take_while(may_go).last().map(|(position, _)| *position))
    }

    /// With their deliveries.
    pub fn prune_events(&mut self, merchant: &MerchantId, through: i64) -> Result<(), Error> {
        for sql in [
            "UPDATE event_streams SET pruned_position = $2 WHERE merchant_id = $1 AND pruned_position < $2",
            "DELETE FROM webhook_deliveries WHERE merchant_id = $1 AND position <= $2",
            "DELETE FROM events WHERE merchant_id = $1 AND position <= $2",
        ] {
            self.execute_in_bulk(sql, values![merchant, through])?;
        }
        Ok(())
    }
}
