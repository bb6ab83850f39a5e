//! Managing offers.

mod agents;
mod expiry;
mod image_store;
mod image_type;
mod images;

pub use agents::OfferKey;
use haggle_domain::offer::{Details, Offer, OfferId};
use haggle_domain::text::check_prose;
use haggle_domain::{MerchantId, Unchecked};
use haggle_store::{OfferFilter, Session};
pub use image_store::{Bucket, ImageStore};
pub use images::{Download, ImageContent};
use uuid::Uuid;

use crate::paging::{Cursor, Pager};
use crate::{App, Caller, Error, ListItem, Page, PageRequest, Permission, Result};

const NO_SUCH_OFFER: Error = Error::NotFound("offer");

#[derive(Clone, Debug, Default)]
pub struct OfferUpdate {
    /// Empty: whatever the offer has.
    pub etag: String,
    pub values: Unchecked<Details>,
    /// The fields to take from `values`.
    pub mask: Vec<String>,
}

fn check_promotion(
    session: &mut Session<'_>,
    merchant: &MerchantId,
    details: &mut Unchecked<Details>,
) -> Result<()> {
    if let Some(id) = details.value.promotion_id
        && session.promotion(merchant, id)?.is_none()
    {
        details.faults.add("promotion_id", "is not one of this merchant's promotions");
    }
    Ok(())
}

impl App {
    pub async fn create_offer(
        &self,
        caller: &Caller,
        details: Unchecked<Details>,
    ) -> Result<Offer> {
        let (merchant, actor, now) =
            (caller.require(Permission::OfferCreate)?, caller.actor().to_owned(), self.now());
        let create = self.office(&merchant).write(move |session| {
            let mut details = details.clone();
            check_promotion(session, &merchant, &mut details)?;
            let offer = Offer::new(OfferId(Uuid::now_v7()), details, &actor, now)?;
            session.save_offer(&merchant, None, &offer)?;
            Ok(offer)
        });
        create.await
    }

    pub async fn get_offer(&self, caller: &Caller, id: OfferId) -> Result<Offer> {
        self.find_offer(caller.require(Permission::OfferView)?, id).await
    }

    async fn find_offer(&self, merchant: MerchantId, id: OfferId) -> Result<Offer> {
        self.office(&merchant)
            .snapshot(move |session| session.offer(&merchant, id)?.ok_or(NO_SUCH_OFFER))
            .await
    }

    /// Most recently updated first.
    pub async fn list_offers(
        &self,
        caller: &Caller,
        filter: Unchecked<OfferFilter>,
        page: &PageRequest,
    ) -> Result<Page<Offer>> {
        let (merchant, now) = (caller.require(Permission::OfferList)?, self.now());
        let Unchecked { value: filter, mut faults } = filter;
        faults.check("tag", check_prose(filter.tag.as_deref().unwrap_or_default(), 256));
        faults.or(())?;
        let pager = Pager::new(page, (&merchant, &filter))?;
        let bytes_of = self.bytes_of();
        let (after, limit) = (pager.after_time()?, pager.limit());
        let list = self.office(&merchant).snapshot(move |session| {
            Ok(session.list_offers(&merchant, &filter, now, after, limit)?)
        });
        let cursor = |last: &Offer| Cursor::at(last.updated_at, last.id);
        pager.fill(
            &list.await?,
            cursor,
            |item| bytes_of(ListItem::Offer(item)),
            |offers| Ok(offers.iter().cloned().map(Some).collect()),
        )
    }

    pub async fn update_offer(
        &self,
        caller: &Caller,
        id: OfferId,
        update: OfferUpdate,
    ) -> Result<Offer> {
        let (merchant, app) = (caller.require(Permission::OfferUpdate)?, self.clone());
        let write = self.office(&merchant).write(move |session| {
            let (before, mut values) =
                (session.lock_offer(&merchant, id)?.ok_or(NO_SUCH_OFFER)?, update.values.clone());
            if !update.etag.is_empty() && update.etag != before.etag() {
                return Err(Error::StaleEtag);
            }
            // An offer stays editable after its promotion is deleted.
            if values.value.promotion_id != before.details.promotion_id {
                check_promotion(session, &merchant, &mut values)?;
            }
            let after = before.edited(values, &update.mask, app.now())?;
            session.save_offer(&merchant, Some(&before), &after)?;
            Ok(after)
        });
        write.await
    }

    pub async fn delete_offer(&self, caller: &Caller, id: OfferId) -> Result<()> {
        let (merchant, now) = (caller.require(Permission::OfferDelete)?, self.now());
        let owner = merchant.clone();
        let delete = self.office(&merchant).write(move |session| {
            let offer = session.lock_offer(&owner, id)?.ok_or(NO_SUCH_OFFER)?;
            for image in offer.gallery.images() {
                session.add_loose_file(&owner, image.id, now)?;
            }
            session.delete_offer(&owner, id)?;
            session.announce_deleted_offer(&owner, &offer, now)?;
            Ok(offer)
        });
        for image in delete.await?.gallery.images() {
            self.try_to_delete_file(&merchant, image.id).await;
        }
        Ok(())
    }
}
