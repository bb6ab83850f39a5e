//! The events of promotions and offers. Each is posted by the write that holds its subject's lock.

use std::collections::BTreeMap;

use haggle_domain::event::EventType;
use haggle_domain::offer::{Offer, OfferStatus};
use haggle_domain::promotion::Promotion;
use haggle_domain::{MerchantId, Named};
use jiff::Timestamp;
use serde_json::json;
use uuid::Uuid;

use crate::columns::Id;
use crate::statement::{Value, insert_rows, values};
use crate::{Error, Session};

/// Events on their way to the outbox, in order.
#[derive(Default)]
pub(crate) struct Posts<'a>(Vec<Vec<Value<'a>>>);

impl<'a> Posts<'a> {
    pub(super) fn add(
        &mut self,
        merchant: &'a MerchantId,
        kind: EventType,
        at: Timestamp,
        data: &serde_json::Value,
    ) {
        self.0.push(values![merchant, Id(Uuid::now_v7()), kind.name(), at, data.to_string()]);
    }

    pub(super) fn add_promotion(
        &mut self,
        merchant: &'a MerchantId,
        kind: EventType,
        promotion: &Promotion,
        at: Timestamp,
    ) {
        let name: BTreeMap<_, _> = promotion.definition.name.iter().collect();
        let (status, etag) = (promotion.status(at).name(), promotion.etag());
        self.add(
            merchant,
            kind,
            at,
            &json!({"id": promotion.id.0, "name": name, "status": status, "etag": etag}),
        );
    }

    pub(crate) fn add_offer(
        &mut self,
        merchant: &'a MerchantId,
        kind: EventType,
        (id, status): (Uuid, OfferStatus),
        at: Timestamp,
    ) {
        self.add(merchant, kind, at, &json!({"id": id, "status": status.name()}));
    }

    pub(crate) fn send(self, session: &mut Session<'_>) -> Result<(), Error> {
        const HEAD: &str =
            "INSERT INTO outbox (merchant_id, event_id, event_type, happened_at, data)";
        Ok(insert_rows(session.conn, HEAD, &self.0, "")?)
    }
}

impl Session<'_> {
    pub(crate) fn announce_offer(
        &mut self,
        merchant: &MerchantId,
        before: Option<&Offer>,
        after: &Offer,
    ) -> Result<(), Error> {
        if before.is_some_and(|before| {
            before.details == after.details && before.gallery == after.gallery
        }) {
            return Ok(());
        }
        let (mut posts, offer) = (Posts::default(), (after.id.0, after.details.status));
        let kind = before.map_or(EventType::OfferCreated, |_| EventType::OfferUpdated);
        posts.add_offer(merchant, kind, offer, after.updated_at);
        posts.send(self)
    }

    /// Goes with [`Self::delete_offer`].
    pub fn announce_deleted_offer(
        &mut self,
        merchant: &MerchantId,
        offer: &Offer,
        now: Timestamp,
    ) -> Result<(), Error> {
        let mut posts = Posts::default();
        posts.add_offer(merchant, EventType::OfferDeleted, (offer.id.0, offer.details.status), now);
        posts.send(self)
    }
}
