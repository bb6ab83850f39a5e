//! An offer's images, in order.

use std::collections::HashSet;

use crate::{Faults, uuid_id};

uuid_id!(ImageId);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image {
    pub id: ImageId,
    /// As it was uploaded: text, and never a path.
    pub file_name: String,
    pub content_type: String,
    pub file_size: u32,
    pub is_primary: bool,
}

impl Image {
    pub const MAX_BYTES: usize = 10 * 1024 * 1024;
}

/// Unless it is empty, exactly one of its images is primary.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Gallery(Vec<Image>);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum GalleryRefusal {
    #[error(transparent)]
    Invalid(#[from] Faults),
    #[error("there is no such image")]
    NoSuchImage,
    #[error("the offer is at its limit of {} images; delete one first", Gallery::MAX_IMAGES)]
    Full,
}

impl Gallery {
    pub const MAX_IMAGES: usize = 12;

    /// Takes back images that were stored from a gallery.
    pub fn from_stored(images: Vec<Image>) -> Self {
        Self(images)
    }

    pub fn images(&self) -> &[Image] {
        &self.0
    }

    pub fn primary(&self) -> Option<&Image> {
        self.0.iter().find(|image| image.is_primary)
    }

    /// The image's place in the order.
    pub fn position(&self, id: ImageId) -> Result<usize, GalleryRefusal> {
        self.0.iter().position(|image| image.id == id).ok_or(GalleryRefusal::NoSuchImage)
    }

    pub fn check_room(&self) -> Result<(), GalleryRefusal> {
        if self.0.len() < Self::MAX_IMAGES { Ok(()) } else { Err(GalleryRefusal::Full) }
    }

    /// At the end. The first image is primary.
    pub fn add(&mut self, image: Image) -> Result<(), GalleryRefusal> {
        self.check_room()?;
        self.0.push(Image { is_primary: self.0.is_empty(), ..image });
        Ok(())
    }

    /// If it was primary, the one after it takes over, or else the first.
    pub fn remove(&mut self, id: ImageId) -> Result<(), GalleryRefusal> {
        let at = self.position(id)?;
        let was_primary = self.0.remove(at).is_primary;
        match self.0.get(at).or(self.0.first()) {
            Some(next) if was_primary => self.set_primary(next.id),
            _ => Ok(()),
        }
    }

    pub fn set_primary(&mut self, id: ImageId) -> Result<(), GalleryRefusal> {
        self.position(id)?;
        self.0.iter_mut().for_each(|image| image.is_primary = image.id == id);
        Ok(())
    }

    pub fn reorder(&mut self, ids: &[ImageId]) -> Result<(), GalleryRefusal> {
        let (mut faults, mut seen) = (Faults::default(), HashSet::new());
        for (index, id) in ids.iter().enumerate() {
            if self.position(*id).is_err() {
                faults.add(format_args!("image_ids[{index}]"), "is not an image of this offer");
            } else if !seen.insert(id) {
                faults.add(format_args!("image_ids[{index}]"), "is repeated");
            }
        }
        if let Some(missed) = self.0.iter().find(|image| !seen.contains(&image.id)) {
            faults.add(
                "image_ids",
                format_args!("must name every image once, and misses {}", missed.id),
            );
        }
        faults.or(())?;
        self.0.sort_by_key(|image| ids.iter().position(|id| *id == image.id));
        Ok(())
    }
}
