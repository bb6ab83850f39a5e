//! Announcing what happens to promotions: by a write, or by the clock.
//!
//! A write and the job both hold the merchant's row, and both move a promotion's progress on in the
//! transaction that posts its event. So whichever comes first tells of a start, and only that one.

use std::collections::{HashMap, HashSet};

use diesel::prelude::*;
use diesel::sql_types::Text;
use haggle_domain::event::EventType;
use haggle_domain::promotion::{Progress, Promotion};
use haggle_domain::{MerchantId, Named, PromotionId};
use jiff::{SignedDuration, Timestamp};
use serde_json::json;

use super::post::Posts;
use crate::columns::{Id, Instant, from_name, to_bigint};
use crate::connection::{CHUNK, Connection, on_backend};
use crate::schema::{merchants, promotion_milestones};
use crate::statement::{Statement, Value, insert_rows, values};
use crate::{Error, PromotionWrite, Session};

/// One that this release cannot read is left for this long to a server that can.
const UNREADABLE_WAIT: SignedDuration = SignedDuration::from_mins(1);

/// The events of some of a merchant's promotions, and where each then stands.
struct News<'a> {
    merchant: &'a MerchantId,
    known: HashMap<PromotionId, Progress>,
    posts: Posts<'a>,
    milestones: Vec<Vec<Value<'a>>>,
}

impl<'a> News<'a> {
    fn of(
        session: &mut Session<'_>,
        merchant: &'a MerchantId,
        ids: &[PromotionId],
    ) -> Result<Self, Error> {
        let mut known = HashMap::new();
        if !ids.is_empty() {
            let rows = rows_of(merchant, ids);
            let columns = (promotion_milestones::promotion_id, promotion_milestones::progress);
            for (id, progress) in rows.select(columns).load::<(Id, Option<String>)>(session.conn)? {
                let progress = progress.as_deref().map(from_name).transpose()?;
                known.extend(progress.map(|progress| (PromotionId(id.0), progress)));
            }
        }
        Ok(Self { merchant, known, posts: Posts::default(), milestones: Vec::new() })
    }

    /// Tells of all that the clock has done to it.
    fn catch_up(&mut self, promotion: &Promotion, now: Timestamp) -> Progress {
        let progress =
            self.known.entry(promotion.id).or_insert_with(|| Progress::presumed(promotion, now));
        while let Some((kind, at)) = progress.advance(promotion, now) {
            self.posts.add_promotion(self.merchant, kind, promotion, at);
        }
        *progress
    }

    /// The same, and notes when to look again.
    fn follow(&mut self, promotion: &Promotion, now: Timestamp) {
        let progress = self.catch_up(promotion, now);
        self.milestones.push(values![
            self.merchant,
            promotion.id,
            progress.name(),
            progress.due_at(promotion)
        ]);
    }

    fn send(self, session: &mut Session<'_>) -> Result<(), Error> {
        const UPSERT: &str = "ON CONFLICT (merchant_id, promotion_id) \
            DO UPDATE SET progress = excluded.progress, due_at = excluded.due_at";
        insert_rows(session.conn, "INSERT INTO promotion_milestones", &self.milestones, UPSERT)?;
        self.posts.send(session)
    }
}

#[diesel::dsl::auto_type(no_type_alias)]
fn rows_of<'a>(merchant: &'a MerchantId, ids: &[PromotionId]) -> _ {
    let merchant: &'a str = merchant.as_str();
    let ids: Vec<Id> = ids.iter().map(|id| Id(id.0)).collect();
    promotion_milestones::table
        .filter(promotion_milestones::merchant_id.eq(merchant))
        .filter(promotion_milestones::promotion_id.eq_any(ids))
}

impl Session<'_> {
    pub(crate) fn announce_writes(
        &mut self,
        merchant: &MerchantId,
        writes: &[PromotionWrite],
    ) -> Result<(), Error> {
        for writes in writes.chunks(CHUNK) {
            let edited: Vec<_> =
                writes.iter().filter_map(|write| Some(write.before.as_ref()?.id)).collect();
            let mut news = News::of(self, merchant, &edited)?;
            for PromotionWrite { before, after, history } in writes {
                // A start that the job has not come to yet was before this change.
                let (kind, progress) = match before {
                    Some(before) => {
                        (EventType::PromotionUpdated, news.catch_up(before, history.at))
                    }
                    None => (EventType::PromotionCreated, Progress::NotStarted),
                };
                news.known.insert(after.id, progress);
                news.posts.add_promotion(merchant, kind, after, history.at);
                news.follow(after, history.at);
            }
            news.send(self)?;
        }
        self.note_followed(merchant)
    }

    /// Call it while the promotion can still be read.
    pub(crate) fn announce_deletion(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
        revision: u64,
        now: Timestamp,
    ) -> Result<(), Error> {
        let (mut news, kind) = (News::of(self, merchant, &[id])?, EventType::PromotionDeleted);
        match self.readable_promotions(merchant, &[id])?.0.pop() {
            Some(promotion) => {
                news.catch_up(&promotion, now);
                news.posts.add_promotion(merchant, kind, &Promotion { revision, ..promotion }, now);
            }
            None => news.posts.add(
                merchant,
                kind,
                now,
                &json!({"id": id.0, "etag": revision.to_string()}),
            ),
        }
        news.send(self)?;
        diesel::delete(rows_of(merchant, &[id])).execute(self.conn)?;
        self.note_followed(merchant)
    }

    /// Spares the job a look at this write, unless it has yet to look at an earlier one.
    fn note_followed(&mut self, merchant: &MerchantId) -> Result<(), Error> {
        let sql = "UPDATE merchants SET followed_revision = revision WHERE id = $1 AND followed_revision = revision - 1";
        self.execute(sql, values![merchant]).map(drop)
    }

    /// Those for whom [`Self::announce_milestones`] has work.
    pub fn merchants_with_milestones(&mut self, now: Timestamp) -> Result<Vec<MerchantId>, Error> {
        let due = Statement::<Text>::new(
            "SELECT merchant_id FROM promotion_milestones WHERE due_at <= $1 \
             UNION SELECT id FROM merchants WHERE followed_revision < revision",
            values![now],
        );
        let ids: Vec<String> = on_backend!(self.conn, conn => due.load(conn))?;
        Ok(ids.iter().map(|id| MerchantId::from_stored(id)).collect())
    }

    /// Tells of some starts and ends that are due, and says whether there may be more. It leaves a
    /// merchant alone whose promotions are being written.
    pub fn announce_milestones(
        &mut self,
        merchant: &MerchantId,
        now: Timestamp,
    ) -> Result<bool, Error> {
        if !self.try_lock_promotions(merchant)? {
            return Ok(false);
        }
        self.follow_other_writes(merchant, now)?;
        let due = promotion_milestones::table
            .filter(promotion_milestones::merchant_id.eq(merchant.as_str()))
            .filter(promotion_milestones::due_at.le(Instant(now)))
            .order(promotion_milestones::due_at)
            .limit(to_bigint(CHUNK as u64))
            .select(promotion_milestones::promotion_id);
        let due: Vec<_> =
            due.load::<Id>(self.conn)?.into_iter().map(|id| PromotionId(id.0)).collect();
        let (promotions, unreadable) = self.readable_promotions(merchant, &due)?;
        let mut news = News::of(self, merchant, &due)?;
        promotions.iter().for_each(|promotion| news.follow(promotion, now));
        news.send(self)?;

        if promotions.len() < due.len() {
            let unreadable: Vec<_> = unreadable.iter().map(|one| one.id).collect();
            let later = promotion_milestones::due_at.eq(Instant(now + UNREADABLE_WAIT));
            diesel::update(rows_of(merchant, &unreadable)).set(later).execute(self.conn)?;
            let found: HashSet<_> = promotions.iter().map(|one| one.id).chain(unreadable).collect();
            let deleted: Vec<_> = due.iter().copied().filter(|id| !found.contains(id)).collect();
            diesel::delete(rows_of(merchant, &deleted)).execute(self.conn)?;
        }
        Ok(due.len() == CHUNK)
    }

    fn try_lock_promotions(&mut self, merchant: &MerchantId) -> Result<bool, Error> {
        let Connection::Postgres(conn) = self.conn else { return Ok(true) };
        let row = merchants::table.find(merchant.as_str()).select(merchants::revision);
        Ok(!row.for_no_key_update().skip_locked().load::<i64>(conn)?.is_empty())
    }

    /// Makes all that release 0.1.0 wrote due for a look.
    fn follow_other_writes(&mut self, merchant: &MerchantId, now: Timestamp) -> Result<(), Error> {
        self.execute(
            "INSERT INTO promotion_milestones (merchant_id, promotion_id, due_at) \
             SELECT merchant_id, id, $2 FROM promotions WHERE merchant_id = $1 AND deleted_at IS NULL \
                 AND revision > (SELECT followed_revision FROM merchants WHERE id = $1) \
             ON CONFLICT (merchant_id, promotion_id) DO UPDATE SET due_at = excluded.due_at",
            values![merchant, now],
        )?;
        let sql = "UPDATE merchants SET followed_revision = revision WHERE id = $1 AND followed_revision < revision";
        self.execute(sql, values![merchant]).map(drop)
    }
}
