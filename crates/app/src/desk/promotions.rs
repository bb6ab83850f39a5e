//! Searching and sorting promotions, and naming who changed them.

use std::collections::{BTreeSet, HashMap};

use haggle_domain::promotion::{Promotion, Status};
use haggle_domain::text::check_prose;
use haggle_domain::{Code, Faults, MerchantId, Named, PromotionId};
use haggle_store::{PromotionQuery, PromotionSearch, Session};
use jiff::Timestamp;

use crate::{App, Caller, Permission, Result};

const MAX_FOUND: u16 = 200;
/// Codes that start with the text, whose promotions are found too.
const MAX_CODES: usize = 10;

pub(super) fn check_text(text: &str) -> Result<(), Faults> {
    check_prose(text, 256).map_err(|cause| Faults::one("search", cause))
}

/// Whoever may not list a pool must give a whole code, or could spell one out letter by letter.
fn code_owners(
    session: &mut Session<'_>,
    merchant: &MerchantId,
    text: &str,
    may_list_pools: bool,
) -> Result<Vec<PromotionId>> {
    let Some(code) = Code::entered(text).filter(Code::is_well_formed) else {
        return Ok(Vec::new());
    };
    let mut codes = session.codes_like(merchant, &code)?;
    if may_list_pools {
        codes.extend(session.codes_starting_with(merchant, &code, MAX_CODES)?);
    }
    Ok(codes.iter().map(|code| code.promotion_id).collect())
}

impl App {
    /// At most `limit` of them, and never over 200, after the first `skip`.
    pub async fn query_promotions(
        &self,
        caller: &Caller,
        query: PromotionQuery,
        skip: u32,
        limit: u16,
    ) -> Result<Vec<Promotion>> {
        let read = self.read_found(caller, query, move |session, merchant, query, owners, now| {
            let ids = session.query_promotions(
                merchant,
                &query,
                owners,
                now,
                (skip, limit.min(MAX_FOUND)),
            )?;
            Ok(session.readable_promotions(merchant, &ids)?.0)
        });
        read.await
    }

    /// The ids of the first `limit` that a query finds.
    pub async fn query_promotion_ids(
        &self,
        caller: &Caller,
        query: PromotionQuery,
        limit: u16,
    ) -> Result<Vec<PromotionId>> {
        let read = self.read_found(caller, query, move |session, merchant, query, owners, now| {
            Ok(session.query_promotions(merchant, &query, owners, now, (0, limit))?)
        });
        read.await
    }

    /// How many a query would find with each status in the place of its own.
    pub async fn count_queried_promotions(
        &self,
        caller: &Caller,
        query: PromotionQuery,
    ) -> Result<Vec<(Status, u64)>> {
        let read = self.read_found(caller, query, |session, merchant, mut query, owners, now| {
            let count = |status: &Status| {
                query.search.status = Some(*status);
                Ok((*status, session.count_queried_promotions(merchant, &query, owners, now)?))
            };
            Status::ALL.iter().map(count).collect()
        });
        read.await
    }

    /// [`Self::query_promotions`] for a plain search.
    pub async fn search_promotions(
        &self,
        caller: &Caller,
        search: PromotionSearch,
        skip: u32,
        limit: u16,
    ) -> Result<Vec<Promotion>> {
        self.query_promotions(caller, search.into(), skip, limit).await
    }

    #[deprecated = "use count_queried_promotions"]
    pub async fn count_found_promotions(
        &self,
        caller: &Caller,
        search: PromotionSearch,
    ) -> Result<Vec<(Status, u64)>> {
        self.count_queried_promotions(caller, search.into()).await
    }

    /// `read` also gets the promotions that have the query's text as a code.
    async fn read_found<T: Send + 'static>(
        &self,
        caller: &Caller,
        query: PromotionQuery,
        read: impl FnOnce(
            &mut Session<'_>,
            &MerchantId,
            PromotionQuery,
            &[PromotionId],
            Timestamp,
        ) -> Result<T>
        + Send
        + 'static,
    ) -> Result<T> {
        let (merchant, now) = (caller.require(Permission::PromotionList)?, self.now());
        check_text(&query.search.text)?;
        let may_view = caller.may(Permission::PromotionView);
        let read = self.office(&merchant).snapshot(move |session| {
            let owners = code_owners(session, &merchant, &query.search.text, may_view)?;
            read(session, &merchant, query, &owners, now)
        });
        read.await
    }

    /// The name of each of a history's actors that is one of the merchant's keys, and has a name.
    pub async fn key_names(
        &self,
        caller: &Caller,
        actors: BTreeSet<String>,
    ) -> Result<HashMap<String, String>> {
        let merchant =
            caller.require_any(&[Permission::PromotionView, Permission::RedemptionView])?;
        let read = self.office(&merchant).query(move |session| {
            let mut names = HashMap::new();
            for actor in actors {
                let Some(id) = actor.strip_prefix("key:") else { continue };
                let key = session.key(id)?.filter(|key| key.merchants.contains(&merchant));
                names.extend(key.filter(|key| !key.name.is_empty()).map(|key| (actor, key.name)));
            }
            Ok(names)
        });
        read.await
    }
}
