//! Finding the targets of a bundle or a competing deal, once for each quote.

use std::rc::Rc;

use super::basket::Basket;
use super::plan::Plan;
use crate::effort::Effort;
use crate::pricing::candidates::calculation::Calculation;
use crate::pricing::candidates::eligible::Eligible;
use crate::pricing::candidates::known_matches::Matches;
use crate::pricing::rejection::Miss;

/// As [`Plan::qualify`]. A bundle's targets are then the lines that some part takes, and it gets
/// its matches, unless it has none.
pub(crate) fn qualify<'a>(
    calculation: &Calculation<'a>,
    promotion: &Eligible<'a>,
    basket: &Basket<'_>,
    plan: &mut Plan,
) -> Result<Option<Rc<Matches>>, Miss<'static>> {
    let known = calculation.matches.of(promotion.candidate.listing);
    let likely = known.as_ref().map(|known| &known.lines[..]);
    let likely = likely.or_else(|| calculation.candidates.likely_lines(promotion.candidate));
    plan.qualify(promotion.deal, likely, basket, &calculation.admission.facts)?;
    if known.is_some() || promotion.deal.parts().is_empty() || plan.targets.is_empty() {
        return Ok(known);
    }
    let mut parts = Vec::new();
    plan.targets.retain(|&line| {
        let (facts, effort) =
            (calculation.admission.facts.on(basket.line(line)), calculation.effort());
        let bits = promotion.deal.parts().iter().rev().fold(0, |bits, part| {
            let takes = !effort.ran_out() && part.conditions.iter().all(|rule| rule.holds(&facts));
            bits << 1 | u8::from(takes)
        });
        parts.extend((bits != 0).then_some(bits));
        bits != 0 && effort.spend(Effort::PORTION)
    });
    Ok((!parts.is_empty()).then(|| {
        calculation
            .matches
            .remember(promotion.candidate.listing, Matches { lines: plan.targets.clone(), parts })
    }))
}

/// For a competing deal that is no bundle, if finding its targets took a test of every line.
pub(crate) fn remember_targets<'a>(
    calculation: &Calculation<'a>,
    promotion: &Eligible<'a>,
    plan: &Plan,
) {
    let Eligible { candidate, deal, .. } = promotion;
    // Tiers may have left out lines that pass the rules.
    let is_whole = deal.parts().is_empty() && deal.tiers.is_none();
    if is_whole
        && deal.combining.one_per_unit().is_some()
        && calculation.candidates.likely_lines(candidate).is_none()
    {
        calculation.matches.remember(
            promotion.candidate.listing,
            Matches { lines: plan.targets.clone(), parts: Vec::new() },
        );
    }
}
