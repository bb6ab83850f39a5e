//! One quote's candidates: which are admitted, and what one of them gives on a basket.

use foldhash::HashMap;

use super::admission::Admission;
use super::basket::Basket;
use super::candidates::{Candidate, Candidates};
use super::entered::Entry;
use super::lack::Lack;
use super::matches::KnownMatches;
use super::plan::Plan;
use super::rejection::Miss;
use super::{Applied, Explain, Ledger, Listing, Reason, Request};
use crate::PromotionId;
use crate::effort::Effort;
use crate::money::Amount;
use crate::promotion::{Deal, Discount, Mechanic, Terms};
use crate::rule::Facts;

pub(super) struct Contest<'a> {
    pub request: &'a Request<'a>,
    pub candidates: &'a Candidates<'a>,
    pub admission: Admission<'a>,
    pub wants_hints: bool,
    pub matches: KnownMatches,
}

/// A candidate that is open to this shopper, here and now.
#[derive(Clone, Copy)]
pub(super) struct Entrant<'a> {
    pub candidate: &'a Candidate<'a>,
    pub deal: &'a Deal,
    campaign: Option<&'a Listing>,
    /// Whether a budget or a customer's limit may yet stop it.
    is_limited: bool,
}

/// How a candidate fared, kept only if that may be reported.
pub(super) struct Note<'a> {
    pub candidate: &'a Candidate<'a>,
    pub outcome: Result<(), Miss<'a>>,
    pub lack: Option<Box<Lack<'a>>>,
}

/// What the earlier promotions of an option have taken from each campaign's budget.
pub(super) type Drawn = HashMap<PromotionId, Amount>;

impl<'a> Entrant<'a> {
    /// Those whose limits it is under.
    fn guardians(&self) -> impl Iterator<Item = &'a Listing> {
        self.campaign.into_iter().chain([self.candidate.listing])
    }

    /// Takes its discount off its campaign's budget.
    pub(super) fn draw(&self, amount: Amount, drawn: &mut Drawn) {
        if let Some(campaign) = self.campaign {
            *drawn.entry(campaign.id()).or_default() += amount;
        }
    }
}

impl<'a> Contest<'a> {
    pub(super) fn new(
        request: &'a Request<'a>,
        candidates: &'a Candidates<'a>,
        ledger: &'a dyn Ledger,
        facts: Facts<'a>,
        wants_hints: bool,
    ) -> Self {
        let admission =
            Admission { facts, at: request.at, currency: Some(request.cart.currency), ledger };
        Self { request, candidates, admission, wants_hints, matches: KnownMatches::default() }
    }

    pub(super) fn effort(&self) -> &'a Effort {
        self.admission.facts.effort
    }

    /// The entrants in order of application. The other candidates get a note.
    pub(super) fn admit_all(&self, notes: &mut Vec<Note<'a>>) -> Vec<Entrant<'a>> {
        let mut entrants = Vec::with_capacity(self.candidates.promotions.len());
        let mut refuse =
            |candidate, miss| notes.push(Note { candidate, outcome: Err(miss), lack: None });
        for codes in self.candidates.promotions.chunk_by(|a, b| std::ptr::eq(a.listing, b.listing))
        {
            let (candidate, listing) = (&codes[0], codes[0].listing);
            // A campaign's members speak for it.
            if !(listing.is_campaign && self.candidates.has_members(listing)) {
                match self.admit(candidate) {
                    Ok(entrant) => entrants.push(entrant),
                    Err(miss) if self.may_report(candidate, miss.reason()) => {
                        refuse(candidate, miss)
                    }
                    Err(_) => {}
                }
            }
            codes[1..].iter().for_each(|extra| refuse(extra, Miss::AlreadyApplied));
        }
        entrants
    }

    #[inline]
    fn admit(&self, candidate: &'a Candidate<'a>) -> Result<Entrant<'a>, Miss<'a>> {
        let (terms, campaign) = match candidate.listing.campaign_id() {
            Some(_) => self.admit_member(candidate)?,
            None => (self.check(candidate, candidate)?, None),
        };
        let deal = terms.deal.as_ref().ok_or(Miss::NothingToDiscount)?;
        let is_limited =
            campaign.is_some() || terms.budget.is_some() || terms.per_customer_limit.is_some();
        Ok(Entrant { candidate, deal, campaign, is_limited })
    }

    /// A campaign's checks come before its member's.
    #[inline(never)]
    fn admit_member(
        &self,
        member: &Candidate<'a>,
    ) -> Result<(&'a Terms, Option<&'a Listing>), Miss<'a>> {
        let campaign = self.candidates.campaign_of(member.listing).ok_or(Miss::NotActive)?;
        self.check(&campaign, member)?;
        let limited = |miss| self.or_customer_limit(campaign.listing, member, miss);
        Ok((self.check(member, member).map_err(limited)?, Some(campaign.listing)))
    }

    /// All but the customer's limit, of a candidate or of its campaign.
    #[inline(always)]
    fn check(&self, own: &Candidate<'a>, candidate: &Candidate<'a>) -> Result<&'a Terms, Miss<'a>> {
        let terms = self.admission.running(own.listing, own.entry)?;
        if terms.per_customer_limit.is_some() && self.admission.facts.shopper.customer_id.is_none()
        {
            return Err(Miss::CustomerRequired);
        }
        self.admission
            .fits(terms)
            .map_err(|miss| self.or_customer_limit(own.listing, candidate, miss))?;
        Ok(terms)
    }

    /// The customer's limit comes before most reasons, but asking may cost a read of the database.
    /// So it is asked last, and only if the answer would show.
    fn or_customer_limit(
        &self,
        limited: &Listing,
        candidate: &Candidate<'a>,
        miss: Miss<'a>,
    ) -> Miss<'a> {
        let is_reached = self.may_report(candidate, miss.reason())
            && self.admission.customer_has_used_it_up(limited);
        if is_reached { Miss::CustomerLimitReached(limited.per_customer_period()) } else { miss }
    }

    /// Makes the entrant's plan, and holds it to the budgets and the customer's limits.
    pub(super) fn attempt(
        &self,
        entrant: &Entrant<'a>,
        basket: &Basket<'_>,
        drawn: &Drawn,
        plan: &mut Plan,
    ) -> Result<(), Miss<'a>> {
        let Entrant { candidate, deal, .. } = *entrant;
        let made = match &deal.mechanic {
            Mechanic::Bundle(bundle) => {
                self.plan_bundle(entrant, bundle, self.budget_left(entrant, drawn), basket, plan)
            }
            _ => plan.make(
                deal,
                self.candidates.likely_lines(candidate),
                basket,
                &self.admission.facts,
            ),
        };
        if !entrant.is_limited {
            return made;
        }
        let outcome = made.and_then(|()| {
            let is_over = self.budget_left(entrant, drawn).is_some_and(|left| plan.total > left);
            if is_over { Err(Miss::BudgetExhausted) } else { Ok(()) }
        });
        let would_show = outcome.err().is_none_or(|miss| self.may_report(candidate, miss.reason()));
        if would_show
            && let Some(limited) =
                entrant.guardians().find(|own| self.admission.customer_has_used_it_up(own))
        {
            return Err(Miss::CustomerLimitReached(limited.per_customer_period()));
        }
        outcome
    }

    /// The lesser of its own and its campaign's.
    pub(super) fn budget_left(&self, entrant: &Entrant<'a>, drawn: &Drawn) -> Option<Amount> {
        let left = |listing: &Listing| {
            let (budget, id) = (listing.terms.as_ref()?.budget?, listing.id());
            let left = budget.saturating_sub(self.admission.ledger.usage(id).spent);
            Some(left.saturating_sub(drawn.get(&id).copied().unwrap_or_default()))
        };
        match (left(entrant.candidate.listing), entrant.campaign.and_then(left)) {
            (Some(own), Some(shared)) => Some(own.min(shared)),
            (own, shared) => own.or(shared),
        }
    }

    /// For a plan that was just attempted.
    #[inline(always)]
    pub(super) fn note(
        &self,
        entrant: &Entrant<'a>,
        outcome: Result<(), Miss<'a>>,
        plan: &Plan,
        drawn: &Drawn,
    ) -> Option<Note<'a>> {
        let candidate = entrant.candidate;
        let may_hint = self.wants_hints && outcome.is_ok();
        if !may_hint
            && !self
                .may_report(candidate, outcome.err().map_or(Reason::NotCombinable, Miss::reason))
        {
            return None;
        }
        Some(Note {
            candidate,
            outcome,
            lack: self.wants_hints.then(|| self.lack(entrant, outcome, plan, drawn)).flatten(),
        })
    }

    /// One whose budget cannot pay for more has nothing to hint at.
    #[inline(never)]
    fn lack(
        &self,
        entrant: &Entrant<'a>,
        outcome: Result<(), Miss<'a>>,
        plan: &Plan,
        drawn: &Drawn,
    ) -> Option<Box<Lack<'a>>> {
        let given = if outcome.is_ok() { plan.total } else { Amount::ZERO };
        let lack = Lack::of(entrant.deal, plan, outcome)?;
        let promised = lack.tier.filter(|tier| matches!(tier.discount, Discount::Fixed { .. }));
        let promised =
            promised.and_then(|tier| entrant.candidate.listing.currency()?.sum(tier.value).ok());
        let promised =
            promised.map(|sum| entrant.deal.max_amount.map_or(sum, |most| sum.min(most)));
        let can_pay = |left| left > given && promised.is_none_or(|promised| left >= promised);
        self.budget_left(entrant, drawn).is_none_or(can_pay).then(|| Box::new(lack))
    }

    /// Takes a plan's discount off the basket, and off its campaign's budget.
    #[inline]
    pub(super) fn apply(
        &self,
        entrant: &Entrant<'a>,
        plan: &mut Plan,
        basket: &mut Basket<'_>,
        drawn: &mut Drawn,
    ) -> Applied {
        let applied = self.award(entrant, plan, basket, drawn);
        basket.take(
            &plan.picks,
            matches!(entrant.deal.mechanic, Mechanic::BuyGet(..) | Mechanic::Bundle(_)),
        );
        applied
    }

    /// The same, but leaves the plan's picks for the caller to take off the basket.
    #[inline(always)]
    pub(super) fn award(
        &self,
        entrant: &Entrant<'a>,
        plan: &mut Plan,
        basket: &Basket<'_>,
        drawn: &mut Drawn,
    ) -> Applied {
        let Entrant { candidate, deal, campaign, .. } = *entrant;
        let is_single_use = |own: &Candidate<'_>| matches!(own.entry, Entry::SingleUse(_));
        entrant.draw(plan.total, drawn);
        Applied {
            promotion_id: candidate.listing.id(),
            campaign_id: campaign.map(Listing::id),
            code: self.candidates.code(candidate).map(Into::into),
            single_use: is_single_use(candidate),
            campaign_single_use: campaign.is_some()
                && self
                    .candidates
                    .campaign_of(candidate.listing)
                    .is_some_and(|own| is_single_use(&own)),
            name: candidate.listing.name.clone(),
            amount: plan.total,
            shares: plan.share_out(deal, basket, self.effort()),
            sets: if deal.parts().is_empty() {
                Vec::new()
            } else {
                std::mem::take(&mut plan.listed)
            },
        }
    }

    /// Whether it was asked for by its own code, or the request wants such reasons explained.
    pub(super) fn reports(&self, candidate: &Candidate<'_>, reason: Reason) -> bool {
        candidate.entry != Entry::Automatic
            || match self.request.explain {
                Explain::Nothing => false,
                Explain::NearMisses => reason.is_near_miss(),
                Explain::Everything => true,
            }
    }

    /// Members also answer for their campaign's code, should none of them apply.
    pub(super) fn may_report(&self, candidate: &Candidate<'_>, reason: Reason) -> bool {
        self.reports(candidate, reason)
            || (candidate.listing.campaign_id().is_some() && self.answers_for_a_code(candidate))
    }

    pub(super) fn answers_for_a_code(&self, member: &Candidate<'_>) -> bool {
        self.candidates.campaign_of(member.listing).is_some_and(|own| own.entry != Entry::Automatic)
    }
}
