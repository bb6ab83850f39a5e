//! Pricing one promotion on the basket as it stands, and applying it.

use super::basket::Basket;
use super::bundle::planning::plan_bundle;
use super::plan::Plan;
use super::shortfall::Shortfall;
use crate::money::Amount;
use crate::pricing::candidates::calculation::Calculation;
use crate::pricing::candidates::eligible::{CampaignSpend, Eligible, budget_left};
use crate::pricing::candidates::entered::Entry;
use crate::pricing::candidates::find::Candidate;
use crate::pricing::rejection::Miss;
use crate::pricing::{Applied, Listing, Reason};
use crate::promotion::{Discount, Mechanic};

/// How a candidate fared, kept only if that may be reported.
pub(crate) struct Note<'a> {
    pub candidate: &'a Candidate<'a>,
    pub outcome: Result<(), Miss<'a>>,
    pub shortfall: Option<Box<Shortfall<'a>>>,
}

/// Makes the promotion's plan, and holds it to the budgets and the customer's limits.
pub(crate) fn attempt<'a>(
    calculation: &Calculation<'a>,
    promotion: &Eligible<'a>,
    basket: &Basket<'_>,
    campaign_spend: &CampaignSpend,
    plan: &mut Plan,
) -> Result<(), Miss<'a>> {
    let Eligible { candidate, deal, .. } = *promotion;
    let made = match &deal.mechanic {
        Mechanic::Bundle(bundle) => plan_bundle(
            calculation,
            promotion,
            bundle,
            budget_left(calculation, promotion, campaign_spend),
            basket,
            plan,
        ),
        _ => plan.make(
            deal,
            calculation.candidates.likely_lines(candidate),
            basket,
            &calculation.admission.facts,
        ),
    };
    if !promotion.is_limited {
        return made;
    }
    let outcome = made.and_then(|()| {
        let is_over = budget_left(calculation, promotion, campaign_spend)
            .is_some_and(|left| plan.total > left);
        if is_over { Err(Miss::BudgetExhausted) } else { Ok(()) }
    });
    let would_show =
        outcome.err().is_none_or(|miss| calculation.may_report(candidate, miss.reason()));
    if would_show
        && let Some(limited) = promotion
            .with_campaign()
            .find(|listing| calculation.admission.customer_has_used_it_up(listing))
    {
        return Err(Miss::CustomerLimitReached(limited.per_customer_period()));
    }
    outcome
}

/// For a plan that was just attempted.
#[inline(always)]
pub(crate) fn note<'a>(
    calculation: &Calculation<'a>,
    promotion: &Eligible<'a>,
    outcome: Result<(), Miss<'a>>,
    plan: &Plan,
    campaign_spend: &CampaignSpend,
) -> Option<Note<'a>> {
    let candidate = promotion.candidate;
    let may_hint = calculation.wants_hints && outcome.is_ok();
    if !may_hint
        && !calculation
            .may_report(candidate, outcome.err().map_or(Reason::NotCombinable, Miss::reason))
    {
        return None;
    }
    Some(Note {
        candidate,
        outcome,
        shortfall: calculation
            .wants_hints
            .then(|| shortfall_of(calculation, promotion, outcome, plan, campaign_spend))
            .flatten(),
    })
}

/// One whose budget cannot pay for more has nothing to hint at.
#[inline(never)]
fn shortfall_of<'a>(
    calculation: &Calculation<'a>,
    promotion: &Eligible<'a>,
    outcome: Result<(), Miss<'a>>,
    plan: &Plan,
    campaign_spend: &CampaignSpend,
) -> Option<Box<Shortfall<'a>>> {
    let given = if outcome.is_ok() { plan.total } else { Amount::ZERO };
    let shortfall = Shortfall::of(promotion.deal, plan, outcome)?;
    let promised = shortfall.tier.filter(|tier| matches!(tier.discount, Discount::Fixed { .. }));
    let promised =
        promised.and_then(|tier| promotion.candidate.listing.currency()?.sum(tier.value).ok());
    let promised = promised.map(|sum| promotion.deal.max_amount.map_or(sum, |most| sum.min(most)));
    let can_pay = |left| left > given && promised.is_none_or(|promised| left >= promised);
    budget_left(calculation, promotion, campaign_spend)
        .is_none_or(can_pay)
        .then(|| Box::new(shortfall))
}

/// Takes a plan's discount off the basket, and off its campaign's budget.
#[inline]
pub(crate) fn apply<'a>(
    calculation: &Calculation<'a>,
    promotion: &Eligible<'a>,
    plan: &mut Plan,
    basket: &mut Basket<'_>,
    campaign_spend: &mut CampaignSpend,
) -> Applied {
    let applied = award(calculation, promotion, plan, basket, campaign_spend);
    basket.take(
        &plan.picks,
        matches!(promotion.deal.mechanic, Mechanic::BuyGet(..) | Mechanic::Bundle(_)),
    );
    applied
}

/// The same, but leaves the plan's picks for the caller to take off the basket.
#[inline(always)]
pub(crate) fn award<'a>(
    calculation: &Calculation<'a>,
    promotion: &Eligible<'a>,
    plan: &mut Plan,
    basket: &Basket<'_>,
    campaign_spend: &mut CampaignSpend,
) -> Applied {
    let Eligible { candidate, deal, campaign, .. } = *promotion;
    let is_single_use = |entered: &Candidate<'_>| matches!(entered.entry, Entry::SingleUse(_));
    promotion.spend_from_campaign(plan.total, campaign_spend);
    Applied {
        promotion_id: candidate.listing.id(),
        campaign_id: campaign.map(Listing::id),
        code: calculation.candidates.code(candidate).map(Into::into),
        single_use: is_single_use(candidate),
        campaign_single_use: campaign.is_some()
            && calculation
                .candidates
                .campaign_of(candidate.listing)
                .is_some_and(|campaign| is_single_use(&campaign)),
        name: candidate.listing.name.clone(),
        amount: plan.total,
        shares: plan.share_out(deal, basket, calculation.effort()),
        sets: if deal.parts().is_empty() { Vec::new() } else { std::mem::take(&mut plan.listed) },
    }
}
