//! Trying things out: what a cart would get if a draft were live, or if it were a past order.

use std::sync::Arc;

use haggle_domain::cart::Cart;
use haggle_domain::pricing::{Catalog, Explain, Listing, OnConflict, Quote, Request};
use haggle_domain::promotion::{Definition, Kind, Promotion, Stage, Trigger};
use haggle_domain::redemption::RedemptionStatus;
use haggle_domain::{Faults, OrderId, PromotionId, Unchecked};
use haggle_store::StoredCode;
use jiff::Timestamp;

use crate::cache::Moment;
use crate::known_usage::KnownUsage;
use crate::promotions::find;
use crate::stored_usage::UsageQuery;
use crate::{App, Caller, Permission, Result, random};

const MAX_MEMBERS: usize = 200;

/// How a trial differs from a quote.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Trial {
    /// Priced as if they were live. One with only single-use codes needs none.
    pub promotions: Vec<Promotion>,
    /// Leaves every other promotion out.
    pub alone: bool,
    /// An order whose place the cart takes, so that what it used of any limit is not counted. A
    /// committed one's place can only be taken at its own time.
    pub order: Option<OrderId>,
    /// Default: that order's time, or now.
    pub at: Option<Timestamp>,
}

impl App {
    /// What would keep this definition from going live, short of a name or code that is taken.
    pub fn check_complete(&self, definition: Unchecked<Definition>) -> Result<(), Faults> {
        let id = random::promotion_id();
        Promotion::new(id, definition, Stage::Published, self.now(), random::rule_id).map(drop)
    }

    /// A promotion, and after it those that must be live with it: its campaign, or a campaign's
    /// members that are neither paused, archived nor unfinished.
    pub async fn promotions_to_try(
        &self,
        caller: &Caller,
        id: PromotionId,
    ) -> Result<Vec<Promotion>> {
        let merchant = caller.require(Permission::PromotionView)?;
        let read = self.office(&merchant).snapshot(move |session| {
            let tried = find(session, &merchant, id)?;
            let mut ids = Vec::from_iter(tried.definition.campaign_id);
            if tried.definition.kind == Kind::Campaign {
                ids.extend(session.campaign_members(&merchant, id)?.into_iter().take(MAX_MEMBERS));
            }
            let (mut all, _) = session.readable_promotions(&merchant, &ids)?;
            all.retain(|other| {
                other.definition.kind == Kind::Campaign
                    || (!other.archived
                        && other.stage != Stage::Paused
                        && as_live(other, &[]).is_ok())
            });
            all.insert(0, tried);
            Ok(all)
        });
        read.await
    }

    /// An explained quote that sees every edit made so far. Nothing is stored or used up.
    pub async fn try_cart(&self, caller: &Caller, cart: &Cart, trial: &Trial) -> Result<Quote> {
        let merchant = caller.require(Permission::QuoteCreate)?;
        let order = match &trial.order {
            Some(id) => Some(self.get_redemption(caller, Ok(id.clone())).await?),
            None => None,
        };
        let explain = match caller.require(Permission::PromotionView) {
            Ok(_) => Explain::Everything,
            Err(_) if trial.promotions.is_empty() => Explain::NearMisses,
            Err(denied) => return Err(denied),
        };
        let with_codes = |codes: &[StoredCode]| {
            trial.promotions.iter().map(|own| as_live(own, codes)).collect::<Result<Vec<_>, _>>()
        };
        let tried = with_codes(&[])?;
        let at = trial.at.or(order.as_ref().map(|order| order.redeemed_at));
        let at = at.unwrap_or_else(|| self.now());
        let is_committed = order.is_some_and(|order| order.status == RedemptionStatus::Committed);
        let latest = self.snapshot_since(&merchant, Moment::now()).await?;
        let snapshot = Arc::new(latest.with(tried.clone()));
        let query = UsageQuery {
            order: trial.order.clone(),
            amending: is_committed && trial.at.is_none(),
            codes: cart.codes().to_vec(),
            customer: cart.customer_ids().cloned().collect(),
            counters: tried.iter().map(Listing::id).collect(),
        };
        let stored = self.read_usage(&merchant, &snapshot, &query, at).await?;
        let snapshot = self.completed(&merchant, snapshot, &stored).await?;
        let tried = with_codes(&stored.codes)?;
        let catalog =
            if trial.alone { Catalog::new(tried) } else { snapshot.catalog.with(tried, []) };
        let request = Request { cart, at: stored.at, explain, on_conflict: OnConflict::BestDeal };
        let usage = KnownUsage::new(&snapshot, &stored).for_cart(cart);
        Ok(self.price(&merchant, &catalog, &request, &usage).await??)
    }
}

/// A single-use code of its own is taken as entered, unless one is.
fn as_live(promotion: &Promotion, entered: &[StoredCode]) -> Result<Listing, Faults> {
    let mut live = Promotion { stage: Stage::Published, archived: false, ..promotion.clone() };
    if live.definition.code.is_none() && entered.iter().all(|code| code.promotion_id != live.id) {
        live.definition.trigger = Some(Trigger::Automatic);
    }
    Listing::new(&live)
}
