//! The rows of images, and the list of files that have none.

use diesel::prelude::*;
use haggle_domain::MerchantId;
use haggle_domain::offer::{Gallery, Image, ImageId, Offer};
use jiff::Timestamp;

use super::row::OfferRow;
use crate::columns::{Id, Instant};
use crate::connection::insert_all;
use crate::schema::{loose_files, offer_images};
use crate::{Error, Session};

#[derive(Queryable, Selectable, Insertable)]
#[diesel(table_name = offer_images, treat_none_as_default_value = false)]
struct ImageRow {
    merchant_id: String,
    offer_id: Id,
    id: Id,
    file_name: String,
    content_type: String,
    file_size: i32,
    is_primary: bool,
    sort_order: i32,
}

impl Session<'_> {
    pub(super) fn with_galleries(
        &mut self,
        merchant: &MerchantId,
        offers: Vec<OfferRow>,
    ) -> Result<Vec<Offer>, Error> {
        let mut rows = offer_images::table
            .filter(offer_images::merchant_id.eq(merchant.as_str()))
            .filter(offer_images::offer_id.eq_any(offers.iter().map(|offer| offer.id)))
            .order(offer_images::sort_order)
            .select(ImageRow::as_select())
            .load(self.conn)?;
        let assemble = |offer: OfferRow| {
            let images = rows.extract_if(.., |row| row.offer_id == offer.id).map(|row| Image {
                id: ImageId(row.id.0),
                file_name: row.file_name,
                content_type: row.content_type,
                file_size: row.file_size.unsigned_abs(),
                is_primary: row.is_primary,
            });
            let gallery = Gallery::from_stored(images.collect());
            offer.into_offer(gallery)
        };
        offers.into_iter().map(assemble).collect()
    }

    /// Rewrites all twelve rows at most, which no unique index can trip over halfway.
    pub(super) fn save_gallery(
        &mut self,
        merchant: &MerchantId,
        offer: &Offer,
    ) -> Result<(), Error> {
        let of_offer = offer_images::merchant_id
            .eq(merchant.as_str())
            .and(offer_images::offer_id.eq(Id(offer.id.0)));
        diesel::delete(offer_images::table.filter(of_offer)).execute(self.conn)?;
        let rows = (0..).zip(offer.gallery.images()).map(|(sort_order, image)| ImageRow {
            merchant_id: merchant.to_string(),
            offer_id: Id(offer.id.0),
            id: Id(image.id.0),
            file_name: image.file_name.clone(),
            content_type: image.content_type.clone(),
            file_size: image.file_size.try_into().unwrap_or(i32::MAX),
            is_primary: image.is_primary,
            sort_order,
        });
        insert_all!(self.conn, offer_images::table, rows.collect::<Vec<_>>());
        Ok(())
    }

    /// Notes a file that is to be deleted, unless an image claims it first.
    pub fn add_loose_file(
        &mut self,
        merchant: &MerchantId,
        id: ImageId,
        sweep_after: Timestamp,
    ) -> Result<(), Error> {
        let row = (
            loose_files::merchant_id.eq(merchant.as_str()),
            loose_files::image_id.eq(Id(id.0)),
            loose_files::sweep_after.eq(Instant(sweep_after)),
        );
        diesel::insert_into(loose_files::table).values(row).execute(self.conn)?;
        Ok(())
    }

    /// False if it was not on the list.
    pub fn remove_loose_file(&mut self, merchant: &MerchantId, id: ImageId) -> Result<bool, Error> {
        Ok(diesel::delete(loose_files::table.find((merchant.as_str(), Id(id.0))))
            .execute(self.conn)?
            == 1)
    }

    /// Some of every merchant's files that are due to be swept.
    pub fn loose_files(&mut self, now: Timestamp) -> Result<Vec<(MerchantId, ImageId)>, Error> {
        let due = loose_files::table.filter(loose_files::sweep_after.le(Instant(now))).limit(1000);
        let rows = due
            .select((loose_files::merchant_id, loose_files::image_id))
            .load::<(String, Id)>(self.conn)?;
        Ok(rows
            .iter()
            .map(|(merchant, id)| (MerchantId::from_stored(merchant), ImageId(id.0)))
            .collect())
    }
}
