//! What a merchant's promotions were at an earlier revision.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::Text;
use haggle_domain::checkout::VersionsAt;
use haggle_domain::promotion::{Event, Promotion, Stage, Status};
use haggle_domain::{MerchantId, Named, PromotionId};
use jiff::Timestamp;

use super::versions::VersionRow;
use crate::columns::{self, Id, Instant, from_bigint, to_bigint};
use crate::connection::{CHUNK, on_backend};
use crate::schema::{promotion_history, promotion_version_keys, promotion_versions};
use crate::statement::{Statement, values};
use crate::{Error, Session};

/// Its first condition is to the letter as the index `promotions_changed_without_version` has it.
const CHANGED_BY_AN_EARLIER_RELEASE: &str = "
    SELECT id FROM promotions p
    WHERE coalesce(versioned_in, 0) <> revision AND (updated_at > created_at OR deleted_at IS NOT NULL)
        AND merchant_id = $1 AND revision > $2 AND coalesce(versioned_in, 0) <= $2
        AND (SELECT min(revision) FROM promotion_history
            WHERE merchant_id = $1 AND promotion_id = p.id) <= $2";

/// To a stage and whether it is archived, or to None when it is deleted.
type StatusChange = (PromotionId, Timestamp, Option<(Stage, bool)>);

impl Session<'_> {
    /// That of the last write by then.
    pub(crate) fn revision_at(
        &mut self,
        merchant: &MerchantId,
        at: Timestamp,
    ) -> Result<u64, Error> {
        use promotion_history::{happened_at, merchant_id, revision};
        let last = promotion_history::table
            .filter(merchant_id.eq(merchant.as_str()).and(happened_at.le(Instant(at))))
            .order((happened_at.desc(), revision.desc()))
            .select(revision);
        Ok(last.first(self.conn).optional()?.map_or(0, from_bigint))
    }

    /// One that cannot be read is left out.
    pub(crate) fn versions_at(
        &mut self,
        merchant: &MerchantId,
        asked: &VersionsAt,
    ) -> Result<BTreeMap<PromotionId, Promotion>, Error> {
        let mut found = Vec::new();
        for id in &self.ids_of_versions(merchant, asked)? | &asked.ids {
            found.extend(self.version_at(merchant, id, to_bigint(asked.revision))?);
        }
        found.extend(self.changed_by_earlier_releases(merchant, asked)?);

        // What an earlier release wrote stands for the times before, in the status of those times.
        let later = found.iter().filter(|it| it.revision > asked.revision).map(|it| it.id);
        let statuses = self.statuses_at(merchant, &Vec::from_iter(later), asked.revision)?;
        let as_it_stood = |mut version: Promotion| {
            if version.revision > asked.revision {
                (version.stage, version.archived) = *statuses.get(&version.id)?;
            }
            Some((version.id, version))
        };
        Ok(found.into_iter().filter_map(as_it_stood).collect())
    }

    pub(crate) fn were_live(
        &mut self,
        merchant: &MerchantId,
        ids: &BTreeSet<PromotionId>,
        revision: u64,
    ) -> Result<BTreeSet<PromotionId>, Error> {
        let statuses =
            self.statuses_at(merchant, &Vec::from_iter(ids.iter().copied()), revision)?;
        Ok(statuses
            .into_iter()
            .filter(|it| it.1 == (Stage::Published, false))
            .map(|it| it.0)
            .collect())
    }

    fn ids_of_versions(
        &mut self,
        merchant: &MerchantId,
        asked: &VersionsAt,
    ) -> Result<BTreeSet<PromotionId>, Error> {
        let (revision, mut ids) = (to_bigint(asked.revision), Vec::<Id>::new());
        if asked.keys.is_none() {
            use promotion_versions::{merchant_id, promotion_id, replaced_in, since};
            let stood = replaced_in.gt(revision).and(since.le(revision));
            let rows =
                promotion_versions::table.filter(merchant_id.eq(merchant.as_str()).and(stood));
            ids = rows.select(promotion_id).load(self.conn)?;
        }
        for keys in Vec::from_iter(asked.keys.iter().flatten()).chunks(CHUNK) {
            use promotion_version_keys::{
                lookup_key, merchant_id, promotion_id, replaced_in, since,
            };
            let rows = promotion_version_keys::table
                .filter(
                    merchant_id.eq(merchant.as_str()).and(lookup_key.eq_any(keys.iter().copied())),
                )
                .filter(replaced_in.gt(revision).and(since.le(revision)));
            ids.extend(rows.select(promotion_id).load::<Id>(self.conn)?);
        }
        Ok(ids.into_iter().map(|id| PromotionId(id.0)).collect())
    }

    fn version_at(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
        revision: i64,
    ) -> Result<Option<Promotion>, Error> {
        use promotion_versions::{merchant_id, promotion_id, replaced_in};
        let next = promotion_versions::table
            .filter(merchant_id.eq(merchant.as_str()).and(promotion_id.eq(Id(id.0))))
            .filter(replaced_in.gt(revision))
            .order(replaced_in)
            .select(VersionRow::as_select());
        let row = next.first(self.conn).optional()?.filter(|row| row.since <= revision);
        Ok(row.and_then(|row| row.into_promotion().ok()))
    }

    /// They kept no version, so the one that they left stands for it.
    fn changed_by_earlier_releases(
        &mut self,
        merchant: &MerchantId,
        VersionsAt { revision, keys, ids, .. }: &VersionsAt,
    ) -> Result<Vec<Promotion>, Error> {
        let values = values![merchant, to_bigint(*revision)];
        let changed = Statement::<columns::sql::Id>::new(CHANGED_BY_AN_EARLIER_RELEASE, values);
        let changed: Vec<Id> = on_backend!(self.conn, conn => changed.load(conn))?;
        let could_matter = |it: &Promotion| {
            ids.contains(&it.id)
                || keys.as_ref().is_none_or(|keys| !keys.is_disjoint(&it.definition.version_keys()))
        };
        let mut found = Vec::new();
        for changed in changed.chunks(CHUNK) {
            let changed = Vec::from_iter(changed.iter().map(|id| PromotionId(id.0)));
            found.extend(
                self.promotions_even_deleted(merchant, &changed)?.into_iter().filter(could_matter),
            );
        }
        Ok(found)
    }

    /// The stage of each that existed, and whether it was archived.
    fn statuses_at(
        &mut self,
        merchant: &MerchantId,
        ids: &[PromotionId],
        at: u64,
    ) -> Result<BTreeMap<PromotionId, (Stage, bool)>, Error> {
        let last: BTreeMap<_, _> = self
            .status_changes(merchant, ids, at)?
            .into_iter()
            .map(|(id, _, to)| (id, to))
            .collect();
        Ok(last.into_iter().filter_map(|(id, status)| Some((id, status?))).collect())
    }

    /// When it was neither a draft, paused, archived nor outside its dates of that time, up to `now`.
    pub fn times_live(
        &mut self,
        merchant: &MerchantId,
        promotion: &Promotion,
        now: Timestamp,
    ) -> Result<Vec<Range<Timestamp>>, Error> {
        let changes = self.status_changes(merchant, &[promotion.id], u64::MAX)?;
        let ends = changes.iter().skip(1).map(|(_, at, _)| *at).chain([now]);
        let published =
            changes.iter().zip(ends).filter(|((.., to), _)| *to == Some((Stage::Published, false)));
        let in_dates = self.times_in_dates(merchant, promotion)?;
        let both = published.flat_map(|((_, start, _), end)| {
            in_dates.iter().map(move |it| it.start.max(*start)..it.end.min(end).min(now))
        });
        Ok(both.filter(|it| it.start <= it.end).collect())
    }

    /// Each pair of dates counts only until it was replaced.
    fn times_in_dates(
        &mut self,
        merchant: &MerchantId,
        promotion: &Promotion,
    ) -> Result<Vec<Range<Timestamp>>, Error> {
        use promotion_history::{changes, event, happened_at, merchant_id, promotion_id, revision};
        let moves = promotion_history::table
            .filter(merchant_id.eq(merchant.as_str()).and(promotion_id.eq(Id(promotion.id.0))))
            .filter(changes.like(r#"%["schedule.%s_at"%"#).or(event.eq(Event::Deleted.name())))
            .order(revision)
            .select((revision, happened_at));
        let within = |it: &Promotion, from: Timestamp, until: Timestamp| {
            let schedule = &it.definition.schedule;
            schedule.starts_at.map_or(from, |start| start.max(from))
                ..schedule.ends_at.map_or(until, |end| end.min(until))
        };
        let (mut times, mut from) = (Vec::new(), Timestamp::MIN);
        for (moved_in, Instant(at)) in moves.load::<(i64, Instant)>(self.conn)? {
            if let Some(before) = self.version_at(merchant, promotion.id, moved_in - 1)? {
                times.push(within(&before, from, at));
                from = at;
            }
        }
        times.push(within(promotion, from, Timestamp::MAX));
        Ok(times)
    }

    /// Up to a revision, in order. Where an entry of history changes the status, that is its first change.
    fn status_changes(
        &mut self,
        merchant: &MerchantId,
        ids: &[PromotionId],
        until: u64,
    ) -> Result<Vec<StatusChange>, Error> {
        use promotion_history::{changes, event, happened_at, merchant_id, promotion_id, revision};
        let mut found = Vec::new();
        for ids in ids.chunks(CHUNK) {
            let entries = promotion_history::table
                .filter(merchant_id.eq(merchant.as_str()).and(revision.le(to_bigint(until))))
                .filter(promotion_id.eq_any(ids.iter().map(|id| Id(id.0))))
                .filter(changes.like(r#"[["status"%"#).or(event.eq(Event::Deleted.name())))
                .order((promotion_id, revision))
                .select((promotion_id, happened_at, sql::<Text>("substr(changes, 1, 40)")));
            for (id, at, start) in entries.load::<(Id, Instant, String)>(self.conn)? {
                let status =
                    start.split('"').nth(5).and_then(Status::from_name).map(
                        |status| match status {
                            Status::Draft => (Stage::Draft, false),
                            Status::Paused => (Stage::Paused, false),
                            status => (Stage::Published, status == Status::Archived),
                        },
                    );
                found.push((PromotionId(id.0), at.0, status));
            }
        }
        Ok(found)
    }
}
