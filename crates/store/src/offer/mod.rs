//! Offers, with their tags and images. Each takes several queries, so call these in a transaction.

mod images;
mod row;

use diesel::dsl::{exists, not, sql};
use diesel::prelude::*;
use diesel::sql_types::Bool;
use haggle_domain::event::EventType;
use haggle_domain::offer::{DateWindow, Offer, OfferId, OfferStatus, OfferType, day_of};
use haggle_domain::text::fold;
use haggle_domain::{MerchantId, Named};
use jiff::{Timestamp, ToSpan};
use row::OfferRow;

use crate::columns::{Id, Instant};
use crate::connection::{insert_all, on_backend};
use crate::event::Posts;
use crate::schema::{offer_tags, offers};
use crate::{Error, Session};

/// Every part that is set must hold.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct OfferFilter {
    pub status: Option<OfferStatus>,
    pub offer_type: Option<OfferType>,
    pub tag: Option<String>,
    pub date_window: Option<DateWindow>,
    pub name: Option<String>,
    /// Unless it is empty: offers with one of these tags, or with none at all.
    pub contact_tags: Vec<String>,
}

#[derive(Insertable)]
#[diesel(table_name = offer_tags, treat_none_as_default_value = false)]
struct TagRow<'a> {
    merchant_id: &'a str,
    offer_id: Id,
    tag: String,
}

impl Session<'_> {
    pub fn offer(&mut self, merchant: &MerchantId, id: OfferId) -> Result<Option<Offer>, Error> {
        let rows = offers::table
            .find((merchant.as_str(), Id(id.0)))
            .select(OfferRow::as_select())
            .load(self.conn)?;
        Ok(self.with_galleries(merchant, rows)?.pop())
    }

    /// Like [`Self::offer`]. Other writers of it then wait until this transaction ends.
    pub fn lock_offer(
        &mut self,
        merchant: &MerchantId,
        id: OfferId,
    ) -> Result<Option<Offer>, Error> {
        let row = offers::table.find((merchant.as_str(), Id(id.0)));
        diesel::update(row).set(offers::version.eq(offers::version)).execute(self.conn)?;
        self.offer(merchant, id)
    }

    /// Most recently updated first, after the offer with this time and id.
    pub fn list_offers(
        &mut self,
        merchant: &MerchantId,
        filter: &OfferFilter,
        now: Timestamp,
        after: Option<(Timestamp, OfferId)>,
        limit: u16,
    ) -> Result<Vec<Offer>, Error> {
        use offers::{id, updated_at, valid_from, valid_until};
        let tags = || {
            offer_tags::table
                .filter(offer_tags::merchant_id.eq(offers::merchant_id))
                .filter(offer_tags::offer_id.eq(id))
        };
        let mut query =
            offers::table.filter(offers::merchant_id.eq(merchant.as_str())).into_boxed();
        if let Some(status) = filter.status {
            query = query.filter(offers::status.eq(status.name()));
        }
        if let Some(offer_type) = filter.offer_type {
            query = query.filter(offers::offer_type.eq(offer_type.name()));
        }
        if let Some(name) = &filter.name {
            query = query.filter(offers::name.eq(name));
        }
        if let Some(tag) = &filter.tag {
            query =
                query.filter(exists(tags().filter(offer_tags::tag.eq(fold(tag).into_string()))));
        }
        if !filter.contact_tags.is_empty() {
            let folded: Vec<_> =
                filter.contact_tags.iter().map(|tag| fold(tag).into_string()).collect();
            query = query.filter(
                exists(tags().filter(offer_tags::tag.eq_any(folded))).or(not(exists(tags()))),
            );
        }
        let today = day_of(now);
        if filter.date_window.is_some() {
            query = query.filter(valid_from.is_null().or(valid_from.le(today.to_string())));
            query = query.filter(valid_until.is_null().or(valid_until.ge(today.to_string())));
        }
        if filter.date_window == Some(DateWindow::ExpiringSoon) {
            query = query.filter(valid_until.le(today.saturating_add(7.days()).to_string()));
        }
        if let Some((time, last)) = after.map(|(time, last)| (Instant(time), Id(last.0))) {
            query = query.filter(updated_at.le(time)).filter(updated_at.lt(time).or(id.lt(last)));
        }
        let page = query.order((updated_at.desc(), id.desc())).limit(limit.into());
        let rows = page.select(OfferRow::as_select()).load(self.conn)?;
        self.with_galleries(merchant, rows)
    }

    /// Writes what differs from `before`, which is None for a new offer.
    pub fn save_offer(
        &mut self,
        merchant: &MerchantId,
        before: Option<&Offer>,
        after: &Offer,
    ) -> Result<(), Error> {
        let (row, id) = (OfferRow::new(merchant, after)?, Id(after.id.0));
        match before {
            Some(_) => diesel::update(offers::table.find((merchant.as_str(), id)))
                .set(&row)
                .execute(self.conn)?,
            None => diesel::insert_into(offers::table).values(&row).execute(self.conn)?,
        };
        let tags = &after.details.target_tags;
        if before.is_none_or(|before| before.details.target_tags != *tags) {
            let of_offer =
                offer_tags::merchant_id.eq(merchant.as_str()).and(offer_tags::offer_id.eq(id));
            diesel::delete(offer_tags::table.filter(of_offer)).execute(self.conn)?;
            let row = |tag: &String| TagRow {
                merchant_id: merchant.as_str(),
                offer_id: id,
                tag: fold(tag).into(),
            };
            insert_all!(self.conn, offer_tags::table, tags.iter().map(row).collect::<Vec<_>>());
        }
        if before.is_some_and(|before| before.gallery != after.gallery) {
            self.save_gallery(merchant, after)?;
        }
        self.announce_offer(merchant, before, after)
    }

    /// With its tags and its images' rows.
    pub fn delete_offer(&mut self, merchant: &MerchantId, id: OfferId) -> Result<(), Error> {
        diesel::delete(offers::table.find((merchant.as_str(), Id(id.0)))).execute(self.conn)?;
        Ok(())
    }

    /// Expires every merchant's active offers whose last day has passed, and counts them. It is one
    /// conditional statement, so servers that run it at once expire each offer once.
    pub fn expire_offers(&mut self, now: Timestamp) -> Result<usize, Error> {
        // A literal, because neither database uses a partial index for a bound value.
        let over =
            sql::<Bool>("status = 'ACTIVE'").and(offers::valid_until.lt(day_of(now).to_string()));
        let expired = (
            offers::status.eq(OfferStatus::Expired.name()),
            offers::version.eq(offers::version + 1),
            offers::updated_at.eq(Instant(now)),
        );
        let update = diesel::update(offers::table.filter(over))
            .set(expired)
            .returning((offers::merchant_id, offers::id));
        let rows: Vec<(String, Id)> = on_backend!(self.conn, conn => update.load(conn))?;
        let rows: Vec<_> =
            rows.iter().map(|(merchant, id)| (MerchantId::from_stored(merchant), id.0)).collect();
        let mut posts = Posts::default();
        for (merchant, id) in &rows {
            posts.add_offer(merchant, EventType::OfferExpired, (*id, OfferStatus::Expired), now);
        }
        posts.send(self)?;
        Ok(rows.len())
    }
}
