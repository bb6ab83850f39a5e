//! The checks of a quote that need no cart, for a page that says whether something works.

use foldhash::HashMap;
use jiff::tz::TimeZone;

use super::candidates::admission::Admission;
use super::candidates::entered::{Entered, Entry};
use super::rejection::Miss;
use super::{Catalog, CodeBar, Effort, Ledger, Listing, Visit};
use crate::money::Amount;
use crate::promotion::{Obstacle, Promotion, Stage, Terms};
use crate::rule::{BuiltIn, Condition};
use crate::{Code, PromotionId};

struct Inspection<'a> {
    catalog: &'a Catalog,
    admission: Admission<'a>,
    /// Listings do not say why they are not live, nor in which time zone they are.
    stored: HashMap<PromotionId, &'a Promotion>,
}

impl Catalog {
    /// One answer for each of `promotions`. The code counts for the one that has it, and the others
    /// are taken to have been entered rightly.
    pub(crate) fn obstacles(
        &self,
        promotions: &[Promotion],
        campaigns: &[Promotion],
        code: Option<&Code>,
        visit: &Visit,
        ledger: &dyn Ledger,
    ) -> Vec<Option<Obstacle>> {
        let effort = Effort::full();
        let inspection = Inspection {
            catalog: self,
            admission: visit.admission(ledger, &effort),
            stored: campaigns.iter().chain(promotions).map(|it| (it.id, it)).collect(),
        };
        let entered = Entered::look_up(code.map_or(&[], std::slice::from_ref), self, ledger);
        let inspect = |promotion: &Promotion| {
            let owner = entered.owners().find(|(owner, _)| owner.id() == promotion.id);
            match self.get(promotion.id) {
                Some(listing) => inspection.of(listing, owner.map_or(Entry::OwnCode, |it| it.1)),
                None => Some(Obstacle::Unreadable),
            }
        };
        promotions.iter().map(inspect).collect()
    }
}

impl Inspection<'_> {
    fn of(&self, listing: &Listing, entry: Entry<'_>) -> Option<Obstacle> {
        let alone = self.without_campaign(listing, entry);
        if listing.is_campaign {
            return alone.or_else(|| self.of_members(listing));
        }
        if listing.campaign_id().is_none() {
            return alone.or_else(|| self.short_budget(listing, listing));
        }
        let Some(campaign) = self.catalog.campaign_of(listing) else {
            return alone.or(Some(Obstacle::Campaign(Obstacle::Unreadable.into())));
        };
        let of_campaign =
            self.without_campaign(campaign, Entry::OwnCode).map(|it| Obstacle::Campaign(it.into()));
        let all = [alone, self.of_pair(listing, campaign), of_campaign];
        // One that will not pass by itself is the one to mend.
        all.into_iter().flatten().min_by_key(Obstacle::is_temporary)
    }

    fn of_members(&self, campaign: &Listing) -> Option<Obstacle> {
        let mut nearest = None;
        for member in self.catalog.members(campaign.id()).filter(|it| it.terms.is_some()) {
            let obstacle = self.of_pair(member, campaign);
            match obstacle.or_else(|| self.without_campaign(member, Entry::OwnCode))? {
                Obstacle::Ended(..) => {}
                obstacle if nearest.is_none() || obstacle.is_temporary() => {
                    nearest = Some(obstacle)
                }
                _ => {}
            }
        }
        Some(match nearest {
            Some(Obstacle::Campaign(its_own)) => *its_own,
            Some(obstacle) => Obstacle::Members(obstacle.into()),
            None => Obstacle::NoLiveMember,
        })
    }

    fn of_pair(&self, member: &Listing, campaign: &Listing) -> Option<Obstacle> {
        match member.currency().zip(campaign.currency()) {
            Some((member, campaign)) if member != campaign => {
                Some(Obstacle::OtherCurrencyThanCampaign { member, campaign })
            }
            _ if share_no_place(member, campaign) => Some(Obstacle::OtherPlacesThanCampaign),
            _ => self
                .short_budget(member, member)
                .or_else(|| Some(Obstacle::Campaign(self.short_budget(member, campaign)?.into()))),
        }
    }

    /// Only the customer's id is known, so rules on anything else may yet hold.
    fn is_for_others(&self, terms: &Terms) -> bool {
        let facts = &self.admission.facts;
        let fails =
            |rule: &Condition| rule.is_only_about(BuiltIn::CustomerId) && !rule.holds(facts);
        facts.shopper.customer_id.is_some() && terms.eligibility.iter().any(fails)
    }

    fn short_budget(&self, listing: &Listing, payer: &Listing) -> Option<Obstacle> {
        let left = self.admission.budget_left(payer).filter(|left| *left > Amount::ZERO)?;
        (left < listing.deal()?.least_whole_discount())
            .then_some(Obstacle::BudgetTooLow(left, payer.currency()?))
    }

    fn without_campaign(&self, listing: &Listing, entry: Entry<'_>) -> Option<Obstacle> {
        let miss = match self.admission.before_any_cart(listing, entry) {
            Ok(terms) if self.admission.is_held_out(listing, terms) => {
                return Some(Obstacle::CustomerHeldOut);
            }
            Ok(terms) => return self.is_for_others(terms).then_some(Obstacle::NotForThisCustomer),
            Err(miss) => miss,
        };
        let stored = self.stored.get(&listing.id());
        let zone = stored.or_else(|| self.stored.get(&listing.campaign_id()?));
        let zone = zone.map_or(TimeZone::UTC, |it| it.definition.schedule.zone());
        let Some(terms) = &listing.terms else {
            return Some(match stored {
                Some(promotion) if promotion.archived => Obstacle::Archived,
                Some(promotion) if promotion.stage == Stage::Draft => Obstacle::Draft,
                _ => Obstacle::Paused,
            });
        };
        let end = terms.ends_at.filter(|end| *end <= self.admission.at);
        Some(match (miss, terms.starts_at, end) {
            (Miss::CodeUsed, ..) => Obstacle::CodeUsed,
            (.., Some(end)) => Obstacle::Ended(end, zone),
            (Miss::NotStarted, Some(start), _) => Obstacle::NotStarted(start, zone),
            (Miss::UsedUp, ..) => Obstacle::UsedUp,
            (Miss::CodeBarred(CodeBar::Disabled), ..) => Obstacle::CodeDisabled,
            (Miss::CodeBarred(CodeBar::Expired), ..) => Obstacle::CodeExpired,
            (Miss::CodeBarred(CodeBar::WrongCustomer), ..) => Obstacle::CodeOfAnotherCustomer,
            (Miss::CustomerLimitReached(period), ..) => Obstacle::CustomerLimitReached(period),
            (Miss::BudgetExhausted, ..) => Obstacle::BudgetSpent,
            (Miss::OutsideSchedule(calendar), ..) => {
                let opens_at = calendar.next_change(self.admission.at);
                let is_in_time = |at: &_| terms.ends_at.is_none_or(|end| *at < end);
                Obstacle::OutsideHours(opens_at.filter(is_in_time), zone)
            }
            _ => Obstacle::Unreadable,
        })
    }
}

fn share_no_place(member: &Listing, campaign: &Listing) -> bool {
    let Some((one, other)) = member.terms.as_ref().zip(campaign.terms.as_ref()) else {
        return false;
    };
    let are_apart =
        |a: &[_], b: &[_]| !a.is_empty() && !b.is_empty() && !a.iter().any(|it| b.contains(it));
    are_apart(&one.channels, &other.channels)
        || are_apart(one.location_id.as_slice(), other.location_id.as_slice())
}
