//! Trying things out: what a cart would get if a draft were live, or if it were a past order.

use haggle_domain::cart::Cart;
use haggle_domain::checkout::Trial;
use haggle_domain::pricing::{Explain, OnConflict, Quote, Request, TermsOf};
use haggle_domain::promotion::{Definition, Kind, Promotion, Stage};
use haggle_domain::{Faults, PromotionId, Unchecked};

use super::lookup::Lookup;
use crate::cache::Moment;
use crate::promotions::find;
use crate::{App, Caller, Permission, Result, random};

const MAX_MEMBERS: usize = 200;

impl App {
    /// What would keep this definition from going live, short of a name or code that is taken.
    pub fn check_complete(&self, definition: Unchecked<Definition>) -> Result<(), Faults> {
        self.as_if_live(None, definition).map(drop)
    }

    /// The promotion that this definition would be, in place of `id` or as a new one.
    pub fn as_if_live(
        &self,
        id: Option<PromotionId>,
        definition: Unchecked<Definition>,
    ) -> Result<Promotion, Faults> {
        let id = id.unwrap_or_else(random::promotion_id);
        Promotion::new(id, definition, Stage::Published, self.now(), random::rule_id)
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
                    || (!other.archived && other.stage != Stage::Paused && other.can_be_tried())
            });
            all.insert(0, tried);
            Ok(all)
        });
        read.await
    }

    /// An explained quote that sees every edit made so far. Nothing is stored or used up.
    pub async fn try_cart(&self, caller: &Caller, cart: &Cart, trial: &Trial) -> Result<Quote> {
        let merchant = caller.require(Permission::QuoteCreate)?;
        if trial.order.is_some() {
            caller.require(Permission::RedemptionView)?;
        }
        let explain = match caller.require(Permission::PromotionView) {
            Ok(_) => Explain::Everything,
            Err(_)
                if trial.promotions.is_empty()
                    && (trial.terms == TermsOf::Today
                        || (trial.order.is_some() && trial.at.is_none())) =>
            {
                Explain::NearMisses
            }
            Err(denied) => return Err(denied),
        };
        let request = Request { cart, at: self.now(), explain, on_conflict: OnConflict::BestDeal };
        let snapshot = self.snapshot_since(&merchant, Moment::now()).await?;
        let mut lookup = Lookup::new(self, &merchant, snapshot);
        lookup.answer(|checkout| checkout.trial(&request, trial)).await
    }
}
