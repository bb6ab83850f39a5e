//! Finding promotions.

use diesel::dsl::{exists, not};
use diesel::prelude::*;
use haggle_domain::promotion::{Kind, Promotion, Stage, Status, Trigger};
use haggle_domain::text::fold;
use haggle_domain::{Code, MerchantId, Named, PromotionId};
use jiff::Timestamp;

use super::MetadataFilter;
use crate::columns::{Id, Instant};
use crate::connection::MultiBackend;
use crate::schema::{codes, merchants, promotion_usage, promotions};
use crate::{Error, Session};

/// Every part that is set must hold.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct PromotionFilter {
    /// None: all but archived.
    pub status: Option<Status>,
    pub kind: Option<Kind>,
    pub trigger: Option<Trigger>,
    pub code: Option<Code>,
    pub location_id: Option<String>,
    pub live_at: Option<Timestamp>,
    /// Words that the name must contain.
    pub words: String,
}

pub(super) type Query<'a> = promotions::BoxedQuery<'a, MultiBackend>;

impl Session<'_> {
    /// Newest first, after the promotion with this creation time and id.
    pub fn list_promotions(
        &mut self,
        merchant: &MerchantId,
        filter: &PromotionFilter,
        now: Timestamp,
        after: Option<(Timestamp, PromotionId)>,
        limit: u16,
    ) -> Result<Vec<Promotion>, Error> {
        let keys = self.promotion_keys(merchant, filter, now, after, limit)?;
        self.promotions(merchant, &keys.iter().map(|(_, id)| *id).collect::<Vec<_>>())
    }

    /// The creation times and ids of what [`Self::list_promotions`] gives.
    pub fn promotion_keys(
        &mut self,
        merchant: &MerchantId,
        filter: &PromotionFilter,
        now: Timestamp,
        after: Option<(Timestamp, PromotionId)>,
        limit: u16,
    ) -> Result<Vec<(Timestamp, PromotionId)>, Error> {
        self.promotion_keys_with(merchant, (filter, &[]), now, after, limit)
    }

    /// The same of those that also have this metadata.
    pub fn promotion_keys_with(
        &mut self,
        merchant: &MerchantId,
        (filter, metadata): (&PromotionFilter, &[MetadataFilter]),
        now: Timestamp,
        after: Option<(Timestamp, PromotionId)>,
        limit: u16,
    ) -> Result<Vec<(Timestamp, PromotionId)>, Error> {
        use promotions::{created_at, id};
        let mut query = filtered(merchant, filter, now);
        for pair in metadata {
            query = query.filter(id.eq_any(pair.ids(merchant)));
        }
        if let Some((time, last)) = after.map(|(time, last)| (Instant(time), Id(last.0))) {
            query = query.filter(created_at.le(time)).filter(created_at.lt(time).or(id.lt(last)));
        }
        let page = query.order((created_at.desc(), id.desc())).limit(limit.into());
        let keys = page.select((created_at, id)).load::<(Instant, Id)>(self.conn)?;
        Ok(keys.into_iter().map(|(time, key)| (time.0, PromotionId(key.0))).collect())
    }

    pub fn count_promotions(
        &mut self,
        merchant: &MerchantId,
        filter: &PromotionFilter,
        now: Timestamp,
    ) -> Result<u64, Error> {
        Ok(filtered(merchant, filter, now).count().get_result::<i64>(self.conn)?.unsigned_abs())
    }

    /// Whether more than `limit` are neither deleted, archived nor past their end.
    pub fn has_more_live_promotions(
        &mut self,
        merchant: &MerchantId,
        limit: u32,
        now: Timestamp,
    ) -> Result<bool, Error> {
        let created =
            merchants::table.find(merchant.as_str()).select(merchants::promotions_created);
        if created.get_result::<i64>(self.conn)? <= limit.into() {
            return Ok(false);
        }
        let all = PromotionFilter::default();
        let running = promotions::ends_at.is_null().or(promotions::ends_at.gt(Instant(now)));
        Ok(filtered(merchant, &all, now).filter(running).count().get_result::<i64>(self.conn)?
            > limit.into())
    }
}

pub(super) fn filtered<'a>(
    merchant: &'a MerchantId,
    filter: &'a PromotionFilter,
    now: Timestamp,
) -> Query<'a> {
    let of_merchant =
        promotions::merchant_id.eq(merchant.as_str()).and(promotions::deleted_at.is_null());
    let mut query =
        with_status(promotions::table.filter(of_merchant).into_boxed(), filter.status, now);
    if let Some(at) = filter.live_at {
        query = with_status(query, Some(Status::Active), at);
    }
    if let Some(kind) = filter.kind {
        query = query.filter(promotions::kind.eq(kind.name()));
    }
    if let Some(trigger) = filter.trigger {
        query = query.filter(promotions::triggered_by.eq(trigger.name()));
    }
    if let Some(location_id) = &filter.location_id {
        query = query.filter(promotions::location_id.eq(location_id));
    }
    if let Some(code) = &filter.code {
        let owner =
            codes::table.find((merchant.as_str(), code.as_str())).select(codes::promotion_id);
        query = query.filter(promotions::id.eq_any(owner));
    }
    for word in fold(&filter.words).split_whitespace() {
        query = query.filter(promotions::search_text.like(containing(word)).escape('!'));
    }
    query
}

/// A pattern for `LIKE … ESCAPE '!'`.
pub(super) fn containing(word: &str) -> String {
    format!("%{}%", word.replace('!', "!!").replace('%', "!%").replace('_', "!_"))
}

/// `Promotion::status`, in SQL.
fn with_status(query: Query<'_>, status: Option<Status>, now: Timestamp) -> Query<'_> {
    use promotions::{ends_at, stage, starts_at};
    let now = Instant(now);
    let query = query.filter(promotions::archived.eq(status == Some(Status::Archived)));
    let published = stage.eq(Stage::Published.name());
    let started = published.and(starts_at.is_null().or(starts_at.le(now)));
    let used_up = exists(
        promotion_usage::table
            .filter(promotion_usage::merchant_id.eq(promotions::merchant_id))
            .filter(promotion_usage::promotion_id.eq(promotions::id))
            .filter(promotion_usage::uses.nullable().ge(promotion_usage::total_limit)),
    );
    match status {
        None | Some(Status::Archived) => query,
        Some(Status::Draft) => query.filter(stage.eq(Stage::Draft.name())),
        Some(Status::Paused) => query.filter(stage.eq(Stage::Paused.name())),
        Some(Status::Scheduled) => query.filter(published.and(starts_at.gt(now))),
        Some(Status::Expired) => query.filter(started).filter(ends_at.le(now).or(used_up)),
        Some(Status::Active) => {
            query.filter(started).filter(ends_at.is_null().or(ends_at.gt(now))).filter(not(used_up))
        }
    }
}

impl Session<'_> {
    /// Those that did not exist at that time, and whose start does not say so.
    pub fn promotions_created_after(
        &mut self,
        merchant: &MerchantId,
        at: Timestamp,
    ) -> Result<Vec<PromotionId>, Error> {
        let younger = promotions::table
            .filter(promotions::merchant_id.eq(merchant.as_str()))
            .filter(promotions::deleted_at.is_null().and(promotions::created_at.gt(Instant(at))))
            .filter(promotions::starts_at.is_null().or(promotions::starts_at.le(Instant(at))));
        let ids = younger.select(promotions::id).load::<Id>(self.conn)?;
        Ok(ids.into_iter().map(|id| PromotionId(id.0)).collect())
    }
}
