//! Offers and their images.

use haggle_domain::offer::{Details, Offer};
use haggle_domain::time::parse_date;
use haggle_domain::{Faults, Named, Unchecked};
use haggle_proto as pb;

use super::{non_empty, read_enum, write_count, write_enum, write_text, write_time};

pub fn read(offer: pb::Offer, mut faults: Faults) -> Unchecked<Details> {
    let mut day =
        |field, text| non_empty(text).and_then(|text| faults.check(field, parse_date(&text)));
    let value = Details {
        valid_from: day("valid_from", offer.valid_from),
        valid_until: day("valid_until", offer.valid_until),
        name: offer.name,
        description: offer.description,
        offer_type: read_enum::<pb::offer::Type, _>(&mut faults, "offer_type", offer.offer_type)
            .unwrap_or_default(),
        value: offer.value,
        promo_code: offer.promo_code,
        eligibility_notes: offer.eligibility_notes,
        status: read_enum::<pb::offer::Status, _>(&mut faults, "status", offer.status)
            .unwrap_or_default(),
        target_tags: offer.target_tags,
        terms_conditions: offer.terms_conditions,
        promotion_id: faults.optional("promotion_id", &offer.promotion_id),
    };
    Unchecked { value, faults }
}

pub fn write(offer: &Offer) -> pb::Offer {
    let details = offer.details.clone();
    let images = (0..).zip(offer.gallery.images()).map(|(sort_order, image)| pb::Image {
        id: image.id.to_string(),
        offer_id: offer.id.to_string(),
        url: format!("/api/offers/{}/images/{}/serve", offer.id, image.id),
        file_name: image.file_name.clone(),
        content_type: image.content_type.clone(),
        file_size: write_count(image.file_size),
        is_primary: image.is_primary,
        sort_order,
    });
    pb::Offer {
        id: offer.id.to_string(),
        name: details.name,
        description: details.description,
        offer_type: write_enum::<pb::offer::Type>(details.offer_type.name()),
        value: details.value,
        promo_code: details.promo_code,
        valid_from: write_text(details.valid_from),
        valid_until: write_text(details.valid_until),
        eligibility_notes: details.eligibility_notes,
        status: write_enum::<pb::offer::Status>(details.status.name()),
        target_tags: details.target_tags,
        terms_conditions: details.terms_conditions,
        promotion_id: write_text(details.promotion_id),
        created_by: offer.created_by.clone(),
        created_at: Some(write_time(offer.created_at)),
        updated_at: Some(write_time(offer.updated_at)),
        images: images.collect(),
        etag: offer.etag(),
    }
}
