//! Who changed what, and when.

use diesel::prelude::*;
use haggle_domain::promotion::{Change, Event, HistoryEntry};
use haggle_domain::{MerchantId, PromotionId};

use super::versions::Latest;
use crate::columns::{Id, Instant, from_bigint, from_json, from_name, to_bigint, to_json};
use crate::schema::promotion_history;
use crate::{Error, Session};

#[derive(Queryable, Selectable, Insertable)]
#[diesel(table_name = promotion_history, treat_none_as_default_value = false)]
pub(super) struct HistoryRow {
    merchant_id: String,
    promotion_id: Id,
    revision: i64,
    happened_at: Instant,
    actor: String,
    event: String,
    changes: String,
    later_event: Option<String>,
    version: Option<i64>,
}

impl HistoryRow {
    pub(super) fn new(
        merchant: &MerchantId,
        id: PromotionId,
        revision: u64,
        version: i64,
        entry: &HistoryEntry,
    ) -> Result<Self, Error> {
        let changes =
            entry.changes.iter().map(|change| [&change.field, &change.before, &change.after]);
        // Servers of release 0.1.0 must be able to read `event`.
        let event = match entry.event {
            Event::CodesImported => Event::CodesGenerated,
            Event::CodesDisabled => Event::Updated,
            known => known,
        };
        Ok(Self {
            merchant_id: merchant.to_string(),
            promotion_id: Id(id.0),
            revision: to_bigint(revision),
            happened_at: Instant(entry.at),
            actor: entry.actor.clone(),
            event: event.to_string(),
            later_event: (event != entry.event).then(|| entry.event.to_string()),
            changes: to_json(&changes.collect::<Vec<_>>())?,
            version: Some(version),
        })
    }

    fn into_entry(self) -> Result<(u64, HistoryEntry, u64), Error> {
        let changes: Vec<[String; 3]> = from_json(&self.changes)?;
        let entry = HistoryEntry {
            at: self.happened_at.0,
            actor: self.actor,
            event: from_name(&self.later_event.unwrap_or(self.event))?,
            changes: changes
                .into_iter()
                .map(|[field, before, after]| Change { field, before, after })
                .collect(),
        };
        Ok((from_bigint(self.revision), entry, self.version.map_or(1, from_bigint)))
    }
}

macro_rules! page {
    ($merchant:expr, $id:expr, $before:expr, $limit:expr) => {
        promotion_history::table
            .filter(promotion_history::merchant_id.eq($merchant.as_str()))
            .filter(promotion_history::promotion_id.eq(Id($id.0)))
            .filter(promotion_history::revision.lt($before.map_or(i64::MAX, to_bigint)))
            .order(promotion_history::revision.desc())
            .limit($limit.into())
    };
}

impl Session<'_> {
    pub fn add_history(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
        revision: u64,
        entry: &HistoryEntry,
    ) -> Result<(), Error> {
        let version = self.latest_versions(merchant, &[id])?.get(&id).map_or(1, Latest::number);
        let row = HistoryRow::new(merchant, id, revision, version, entry)?;
        diesel::insert_into(promotion_history::table).values(row).execute(self.conn)?;
        Ok(())
    }

    /// The revisions of what [`Self::history`] gives.
    pub fn history_keys(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
        before_revision: Option<u64>,
        limit: u16,
    ) -> Result<Vec<u64>, Error> {
        let page = page!(merchant, id, before_revision, limit).select(promotion_history::revision);
        Ok(page.load(self.conn)?.into_iter().map(from_bigint).collect())
    }

    /// Newest first, each with its revision.
    pub fn history(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
        before_revision: Option<u64>,
        limit: u16,
    ) -> Result<Vec<(u64, HistoryEntry)>, Error> {
        let entries = self.history_with_versions(merchant, id, before_revision, limit)?;
        Ok(entries.into_iter().map(|(revision, entry, _)| (revision, entry)).collect())
    }

    /// The same, and after each the version that it left.
    pub fn history_with_versions(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
        before_revision: Option<u64>,
        limit: u16,
    ) -> Result<Vec<(u64, HistoryEntry, u64)>, Error> {
        let rows = page!(merchant, id, before_revision, limit).select(HistoryRow::as_select());
        rows.load(self.conn)?.into_iter().map(HistoryRow::into_entry).collect()
    }
}
