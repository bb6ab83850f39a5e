//! Promotions as people look for them: by part of a name or a code, and in an order of their choice.

use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::{Bool, Text};
use haggle_domain::promotion::{Kind, Status, Trigger};
use haggle_domain::text::fold;
use haggle_domain::{MerchantId, PromotionId, named_enum};
use jiff::Timestamp;

use super::list::{PromotionFilter, Query, containing, filtered};
use crate::columns::{Id, Instant};
use crate::schema::promotions;
use crate::usage::low_mark;
use crate::{Error, Session};

named_enum! {
    #[non_exhaustive]
    #[derive(Default)]
    pub enum PromotionOrder {
        #[default]
        Newest = "NEWEST",
        Oldest = "OLDEST",
        LastChanged = "LAST_CHANGED",
        Name = "NAME",
        StartDate = "START_DATE",
        EndDate = "END_DATE",
        MostUsed = "MOST_USED",
    }
}

/// Every part that is set must hold.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PromotionSearch {
    /// None: all but archived.
    pub status: Option<Status>,
    pub kind: Option<Kind>,
    pub trigger: Option<Trigger>,
    /// Words that are each in its name or its own code.
    pub text: String,
    /// Its dates must reach past this instant.
    pub runs_after: Option<Timestamp>,
    /// And they must begin before this one.
    pub runs_before: Option<Timestamp>,
    /// Four fifths of its budget or its uses are gone.
    pub is_running_low: bool,
    pub order: PromotionOrder,
}

/// A search, with the conditions that came after it was released.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PromotionQuery {
    pub search: PromotionSearch,
    /// It must end after this instant.
    pub ends_after: Option<Timestamp>,
    /// And no later than this one.
    pub ends_by: Option<Timestamp>,
}

impl From<PromotionSearch> for PromotionQuery {
    fn from(search: PromotionSearch) -> Self {
        Self { search, ..Self::default() }
    }
}

impl PromotionQuery {
    fn narrow<'a>(&self, mut query: Query<'a>, code_owners: &[PromotionId]) -> Query<'a> {
        if let Some(at) = self.ends_after {
            query = query.filter(promotions::ends_at.gt(Instant(at)));
        }
        if let Some(at) = self.ends_by {
            query = query.filter(promotions::ends_at.le(Instant(at)));
        }
        self.search.narrow(query, code_owners)
    }
}

const OWN_USAGE: &str = "FROM promotion_usage u \
    WHERE u.merchant_id = promotions.merchant_id AND u.promotion_id = promotions.id";

impl PromotionOrder {
    /// Ties fall by id, so that pages neither skip nor repeat.
    fn sql(self) -> String {
        match self {
            Self::Newest => "created_at DESC, id DESC".into(),
            Self::Oldest => "created_at, id".into(),
            Self::LastChanged => "updated_at DESC, id DESC".into(),
            Self::Name => "search_text, id".into(),
            Self::StartDate => "coalesce(starts_at, created_at), id".into(),
            Self::EndDate => "ends_at IS NULL, ends_at, id".into(),
            Self::MostUsed => format!("coalesce((SELECT u.uses {OWN_USAGE}), 0) DESC, id DESC"),
        }
    }
}

impl PromotionSearch {
    fn filter(&self) -> PromotionFilter {
        let Self { status, kind, trigger, .. } = *self;
        PromotionFilter { status, kind, trigger, ..PromotionFilter::default() }
    }

    fn narrow<'a>(&self, mut query: Query<'a>, code_owners: &[PromotionId]) -> Query<'a> {
        use promotions::{ends_at, starts_at};
        for word in fold(&self.text).split_whitespace() {
            let is_in_name = promotions::search_text.like(containing(word)).escape('!');
            let is_in_code = sql::<Bool>("lower(code) LIKE lower(")
                .bind::<Text, _>(containing(word))
                .sql(") ESCAPE '!'");
            let owners: Vec<_> = code_owners.iter().map(|id| Id(id.0)).collect();
            query = query.filter(is_in_name.or(is_in_code).or(promotions::id.eq_any(owners)));
        }
        if let Some(at) = self.runs_after {
            query = query.filter(ends_at.is_null().or(ends_at.gt(Instant(at))));
        }
        if let Some(at) = self.runs_before {
            query = query.filter(starts_at.is_null().or(starts_at.lt(Instant(at))));
        }
        if self.is_running_low {
            query = query.filter(sql::<Bool>(&format!(
                "EXISTS (SELECT 1 {OWN_USAGE} AND (u.spent >= {} OR u.uses >= {}))",
                low_mark!("u.budget"),
                low_mark!("u.total_limit")
            )));
        }
        query
    }
}

impl Session<'_> {
    /// `code_owners` count as having the text, whatever their names.
    pub fn query_promotions(
        &mut self,
        merchant: &MerchantId,
        query: &PromotionQuery,
        code_owners: &[PromotionId],
        now: Timestamp,
        (skip, limit): (u32, u16),
    ) -> Result<Vec<PromotionId>, Error> {
        let filter = query.search.filter();
        let found = query.narrow(filtered(merchant, &filter, now), code_owners);
        let page = found.order(sql::<Bool>(&query.search.order.sql())).limit(limit.into());
        let ids = page.offset(skip.into()).select(promotions::id).load::<Id>(self.conn)?;
        Ok(ids.into_iter().map(|id| PromotionId(id.0)).collect())
    }

    pub fn count_queried_promotions(
        &mut self,
        merchant: &MerchantId,
        query: &PromotionQuery,
        code_owners: &[PromotionId],
        now: Timestamp,
    ) -> Result<u64, Error> {
        let filter = query.search.filter();
        let found = query.narrow(filtered(merchant, &filter, now), code_owners);
        Ok(found.count().get_result::<i64>(self.conn)?.unsigned_abs())
    }

    #[deprecated = "use query_promotions"]
    pub fn search_promotions(
        &mut self,
        merchant: &MerchantId,
        search: &PromotionSearch,
        code_owners: &[PromotionId],
        now: Timestamp,
        page: (u32, u16),
    ) -> Result<Vec<PromotionId>, Error> {
        self.query_promotions(merchant, &search.clone().into(), code_owners, now, page)
    }

    #[deprecated = "use count_queried_promotions"]
    pub fn count_found_promotions(
        &mut self,
        merchant: &MerchantId,
        search: &PromotionSearch,
        code_owners: &[PromotionId],
        now: Timestamp,
    ) -> Result<u64, Error> {
        self.count_queried_promotions(merchant, &search.clone().into(), code_owners, now)
    }
}
