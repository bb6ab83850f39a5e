//! A promotion's versions. Its own row is the latest, and each write keeps the one that it replaces.

use std::collections::HashMap;

use diesel::prelude::*;
use haggle_domain::promotion::{Definition, Promotion, Stage, Usage};
use haggle_domain::{MerchantId, PromotionId};

use crate::columns::{Id, Instant, from_bigint, from_json, from_name, to_bigint, to_json};
use crate::connection::{CHUNK, insert_all};
use crate::schema::{promotion_history, promotion_version_keys, promotion_versions};
use crate::version_schema::latest_versions;
use crate::{Error, Session};

/// What a promotion's row says of its version.
#[derive(Clone, Copy, Queryable, Selectable)]
#[diesel(table_name = latest_versions)]
pub(super) struct Latest {
    id: Id,
    revision: i64,
    version: Option<i64>,
    versioned_in: Option<i64>,
    created_at: Instant,
    updated_at: Instant,
    deleted_at: Option<Instant>,
}

impl Latest {
    /// What it was at the upgrade is its first.
    pub(super) fn number(&self) -> i64 {
        self.version.unwrap_or(1)
    }

    /// The first revision that it stands for. What an earlier release has changed stands for the times
    /// before too.
    fn since(&self) -> i64 {
        let is_as_created = self.updated_at == self.created_at && self.deleted_at.is_none();
        self.versioned_in.unwrap_or(if is_as_created { self.revision } else { 0 })
    }

    /// A deletion keeps the version that it ends, unless an earlier release made it.
    fn is_kept(&self) -> bool {
        self.deleted_at.is_some() && self.versioned_in == Some(self.revision)
    }
}

#[derive(Queryable, Selectable, Insertable)]
#[diesel(table_name = promotion_versions)]
pub(super) struct VersionRow {
    merchant_id: String,
    promotion_id: Id,
    replaced_in: i64,
    pub since: i64,
    version: i64,
    revision: i64,
    created_at: Instant,
    updated_at: Instant,
    stage: String,
    archived: bool,
    definition: String,
}

#[derive(Insertable)]
#[diesel(table_name = promotion_version_keys)]
struct KeyRow<'a> {
    merchant_id: &'a str,
    lookup_key: i64,
    replaced_in: i64,
    promotion_id: Id,
    since: i64,
}

impl VersionRow {
    pub(super) fn into_promotion(self) -> Result<Promotion, Error> {
        let definition = Definition::from_json(&from_json(&self.definition)?);
        Ok(Promotion {
            id: PromotionId(self.promotion_id.0),
            definition: definition.map_err(|cause| Error::Undecodable(cause.to_string()))?,
            stage: from_name(&self.stage)?,
            archived: self.archived,
            usage: Usage::default(),
            revision: from_bigint(self.revision),
            created_at: self.created_at.0,
            updated_at: self.updated_at.0,
        })
    }
}

impl Session<'_> {
    /// Of those that there ever were.
    pub(super) fn latest_versions(
        &mut self,
        merchant: &MerchantId,
        ids: &[PromotionId],
    ) -> Result<HashMap<PromotionId, Latest>, Error> {
        let mut found = HashMap::new();
        for ids in ids.chunks(CHUNK) {
            let rows = latest_versions::table
                .filter(latest_versions::merchant_id.eq(merchant.as_str()))
                .filter(latest_versions::id.eq_any(ids.iter().map(|id| Id(id.0))));
            let rows = rows.select(Latest::as_select()).load(self.conn)?;
            found.extend(rows.into_iter().map(|row| (PromotionId(row.id.0), row)));
        }
        Ok(found)
    }

    /// Keeps what these are now, before a write at `revision` replaces it.
    pub(super) fn keep_versions(
        &mut self,
        merchant: &MerchantId,
        latest: &HashMap<PromotionId, Latest>,
        revision: u64,
    ) -> Result<(), Error> {
        let ids: Vec<_> = latest.iter().filter(|it| !it.1.is_kept()).map(|it| *it.0).collect();
        for ids in ids.chunks(CHUNK) {
            let (mut versions, mut keys) = (Vec::new(), Vec::new());
            for old in self.promotions_even_deleted(merchant, ids)? {
                let Some(latest) = latest.get(&old.id) else { continue };
                let (merchant_id, promotion_id) = (merchant.as_str(), latest.id);
                let (since, replaced_in) = (latest.since(), to_bigint(revision));
                let is_over = old.definition.schedule.has_ended(old.updated_at)
                    && old.definition.code.is_none();
                // One that an earlier release wrote also stands for times when it may have been live.
                if since != latest.revision
                    || (old.stage == Stage::Published && !old.archived && !is_over)
                {
                    keys.extend(old.definition.version_keys().into_iter().map(|lookup_key| {
                        KeyRow { merchant_id, lookup_key, replaced_in, promotion_id, since }
                    }));
                }
                versions.push(VersionRow {
                    merchant_id: merchant_id.into(),
                    promotion_id,
                    replaced_in,
                    since,
                    version: latest.number(),
                    revision: latest.revision,
                    created_at: Instant(old.created_at),
                    updated_at: Instant(old.updated_at),
                    stage: old.stage.to_string(),
                    archived: old.archived,
                    definition: to_json(&old.definition.to_json())?,
                });
            }
            insert_all!(self.conn, promotion_versions::table, versions);
            insert_all!(self.conn, promotion_version_keys::table, keys);
        }
        Ok(())
    }

    /// After any write but its first.
    pub(super) fn number_version(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
        number: i64,
    ) -> Result<(), Error> {
        use latest_versions::{revision, table, version, versioned_in};
        let numbers = (version.eq(number), versioned_in.eq(revision.nullable()));
        diesel::update(table.find((merchant.as_str(), Id(id.0))))
            .set(numbers)
            .execute(self.conn)?;
        Ok(())
    }

    /// The number of the version that each had at a revision, in order.
    pub fn version_numbers(
        &mut self,
        merchant: &MerchantId,
        states: &[(PromotionId, u64)],
    ) -> Result<Vec<u64>, Error> {
        let latest =
            self.latest_versions(merchant, &Vec::from_iter(states.iter().map(|it| it.0)))?;
        let number = |&(id, at): &(PromotionId, u64)| match latest.get(&id) {
            Some(latest) if latest.revision <= to_bigint(at) => Ok(from_bigint(latest.number())),
            _ => {
                use promotion_history::{merchant_id, promotion_id, revision, version};
                let of_promotion = merchant_id.eq(merchant.as_str()).and(promotion_id.eq(Id(id.0)));
                let earlier =
                    promotion_history::table.filter(of_promotion.and(revision.le(to_bigint(at))));
                let last =
                    earlier.order(revision.desc()).select(version).first::<Option<i64>>(self.conn);
                Ok(last.optional()?.flatten().map_or(1, from_bigint))
            }
        };
        states.iter().map(number).collect()
    }

    /// With today's usage. A deleted promotion keeps its versions.
    pub fn promotion_version(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
        number: u64,
    ) -> Result<Option<Promotion>, Error> {
        let latest = self.latest_versions(merchant, &[id])?.remove(&id);
        if latest.is_some_and(|latest| latest.number() == to_bigint(number) && !latest.is_kept()) {
            return Ok(self.promotions_even_deleted(merchant, &[id])?.pop());
        }
        let row = promotion_versions::table
            .filter(promotion_versions::merchant_id.eq(merchant.as_str()))
            .filter(promotion_versions::promotion_id.eq(Id(id.0)))
            .filter(promotion_versions::version.eq(to_bigint(number)))
            .order(promotion_versions::replaced_in)
            .select(VersionRow::as_select());
        let Some(row) = row.first(self.conn).optional()? else { return Ok(None) };
        let usage = self.counters(merchant, &[id])?.pop().map(|counter| counter.usage);
        Ok(Some(Promotion { usage: usage.unwrap_or_default(), ..row.into_promotion()? }))
    }
}
