//! Reading promotions and their history.

use haggle_domain::promotion::{HistoryEntry, Promotion, Status};
use haggle_domain::text::check_prose;
use haggle_domain::{Faults, MerchantId, Named, PromotionId, Unchecked};
use haggle_store::{MetadataFilter, PromotionFilter, Session, Unreadable};

use crate::paging::{Cursor, Pager};
use crate::{App, Caller, Error, ListItem, Page, PageRequest, Permission, Result};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    /// Changes with every write to the merchant's promotions.
    pub etag: String,
    /// All that are not deleted, by ascending id. None if the caller has them already.
    pub promotions: Option<Vec<Promotion>>,
}

pub(crate) fn find(
    session: &mut Session<'_>,
    merchant: &MerchantId,
    id: PromotionId,
) -> Result<Promotion> {
    session.promotion(merchant, id)?.ok_or(Error::NotFound("promotion"))
}

fn checked(filter: Unchecked<PromotionFilter>) -> Result<PromotionFilter, Faults> {
    let Unchecked { value: filter, mut faults } = filter;
    faults.check("query", check_prose(&filter.words, 200));
    faults
        .check("location_id", check_prose(filter.location_id.as_deref().unwrap_or_default(), 256));
    faults.or(filter)
}

impl App {
    pub async fn get_promotion(&self, caller: &Caller, id: PromotionId) -> Result<Promotion> {
        let merchant = caller.require(Permission::PromotionView)?;
        self.office(&merchant).snapshot(move |session| find(session, &merchant, id)).await
    }

    /// Those of them that exist.
    pub async fn get_promotions(
        &self,
        caller: &Caller,
        ids: Vec<PromotionId>,
    ) -> Result<Vec<Promotion>> {
        let merchant = caller.require(Permission::PromotionView)?;
        self.office(&merchant)
            .snapshot(move |session| Ok(session.promotions(&merchant, &ids)?))
            .await
    }

    /// Newest first, of those that have all of this metadata.
    pub async fn list_promotions_with(
        &self,
        caller: &Caller,
        filter: Unchecked<PromotionFilter>,
        metadata: Vec<MetadataFilter>,
        page: &PageRequest,
    ) -> Result<Page<Promotion>> {
        let (merchant, now) = (caller.require(Permission::PromotionList)?, self.now());
        let filter = checked(filter)?;
        let pager = match &metadata[..] {
            [] => Pager::new(page, (&merchant, &filter))?,
            metadata => Pager::new(page, (&merchant, &filter, metadata))?,
        };
        let bytes_of = self.bytes_of();
        let (after, limit) = (pager.after_time()?, pager.limit());
        let list = self.office(&merchant).snapshot(move |session| {
            let keys =
                session.promotion_keys_with(&merchant, (&filter, &metadata), now, after, limit)?;
            pager.fill(
                &keys,
                |(created_at, id)| Cursor::at(*created_at, id),
                |item| bytes_of(ListItem::Promotion(item)),
                |keys| {
                    each_promotion(
                        session,
                        &merchant,
                        &keys.iter().map(|key| key.1).collect::<Vec<_>>(),
                    )
                },
            )
        });
        list.await
    }

    /// How many promotions with these words in their name have each status.
    pub async fn count_promotions(
        &self,
        caller: &Caller,
        words: &str,
    ) -> Result<Vec<(Status, u64)>> {
        let (merchant, now) = (caller.require(Permission::PromotionList)?, self.now());
        let mut filter =
            checked(PromotionFilter { words: words.into(), ..Default::default() }.into())?;
        let count = self.office(&merchant).snapshot(move |session| {
            let count = |status: &Status| {
                filter.status = Some(*status);
                Ok((*status, session.count_promotions(&merchant, &filter, now)?))
            };
            Status::ALL.iter().map(count).collect()
        });
        count.await
    }

    /// Deleted ones count too.
    pub async fn has_ever_had_promotions(&self, caller: &Caller) -> Result<bool> {
        let merchant = caller.require(Permission::PromotionList)?;
        self.office(&merchant).query(move |session| Ok(session.revision(&merchant)? > 0)).await
    }

    /// The promotions are not read if `etag` is still the latest.
    pub async fn export_unless(&self, caller: &Caller, etag: String) -> Result<Export> {
        caller.require(Permission::PromotionList)?;
        let merchant = caller.require(Permission::PromotionView)?;
        let read = self.office(&merchant).patient().snapshot(move |session| {
            let latest = session.revision(&merchant)?.to_string();
            if latest == etag {
                return Ok(Export { etag: latest, promotions: None });
            }
            let (all, unreadable) = every_promotion(session, &merchant)?;
            // A file that lacked one without a word would pass for a backup.
            let mut faults = Faults::default();
            unreadable.iter().for_each(|row| {
                faults.add(row.id, format_args!("this release cannot read it: {}", row.cause))
            });
            Ok(Export { etag: latest, promotions: Some(faults.or(all)?) })
        });
        read.await
    }

    /// With today's usage. A deleted promotion keeps its versions.
    pub async fn get_promotion_version(
        &self,
        caller: &Caller,
        id: PromotionId,
        number: u64,
    ) -> Result<Promotion> {
        let merchant = caller.require(Permission::PromotionView)?;
        let read = self.office(&merchant).snapshot(move |session| {
            session
                .promotion_version(&merchant, id, number)?
                .ok_or(Error::NotFound("version of a promotion"))
        });
        read.await
    }

    /// Which version each of these is, in order.
    pub async fn version_numbers(
        &self,
        caller: &Caller,
        promotions: &[Promotion],
    ) -> Result<Vec<u64>> {
        let merchant = caller.require_any(&Permission::READING_PROMOTIONS)?;
        let states: Vec<_> = promotions.iter().map(|it| (it.id, it.revision)).collect();
        self.office(&merchant)
            .query(move |session| Ok(session.version_numbers(&merchant, &states)?))
            .await
    }

    /// Newest first, each with the version that it left. A deleted promotion keeps its history.
    pub async fn history_with_versions(
        &self,
        caller: &Caller,
        id: PromotionId,
        page: &PageRequest,
    ) -> Result<Page<(HistoryEntry, u64)>> {
        let merchant = caller.require(Permission::PromotionView)?;
        let pager = Pager::new(page, ("history", &merchant, id))?;
        let bytes_of = self.bytes_of();
        let (before, limit) = (pager.after(|cursor| cursor.text.parse().ok())?, pager.limit());
        let entries = self.office(&merchant).query(move |session| {
            if session.taken_ids(&merchant, &[id])?.is_empty() {
                return Err(Error::NotFound("promotion"));
            }
            let revisions = session.history_keys(&merchant, id, before, limit)?;
            pager.fill(
                &revisions,
                |revision| Cursor::of(revision),
                |(entry, _)| bytes_of(ListItem::History(entry)),
                |some| {
                    let count = some.len().try_into().unwrap_or(u16::MAX);
                    let entries =
                        session.history_with_versions(&merchant, id, Some(some[0] + 1), count)?;
                    Ok(entries
                        .into_iter()
                        .map(|(_, entry, version)| Some((entry, version)))
                        .collect())
                },
            )
        });
        entries.await
    }
}

/// By ascending id, and beside them those that this release cannot read.
pub(crate) fn every_promotion(
    session: &mut Session<'_>,
    merchant: &MerchantId,
) -> Result<(Vec<Promotion>, Vec<Unreadable>)> {
    let mut all = Vec::new();
    let unreadable =
        session.readable_revised_since(merchant, 0, |page| all.extend(page.promotions))?;
    all.sort_by_key(|promotion| promotion.id);
    Ok((all, unreadable))
}

/// One for each id, for a page: None if it is gone or cannot be read.
pub(crate) fn each_promotion(
    session: &mut Session<'_>,
    merchant: &MerchantId,
    ids: &[PromotionId],
) -> Result<Vec<Option<Promotion>>> {
    let mut found = session.readable_promotions(merchant, ids)?.0.into_iter().peekable();
    Ok(ids.iter().map(|id| found.next_if(|promotion| promotion.id == *id)).collect())
}
