//! Pricing a bundle that competes with no other deal.

use super::gap::Gap;
use super::supply::Supply;
use crate::money::Amount;
use crate::pricing::candidates::calculation::Calculation;
use crate::pricing::candidates::eligible::Eligible;
use crate::pricing::discount::basket::Basket;
use crate::pricing::discount::plan::Plan;
use crate::pricing::discount::targets::qualify;
use crate::pricing::division::MINOR_UNIT;
use crate::pricing::rejection::Miss;
use crate::promotion::{Bundle, Mechanic};

/// Makes the plan of a bundle that has the basket to itself.
pub(crate) fn plan_bundle<'a>(
    calculation: &Calculation<'a>,
    promotion: &Eligible<'a>,
    bundle: &Bundle,
    budget: Option<Amount>,
    basket: &Basket<'_>,
    plan: &mut Plan,
) -> Result<(), Miss<'static>> {
    let deal = promotion.deal;
    plan.gap = None;
    let matches = qualify(calculation, promotion, basket, plan)?
        .ok_or(Miss::SetIncomplete { has_free: false })?;
    let supply = Supply::new(&plan.targets, bundle.same_product, basket);
    let offer = supply.offer(deal, bundle, &matches, basket);
    let sample = supply.sample(&offer, calculation.effort());
    if sample.missing() > 0 {
        plan.gap = calculation.wants_hints.then(|| Gap::of(&sample, &offer, &supply)).flatten();
        return Err(set_incomplete(calculation, promotion, basket));
    }
    // Of a competing deal, all that is asked here is whether it gives anything. One set can
    // show that, if it is too large to be rounded away.
    if deal.combining.one_per_unit().is_some() && budget.is_none_or(|left| left >= supply.amount())
    {
        let at_least = sample.saving(&offer, &supply.lots) / MINOR_UNIT;
        if at_least >= offer.parts.iter().map(|part| i128::from(part.quantity)).sum() {
            plan.total = Amount::saturating(at_least.unsigned_abs());
            return Ok(());
        }
    }
    let sets = supply.divide(std::slice::from_ref(&offer), calculation.effort());
    if calculation.wants_hints {
        plan.gap = Gap::after(&sets, &offer, &supply.spare(&sets), &supply);
    }
    plan.take_sets(deal, &sets, &supply, &mut supply.portions.clone(), basket)
}

/// For a bundle that can fill no set. It may be only because units that cost nothing join none.
pub(crate) fn set_incomplete<'a>(
    calculation: &Calculation<'a>,
    promotion: &Eligible<'a>,
    basket: &Basket<'_>,
) -> Miss<'static> {
    let fills_with_free_units = || {
        let Mechanic::Bundle(bundle) = &promotion.deal.mechanic else { return None };
        let matches = calculation
            .matches
            .of(promotion.candidate.listing)
            .filter(|it| basket.has_free_units(&it.lines))?;
        let mut portions = Vec::new();
        basket.gather_all(&matches.lines, &mut portions);
        let supply = Supply::of(portions, bundle.same_product, basket);
        let offer = supply.offer(promotion.deal, bundle, &matches, basket);
        Some(supply.sample(&offer, calculation.effort()).missing() == 0)
    };
    Miss::SetIncomplete { has_free: fills_with_free_units() == Some(true) }
}
