use diesel::prelude::*;
use haggle_domain::offer::{Details, Gallery, Offer, OfferId};
use haggle_domain::{MerchantId, PromotionId};

use crate::Error;
use crate::columns::{
    Id, Instant, from_bigint, from_json, from_name, from_text, to_bigint, to_json,
};
use crate::schema::offers;

#[derive(Queryable, Selectable, Insertable, AsChangeset)]
#[diesel(table_name = offers, primary_key(merchant_id, id))]
#[diesel(treat_none_as_default_value = false, treat_none_as_null = true)]
pub(super) struct OfferRow {
    merchant_id: String,
    pub id: Id,
    version: i64,
    name: String,
    description: String,
    offer_type: String,
    value: String,
    promo_code: String,
    valid_from: Option<String>,
    valid_until: Option<String>,
    eligibility_notes: String,
    status: String,
    target_tags: String,
    terms_conditions: String,
    promotion_id: Option<Id>,
    created_by: String,
    created_at: Instant,
    updated_at: Instant,
}

impl OfferRow {
    pub(super) fn new(merchant: &MerchantId, offer: &Offer) -> Result<Self, Error> {
        let details = offer.details.clone();
        Ok(Self {
            merchant_id: merchant.to_string(),
            id: Id(offer.id.0),
            version: to_bigint(offer.version),
            name: details.name,
            description: details.description,
            offer_type: details.offer_type.to_string(),
            value: details.value,
            promo_code: details.promo_code,
            valid_from: details.valid_from.map(|day| day.to_string()),
            valid_until: details.valid_until.map(|day| day.to_string()),
            eligibility_notes: details.eligibility_notes,
            status: details.status.to_string(),
            target_tags: to_json(&details.target_tags)?,
            terms_conditions: details.terms_conditions,
            promotion_id: details.promotion_id.map(|id| Id(id.0)),
            created_by: offer.created_by.clone(),
            created_at: Instant(offer.created_at),
            updated_at: Instant(offer.updated_at),
        })
    }

    pub(super) fn into_offer(self, gallery: Gallery) -> Result<Offer, Error> {
        let details = Details {
            name: self.name,
            description: self.description,
            offer_type: from_name(&self.offer_type)?,
            value: self.value,
            promo_code: self.promo_code,
            valid_from: self.valid_from.as_deref().map(from_text).transpose()?,
            valid_until: self.valid_until.as_deref().map(from_text).transpose()?,
            eligibility_notes: self.eligibility_notes,
            status: from_name(&self.status)?,
            target_tags: from_json(&self.target_tags)?,
            terms_conditions: self.terms_conditions,
            promotion_id: self.promotion_id.map(|id| PromotionId(id.0)),
        };
        Ok(Offer {
            id: OfferId(self.id.0),
            details,
            gallery,
            version: from_bigint(self.version),
            created_by: self.created_by,
            created_at: self.created_at.0,
            updated_at: self.updated_at.0,
        })
    }
}
