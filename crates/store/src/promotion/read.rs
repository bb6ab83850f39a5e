//! Reading whole promotions. Each takes several queries, so call these in a transaction.

use std::collections::HashMap;

use diesel::prelude::*;
use haggle_domain::promotion::Promotion;
use haggle_domain::{MerchantId, PromotionId};
use uuid::Uuid;

use super::rows::{MethodRow, PromotionRow, RuleRow};
use crate::columns::{Id, from_bigint, to_bigint};
use crate::connection::CHUNK;
use crate::schema::{promotion_methods, promotion_rules, promotions};
use crate::{Error, Session};

/// One page of what has changed.
#[derive(Debug)]
pub struct Revised {
    pub promotions: Vec<Promotion>,
    pub deleted: Vec<PromotionId>,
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
        let mut found = Vec::with_capacity(ids.len());
        for ids in ids.chunks(CHUNK) {
            let mut rows = promotions::table
                .filter(promotions::merchant_id.eq(merchant.as_str()))
                .filter(promotions::id.eq_any(ids.iter().map(|id| Id(id.0))))
                .select(PromotionRow::as_select())
                .load(self.conn)?;
            rows.retain(|row| row.deleted_at.is_none());
            rows.sort_by_cached_key(|row| ids.iter().position(|id| id.0 == row.id.0));
            found.extend(self.assemble(merchant, rows)?);
        }
        Ok(found)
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
        use promotions::{id, merchant_id};
        let own = || promotions::table.filter(merchant_id.eq(merchant.as_str()));
        let mut after = (revision, Id(Uuid::max()));
        let mut within_revision = false;
        loop {
            // Two plain ranges instead of one with OR, which neither database would seek to.
            let page = own().order((promotions::revision, id)).limit(to_bigint(CHUNK as u64));
            let page = page.select(PromotionRow::as_select());
            let rows = if within_revision {
                let rest = promotions::revision.eq(to_bigint(after.0)).and(id.gt(after.1));
                page.filter(rest).load(self.conn)?
            } else {
                page.filter(promotions::revision.gt(to_bigint(after.0))).load(self.conn)?
            };
            let (is_full, was_within) = (rows.len() == CHUNK, within_revision);
            after = rows.last().map_or(after, |last| (from_bigint(last.revision), last.id));
            within_revision = is_full;

            let (gone, kept): (Vec<_>, _) =
                rows.into_iter().partition(|row| row.deleted_at.is_some());
            let deleted = gone.iter().map(|row| PromotionId(row.id.0)).collect();
            take(Revised { promotions: self.assemble(merchant, kept)?, deleted });
            if !is_full && !was_within {
                return Ok(());
            }
        }
    }

    /// Adds methods, rules and usage to at most [`CHUNK`] rows.
    pub(super) fn assemble(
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

        let mut rule_rows = promotion_rules::table
            .filter(promotion_rules::merchant_id.eq(merchant.as_str()))
            .filter(promotion_rules::promotion_id.eq_any(&ids))
            .filter(promotion_rules::deleted_at.is_null())
            .select(RuleRow::as_select())
            .load(self.conn)?;
        rule_rows.sort_by_key(|row| row.position);
        let mut rules = HashMap::<_, Vec<_>>::new();
        rule_rows.into_iter().for_each(|row| rules.entry(row.promotion_id).or_default().push(row));

        let counters =
            self.counters(merchant, &ids.iter().map(|id| PromotionId(id.0)).collect::<Vec<_>>())?;
        let usage: HashMap<_, _> =
            counters.iter().map(|c| (Id(c.promotion_id.0), c.usage)).collect();
        let assemble = |row: PromotionRow| {
            let (method, rules) =
                (methods.remove(&row.id), rules.remove(&row.id).unwrap_or_default());
            let usage = usage.get(&row.id).copied().unwrap_or_default();
            row.into_promotion(method, rules, usage)
        };
        rows.into_iter().map(assemble).collect()
    }
}
