//! The offers that agents may talk about. They are read from the database every time, so that none
//! is promised after it, or its promotion, has stopped.

use haggle_domain::offer::{DateWindow, Details, Hidden, Offer, OfferId, OfferStatus, check_tags};
use haggle_domain::text::check_prose;
use haggle_domain::{Faults, MerchantId};
use haggle_store::{OfferFilter, Session};
use jiff::Timestamp;

use crate::{App, Caller, Error, Permission, Result};

/// As many as a conversation can use.
const MAX_SHOWN: usize = 5;
const PAGE: u16 = 50;
const READING_OFFERS: [Permission; 4] = [
    Permission::OfferView,
    Permission::OfferList,
    Permission::OfferCreate,
    Permission::OfferUpdate,
];

#[derive(Clone, Debug)]
pub enum OfferKey {
    Id(OfferId),
    Name(String),
}

impl App {
    /// The most recently updated. With tags, those that are aimed only at others are left out.
    pub async fn offers_for_agents(
        &self,
        caller: &Caller,
        mut contact_tags: Vec<String>,
    ) -> Result<Vec<Offer>> {
        let (merchant, now, mut faults) =
            (caller.require(Permission::OfferList)?, self.now(), Faults::default());
        check_tags("contact_tags", &mut contact_tags, &mut faults);
        let filter = faults.or(OfferFilter { contact_tags, ..OfferFilter::default() })?;
        self.office(&merchant).snapshot(move |session| shown(session, &merchant, filter, now)).await
    }

    /// Why agents would not be told of each of these, saved or not.
    pub async fn hidden_from_agents(
        &self,
        caller: &Caller,
        offers: Vec<Details>,
    ) -> Result<Vec<Option<Hidden>>> {
        let (merchant, now) = (caller.require_any(&READING_OFFERS)?, self.now());
        let database = self.office(&merchant);
        database.snapshot(move |session| why_hidden(session, &merchant, offers.iter(), now)).await
    }

    /// Whether it is among the few that agents' prompts list, whatever a contact's tags.
    pub async fn is_in_every_prompt(&self, caller: &Caller, id: OfferId) -> Result<bool> {
        let (merchant, now) = (caller.require_any(&READING_OFFERS)?, self.now());
        let read = self
            .office(&merchant)
            .snapshot(move |session| shown(session, &merchant, OfferFilter::default(), now));
        Ok(read.await?.iter().any(|offer| offer.id == id))
    }

    /// Of several with one name, the most recently updated.
    pub async fn offer_for_agents(&self, caller: &Caller, key: OfferKey) -> Result<Offer> {
        let (merchant, now) = (caller.require(Permission::OfferList)?, self.now());
        let find = self.office(&merchant).snapshot(move |session| match key {
            OfferKey::Id(id) => {
                let offer = session.offer(&merchant, id)?;
                keep_shown(session, &merchant, offer.into_iter().collect(), now)
            }
            OfferKey::Name(name) => {
                check_prose(&name, 1_000).map_err(|cause| Faults::one("name", cause))?;
                shown(
                    session,
                    &merchant,
                    OfferFilter { name: Some(name), ..OfferFilter::default() },
                    now,
                )
            }
        });
        find.await?.into_iter().next().ok_or(Error::NotFound("active offer"))
    }
}

fn shown(
    session: &mut Session<'_>,
    merchant: &MerchantId,
    filter: OfferFilter,
    now: Timestamp,
) -> Result<Vec<Offer>> {
    let filter = OfferFilter {
        status: Some(OfferStatus::Active),
        date_window: Some(DateWindow::CurrentlyValid),
        ..filter
    };
    let (mut found, mut after) = (Vec::new(), None);
    loop {
        let page = session.list_offers(merchant, &filter, now, after, PAGE)?;
        after = page
            .last()
            .filter(|_| page.len() == usize::from(PAGE))
            .map(|last| (last.updated_at, last.id));
        found.extend(keep_shown(session, merchant, page, now)?);
        if found.len() >= MAX_SHOWN || after.is_none() {
            found.truncate(MAX_SHOWN);
            return Ok(found);
        }
    }
}

fn keep_shown(
    session: &mut Session<'_>,
    merchant: &MerchantId,
    offers: Vec<Offer>,
    now: Timestamp,
) -> Result<Vec<Offer>> {
    let hidden = why_hidden(session, merchant, offers.iter().map(|offer| &offer.details), now)?;
    Ok(offers.into_iter().zip(hidden).filter(|(_, why)| why.is_none()).map(|it| it.0).collect())
}

fn why_hidden<'a>(
    session: &mut Session<'_>,
    merchant: &MerchantId,
    offers: impl Iterator<Item = &'a Details> + Clone,
    now: Timestamp,
) -> Result<Vec<Option<Hidden>>> {
    let linked: Vec<_> = offers.clone().filter_map(|offer| offer.promotion_id).collect();
    let promotions = session.readable_promotions(merchant, &linked)?.0;
    let campaigns: Vec<_> =
        promotions.iter().filter_map(|promotion| promotion.definition.campaign_id).collect();
    let campaigns = session.readable_promotions(merchant, &campaigns)?.0;
    let why = |offer: &Details| {
        let promotion = promotions.iter().find(|it| Some(it.id) == offer.promotion_id);
        let campaign = promotion.and_then(|promotion| promotion.definition.campaign_id);
        let campaign = campaign.map(|id| campaigns.iter().find(|campaign| campaign.id == id));
        campaign.into_iter().chain([promotion]).find_map(|it| offer.hidden_from_agents(it, now))
    };
    Ok(offers.map(why).collect())
}
