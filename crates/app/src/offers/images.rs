//! An offer's images.
//!
//! A file and its row cannot share a transaction. So a file is listed as loose before it is put,
//! and again as its row is deleted. Wherever a server dies, the sweep finds what it left.

use bytes::Bytes;
use futures_util::stream::BoxStream;
use haggle_domain::offer::{Gallery, Image, ImageId, Offer, OfferId};
use haggle_domain::{Faults, MerchantId};
use haggle_store::Session;
use jiff::SignedDuration;
use uuid::Uuid;

use super::{NO_SUCH_OFFER, image_type};
use crate::{App, Caller, Error, ImageStore, Permission, Result};

/// Far longer than any upload may take.
const UPLOAD_GRACE: SignedDuration = SignedDuration::from_hours(1);

pub struct Download {
    pub offer: Offer,
    /// The image's place in the offer's gallery.
    pub position: usize,
    pub content: ImageContent,
}

pub enum ImageContent {
    Bytes(BoxStream<'static, Result<Bytes>>),
    SignedUrl(String),
}

impl App {
    /// Gives the offer, with the new image last.
    pub async fn upload_image(
        &self,
        caller: &Caller,
        id: OfferId,
        file_name: &str,
        bytes: Bytes,
    ) -> Result<Offer> {
        let merchant = caller.require(Permission::OfferUpdate)?;
        let file_size = u32::try_from(bytes.len()).ok().filter(|_| bytes.len() <= Image::MAX_BYTES);
        let file_size = file_size.ok_or(Error::TooLarge("the image", Image::MAX_BYTES))?;
        self.find_offer(merchant.clone(), id).await?.gallery.check_room()?;
        let content_type =
            image_type::content_type(&bytes).map_err(|cause| Faults::one("file", cause))?;
        let image = Image {
            id: ImageId(Uuid::now_v7()),
            file_name: file_name.chars().filter(|c| *c != '\0').take(255).collect(),
            content_type: content_type.into(),
            file_size,
            is_primary: false,
        };

        let (image_id, owner, sweep_after) =
            (image.id, merchant.clone(), self.now() + UPLOAD_GRACE);
        self.office(&merchant)
            .write(move |session| Ok(session.add_loose_file(&owner, image_id, sweep_after)?))
            .await?;
        if let Err(error) = self.images()?.put(&merchant, image_id, content_type, bytes).await {
            self.try_to_delete_file(&merchant, image_id).await;
            return Err(error);
        }
        let added = self.change_gallery(merchant.clone(), id, move |session, merchant, gallery| {
            gallery.add(image.clone())?;
            let claimed = session.remove_loose_file(merchant, image_id)?;
            if claimed {
                Ok(())
            } else {
                Err(Error::Unavailable("the upload was swept before it was stored".into()))
            }
        });
        let added = added.await;
        // When the database was lost the row may yet have landed, so that case is left to the sweep.
        if added.as_ref().is_err_and(|error| !matches!(error, Error::Unavailable(_))) {
            self.try_to_delete_file(&merchant, image_id).await;
        }
        added
    }

    /// Gives a signed URL only if the server is set to, and the caller can follow one.
    pub async fn download_image(
        &self,
        caller: &Caller,
        id: OfferId,
        image: ImageId,
        may_redirect: bool,
    ) -> Result<Download> {
        let merchant = caller.require(Permission::OfferView)?;
        let offer = self.find_offer(merchant.clone(), id).await?;
        let position = offer.gallery.position(image)?;
        let url =
            if may_redirect { self.images()?.signed_url(&merchant, image).await? } else { None };
        let content = match url {
            Some(url) => ImageContent::SignedUrl(url),
            None => ImageContent::Bytes(self.images()?.get(&merchant, image).await?),
        };
        Ok(Download { offer, position, content })
    }

    pub async fn delete_image(&self, caller: &Caller, id: OfferId, image: ImageId) -> Result<()> {
        let (merchant, now) = (caller.require(Permission::OfferUpdate)?, self.now());
        let delete =
            self.change_gallery(merchant.clone(), id, move |session, merchant, gallery| {
                gallery.remove(image)?;
                Ok(session.add_loose_file(merchant, image, now)?)
            });
        delete.await?;
        self.try_to_delete_file(&merchant, image).await;
        Ok(())
    }

    pub async fn set_primary_image(
        &self,
        caller: &Caller,
        id: OfferId,
        image: ImageId,
    ) -> Result<Offer> {
        let merchant = caller.require(Permission::OfferUpdate)?;
        self.change_gallery(merchant, id, move |_, _, gallery| Ok(gallery.set_primary(image)?))
            .await
    }

    pub async fn reorder_images(
        &self,
        caller: &Caller,
        id: OfferId,
        images: Vec<ImageId>,
    ) -> Result<Offer> {
        let merchant = caller.require(Permission::OfferUpdate)?;
        self.change_gallery(merchant, id, move |_, _, gallery| Ok(gallery.reorder(&images)?)).await
    }

    /// Deletes the files that no image has, and counts them.
    pub async fn sweep_files(&self) -> Result<usize> {
        let now = self.now();
        let due =
            self.0.background.clone().query(move |session| Ok(session.loose_files(now)?)).await?;
        for (merchant, id) in &due {
            self.delete_file(merchant.clone(), *id).await?;
        }
        Ok(due.len())
    }

    pub(super) async fn try_to_delete_file(&self, merchant: &MerchantId, id: ImageId) {
        if let Err(error) = self.delete_file(merchant.clone(), id).await {
            error.log();
        }
    }

    async fn delete_file(&self, merchant: MerchantId, id: ImageId) -> Result<()> {
        self.images()?.delete(&merchant, id).await?;
        self.office(&merchant)
            .write(move |session| Ok(session.remove_loose_file(&merchant, id).map(drop)?))
            .await
    }

    fn images(&self) -> Result<&ImageStore> {
        self.0.images.as_ref().ok_or_else(|| Error::Unavailable("no image store is set".into()))
    }

    /// Changes take turns on the offer's row, which is what keeps it to twelve images and one primary.
    async fn change_gallery(
        &self,
        merchant: MerchantId,
        id: OfferId,
        change: impl Fn(&mut Session<'_>, &MerchantId, &mut Gallery) -> Result<()> + Send + 'static,
    ) -> Result<Offer> {
        let app = self.clone();
        let write = self.office(&merchant).write(move |session| {
            let before = session.lock_offer(&merchant, id)?.ok_or(NO_SUCH_OFFER)?;
            let mut after = Offer { updated_at: app.now(), ..before.clone() };
            change(session, &merchant, &mut after.gallery)?;
            session.save_offer(&merchant, Some(&before), &after)?;
            Ok(after)
        });
        write.await
    }
}
