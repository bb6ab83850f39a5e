//! Which candidates are open to this shopper, and what is left of their budgets.

use foldhash::HashMap;

use super::calculation::Calculation;
use super::find::Candidate;
use crate::PromotionId;
use crate::money::Amount;
use crate::pricing::Listing;
use crate::pricing::rejection::Miss;
use crate::promotion::{Deal, Terms};

/// A candidate that is open to this shopper, here and now.
#[derive(Clone, Copy)]
pub(crate) struct Eligible<'a> {
    pub candidate: &'a Candidate<'a>,
    pub deal: &'a Deal,
    pub campaign: Option<&'a Listing>,
    /// Whether a budget or a customer's limit may yet stop it.
    pub is_limited: bool,
}

/// What the earlier promotions of an option have taken from each campaign's budget.
pub(crate) type CampaignSpend = HashMap<PromotionId, Amount>;

impl<'a> Eligible<'a> {
    /// Its campaign and itself, under whose limits it is.
    pub(crate) fn with_campaign(&self) -> impl Iterator<Item = &'a Listing> {
        self.campaign.into_iter().chain([self.candidate.listing])
    }

    /// Takes its discount off its campaign's budget.
    pub(crate) fn spend_from_campaign(&self, amount: Amount, campaign_spend: &mut CampaignSpend) {
        if let Some(campaign) = self.campaign {
            *campaign_spend.entry(campaign.id()).or_default() += amount;
        }
    }
}

/// In order of application. The other candidates are refused, if that may be reported.
pub(crate) fn admit_all<'a>(
    calculation: &Calculation<'a>,
    mut refuse: impl FnMut(&'a Candidate<'a>, Miss<'a>),
) -> Vec<Eligible<'a>> {
    let mut promotions = Vec::with_capacity(calculation.candidates.promotions.len());

    for codes in
        calculation.candidates.promotions.chunk_by(|a, b| std::ptr::eq(a.listing, b.listing))
    {
        let (candidate, listing) = (&codes[0], codes[0].listing);
        // A campaign's members speak for it.
        if !(listing.is_campaign && calculation.candidates.has_members(listing)) {
            match admit(calculation, candidate) {
                Ok(promotion) => promotions.push(promotion),
                Err(miss) if calculation.may_report(candidate, miss.reason()) => {
                    refuse(candidate, miss)
                }
                Err(_) => {}
            }
        }
        codes[1..].iter().for_each(|extra| refuse(extra, Miss::AlreadyApplied));
    }
    promotions
}

#[inline]
fn admit<'a>(
    calculation: &Calculation<'a>,
    candidate: &'a Candidate<'a>,
) -> Result<Eligible<'a>, Miss<'a>> {
    let (terms, campaign) = match candidate.listing.campaign_id() {
        Some(_) => admit_member(calculation, candidate)?,
        None => (check(calculation, candidate, candidate)?, None),
    };
    let deal = terms.deal.as_ref().ok_or(Miss::NothingToDiscount)?;
    let is_limited =
        campaign.is_some() || terms.budget.is_some() || terms.per_customer_limit.is_some();
    Ok(Eligible { candidate, deal, campaign, is_limited })
}

/// A campaign's checks come before its member's.
#[inline(never)]
fn admit_member<'a>(
    calculation: &Calculation<'a>,
    member: &Candidate<'a>,
) -> Result<(&'a Terms, Option<&'a Listing>), Miss<'a>> {
    let campaign = calculation.candidates.campaign_of(member.listing).ok_or(Miss::NotActive)?;
    check(calculation, &campaign, member)?;
    let limited = |miss| or_customer_limit(calculation, campaign.listing, member, miss);
    Ok((check(calculation, member, member).map_err(limited)?, Some(campaign.listing)))
}

/// All but the customer's limit, of a candidate or of its campaign.
#[inline(always)]
fn check<'a>(
    calculation: &Calculation<'a>,
    checked: &Candidate<'a>,
    candidate: &Candidate<'a>,
) -> Result<&'a Terms, Miss<'a>> {
    let terms = calculation.admission.running(checked.listing, checked.entry)?;
    if terms.per_customer_limit.is_some()
        && calculation.admission.facts.shopper.customer_id.is_none()
    {
        return Err(Miss::CustomerRequired);
    }
    calculation
        .admission
        .fits(checked.listing, terms)
        .map_err(|miss| or_customer_limit(calculation, checked.listing, candidate, miss))?;
    Ok(terms)
}

/// The customer's limit comes before most reasons, but asking may cost a read of the database.
/// So it is asked last, and only if the answer would show.
fn or_customer_limit<'a>(
    calculation: &Calculation<'a>,
    limited: &Listing,
    candidate: &Candidate<'a>,
    miss: Miss<'a>,
) -> Miss<'a> {
    let is_reached = calculation.may_report(candidate, miss.reason())
        && calculation.admission.customer_has_used_it_up(limited);
    if is_reached { Miss::CustomerLimitReached(limited.per_customer_period()) } else { miss }
}

/// The lesser of its own and its campaign's.
pub(crate) fn budget_left<'a>(
    calculation: &Calculation<'a>,
    promotion: &Eligible<'a>,
    campaign_spend: &CampaignSpend,
) -> Option<Amount> {
    let left = |listing: &Listing| {
        let left = calculation.admission.budget_left(listing)?;
        Some(left.saturating_sub(campaign_spend.get(&listing.id()).copied().unwrap_or_default()))
    };
    match (left(promotion.candidate.listing), promotion.campaign.and_then(left)) {
        (Some(its), Some(shared)) => Some(its.min(shared)),
        (its, shared) => its.or(shared),
    }
}
