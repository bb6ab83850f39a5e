//! Reading whole promotions. Each takes several queries, so call these in a transaction.

use std::collections::HashMap;

use diesel::prelude::*;
use diesel::sql_types::{BigInt, Bool};
use haggle_domain::promotion::{Promotion, Trigger};
use haggle_domain::{MerchantId, Named, PromotionId};
use jiff::Timestamp;
use uuid::Uuid;

use super::rows::{MethodRow, PromotionRow, RuleRow};
use crate::columns::{Id, Instant, sql, to_bigint};
use crate::connection::{CHUNK, on_backend};
use crate::schema::{promotion_methods, promotion_rules, promotions};
use crate::statement::{Statement, values};
use crate::{Error, Session};

/// One page of what has changed.
#[derive(Debug)]
pub struct Revised {
    pub promotions: Vec<Promotion>,
    pub deleted: Vec<PromotionId>,
}

/// A stored promotion that this build cannot make sense of, such as one that a later release wrote.
#[derive(Clone, Debug, thiserror::Error)]
#[error("this release cannot read the promotion {id}: {cause}")]
#[non_exhaustive]
pub struct Unreadable {
    pub id: PromotionId,
    /// Its names, folded.
    pub names: String,
    pub cause: String,
}

impl Session<'_> {
    pub fn promotion(
        &mut self,
        merchant: &MerchantId,
        id: PromotionId,
    ) -> Result<Option<Promotion>, Error> {
        Ok(self.promotions(merchant, &[id])?.pop())
    }

    /// Those that exist and are not deleted, in the order asked.
    pub fn promotions(
        &mut self,
        merchant: &MerchantId,
        ids: &[PromotionId],
    ) -> Result<Vec<Promotion>, Error> {
        self.promotions_if(merchant, ids, |row| row.deleted_at.is_none())
    }

    /// A deleted one is as it last was. One that cannot be read is left out.
    pub fn promotions_even_deleted(
        &mut self,
        merchant: &MerchantId,
        ids: &[PromotionId],
    ) -> Result<Vec<Promotion>, Error> {
        match self.promotions_if(merchant, ids, |_| true) {
            Err(Error::Undecodable(_)) if ids.len() == 1 => Ok(Vec::new()),
            Err(Error::Undecodable(_)) => {
                let (first, second) = ids.split_at(ids.len() / 2);
                let first = self.promotions_even_deleted(merchant, first)?;
                Ok([first, self.promotions_even_deleted(merchant, second)?].concat())
            }
            read => read,
        }
    }

    fn promotions_if(
        &mut self,
        merchant: &MerchantId,
        ids: &[PromotionId],
        is_wanted: fn(&PromotionRow) -> bool,
    ) -> Result<Vec<Promotion>, Error> {
        let mut found = Vec::with_capacity(ids.len());
        for ids in ids.chunks(CHUNK) {
            let mut rows = promotions::table
                .filter(promotions::merchant_id.eq(merchant.as_str()))
                .filter(promotions::id.eq_any(ids.iter().map(|id| Id(id.0))))
                .select(PromotionRow::as_select())
                .load(self.conn)?;
            rows.retain(is_wanted);
            let positions: HashMap<_, _> = ids.iter().map(|id| id.0).zip(0..).collect();
            rows.sort_by_cached_key(|row| positions.get(&row.id.0));
            found.extend(self.assemble(merchant, rows)?);
        }
        Ok(found)
    }

    /// As [`Self::promotions`], but one that cannot be read is set aside and spoils no other.
    pub fn readable_promotions(
        &mut self,
        merchant: &MerchantId,
        ids: &[PromotionId],
    ) -> Result<(Vec<Promotion>, Vec<Unreadable>), Error> {
        match (self.promotions(merchant, ids), ids) {
            (Err(Error::Undecodable(cause)), &[id]) => {
                let row = promotions::table.find((merchant.as_str(), Id(id.0)));
                let names = row.select(promotions::search_text).get_result(self.conn)?;
                Ok((Vec::new(), vec![Unreadable { id, names, cause }]))
            }
            (Err(Error::Undecodable(_)), _) => {
                let (first, second) = ids.split_at(ids.len() / 2);
                let (mut read, mut unreadable) = self.readable_promotions(merchant, first)?;
                let rest = self.readable_promotions(merchant, second)?;
                read.extend(rest.0);
                unreadable.extend(rest.1);
                Ok((read, unreadable))
            }
            (read, _) => Ok((read?, Vec::new())),
        }
    }

    /// The ids of the automatic promotions that ran at one instant and had ended by another.
    pub fn promotions_that_ran(
        &mut self,
        merchant: &MerchantId,
        at: Timestamp,
        ended_by: Timestamp,
    ) -> Result<Vec<PromotionId>, Error> {
        use promotions::{archived, deleted_at, ends_at, starts_at, triggered_by};
        let ran = promotions::table
            .filter(promotions::merchant_id.eq(merchant.as_str()))
            .filter(deleted_at.is_null().and(archived.eq(false)))
            .filter(triggered_by.eq(Trigger::Automatic.name()))
            .filter(starts_at.is_null().or(starts_at.le(Instant(at))))
            .filter(ends_at.gt(Instant(at)).and(ends_at.le(Instant(ended_by))));
        let ids = ran.select(promotions::id).load::<Id>(self.conn)?;
        Ok(ids.into_iter().map(|id| PromotionId(id.0)).collect())
    }

    /// Which of these ids were ever used, deleted promotions included.
    pub fn taken_ids(
        &mut self,
        merchant: &MerchantId,
        ids: &[PromotionId],
    ) -> Result<Vec<PromotionId>, Error> {
        let mut taken = Vec::new();
        for ids in ids.chunks(CHUNK) {
            let rows = promotions::table
                .filter(promotions::merchant_id.eq(merchant.as_str()))
                .filter(promotions::id.eq_any(ids.iter().map(|id| Id(id.0))))
                .select(promotions::id);
            taken.extend(rows.load::<Id>(self.conn)?.into_iter().map(|id| PromotionId(id.0)));
        }
        Ok(taken)
    }

    /// Hands over, a page at a time, every promotion that was written after a revision.
    pub fn revised_since(
        &mut self,
        merchant: &MerchantId,
        revision: u64,
        mut take: impl FnMut(Revised),
    ) -> Result<(), Error> {
        let unreadable = self.readable_revised_since(merchant, revision, &mut take)?;
        unreadable.first().map_or(Ok(()), |first| Err(Error::Undecodable(first.to_string())))
    }

    /// As [`Self::revised_since`], and gives those that could not be read.
    pub fn readable_revised_since(
        &mut self,
        merchant: &MerchantId,
        revision: u64,
        mut take: impl FnMut(Revised),
    ) -> Result<Vec<Unreadable>, Error> {
        let (mut after, mut unreadable) = ((to_bigint(revision), Id(Uuid::max())), Vec::new());
        loop {
            let page = Statement::<(BigInt, sql::Id, Bool)>::new(
                "SELECT revision, id, deleted_at IS NOT NULL FROM promotions \
                 WHERE merchant_id = $1 AND (revision, id) > ($2, $3) ORDER BY revision, id LIMIT $4",
                values![merchant, after.0, after.1, to_bigint(CHUNK as u64)],
            );
            let keys: Vec<(i64, Id, bool)> = on_backend!(self.conn, conn => page.load(conn))?;
            let ids = |deleted| {
                let some = keys.iter().filter(move |key| key.2 == deleted);
                some.map(|(_, id, _)| PromotionId(id.0)).collect::<Vec<_>>()
            };
            let (promotions, spoilt) = self.readable_promotions(merchant, &ids(false))?;
            unreadable.extend(spoilt);
            take(Revised { promotions, deleted: ids(true) });
            match keys.last() {
                Some(&(revision, id, _)) if keys.len() == CHUNK => after = (revision, id),
                _ => return Ok(unreadable),
            }
        }
    }

    /// Adds methods, rules and usage to at most [`CHUNK`] rows.
    fn assemble(
        &mut self,
        merchant: &MerchantId,
        rows: Vec<PromotionRow>,
    ) -> Result<Vec<Promotion>, Error> {
        if rows.is_empty() {
            return Ok(Vec::new());
        }
        let ids: Vec<_> = rows.iter().map(|row| row.id).collect();
        let methods = promotion_methods::table
            .filter(promotion_methods::merchant_id.eq(merchant.as_str()))
            .filter(promotion_methods::promotion_id.eq_any(&ids))
            .select(MethodRow::as_select())
            .load(self.conn)?;
        let mut methods: HashMap<_, _> =
            methods.into_iter().map(|row| (row.promotion_id, row)).collect();

        let deletions: Vec<_> = rows.iter().filter_map(|row| row.deleted_at).collect();
        let mut rule_rows = promotion_rules::table
            .filter(promotion_rules::merchant_id.eq(merchant.as_str()))
            .filter(promotion_rules::promotion_id.eq_any(&ids))
            .filter(
                promotion_rules::deleted_at
                    .is_null()
                    .or(promotion_rules::deleted_at.eq_any(deletions)),
            )
            .select(RuleRow::as_select())
            .load(self.conn)?;
        rule_rows.sort_by_key(|row| row.position);
        let mut rules = HashMap::<_, Vec<_>>::new();
        rule_rows
            .into_iter()
            .for_each(|row| rules.entry((row.promotion_id, row.deleted_at)).or_default().push(row));

        let counters =
            self.counters(merchant, &ids.iter().map(|id| PromotionId(id.0)).collect::<Vec<_>>())?;
        let usage: HashMap<_, _> =
            counters.iter().map(|c| (Id(c.promotion_id.0), c.usage)).collect();
        let assemble = |row: PromotionRow| {
            let (method, rules) = (
                methods.remove(&row.id),
                rules.remove(&(row.id, row.deleted_at)).unwrap_or_default(),
            );
            let usage = usage.get(&row.id).copied().unwrap_or_default();
            row.into_promotion(method, rules, usage).map_err(Error::undecodable)
        };
        rows.into_iter().map(assemble).collect()
    }
}
