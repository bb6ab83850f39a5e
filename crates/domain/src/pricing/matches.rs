//! The lines that bundles and competing deals can use.
//!
//! A competing deal is tried alone and then with the others, and 200 bundles of eight parts over
//! 5,000 lines are eight million tests. So a quote makes each of them once.

use std::cell::RefCell;
use std::rc::Rc;

use foldhash::HashMap;

use super::basket::Basket;
use super::contest::{Contest, Entrant};
use super::plan::Plan;
use super::rejection::Miss;
use crate::PromotionId;
use crate::effort::Effort;

#[derive(Default)]
pub(super) struct Matches {
    /// In line order.
    pub lines: Vec<usize>,
    /// For a bundle, a bit for each part that takes each of them.
    pub parts: Vec<u8>,
}

#[derive(Default)]
pub(super) struct KnownMatches(RefCell<HashMap<PromotionId, Rc<Matches>>>);

impl<'a> Contest<'a> {
    /// As [`Plan::qualify`]. A bundle's targets are then the lines that some part takes, and it gets
    /// its matches, unless it has none.
    pub(super) fn qualify(
        &self,
        entrant: &Entrant<'a>,
        basket: &Basket<'_>,
        plan: &mut Plan,
    ) -> Result<Option<Rc<Matches>>, Miss<'static>> {
        let known = self.known_matches(entrant);
        let likely = known.as_ref().map(|known| &known.lines[..]);
        let likely = likely.or_else(|| self.candidates.likely_lines(entrant.candidate));
        plan.qualify(entrant.deal, likely, basket, &self.admission.facts)?;
        if known.is_some() || entrant.deal.parts().is_empty() || plan.targets.is_empty() {
            return Ok(known);
        }
        let mut parts = Vec::new();
        plan.targets.retain(|&line| {
            let (facts, effort) = (self.admission.facts.on(basket.line(line)), self.effort());
            let bits = entrant.deal.parts().iter().rev().fold(0, |bits, part| {
                let takes =
                    !effort.ran_out() && part.conditions.iter().all(|rule| rule.holds(&facts));
                bits << 1 | u8::from(takes)
            });
            parts.extend((bits != 0).then_some(bits));
            bits != 0 && effort.spend(Effort::PORTION)
        });
        Ok((!parts.is_empty())
            .then(|| self.remember(entrant, Matches { lines: plan.targets.clone(), parts })))
    }

    /// For a competing deal that is no bundle, if finding its targets took a test of every line.
    pub(super) fn remember_targets(&self, entrant: &Entrant<'a>, plan: &Plan) {
        let Entrant { candidate, deal, .. } = entrant;
        // Tiers may have left out lines that pass the rules.
        let is_whole = deal.parts().is_empty() && deal.tiers.is_none();
        if is_whole
            && deal.combining.one_per_unit().is_some()
            && self.candidates.likely_lines(candidate).is_none()
        {
            self.remember(entrant, Matches { lines: plan.targets.clone(), parts: Vec::new() });
        }
    }

    pub(super) fn known_matches(&self, entrant: &Entrant<'a>) -> Option<Rc<Matches>> {
        self.matches.0.borrow().get(&entrant.candidate.listing.id()).cloned()
    }

    fn remember(&self, entrant: &Entrant<'a>, matches: Matches) -> Rc<Matches> {
        let matches = Rc::new(matches);
        self.matches.0.borrow_mut().insert(entrant.candidate.listing.id(), Rc::clone(&matches));
        matches
    }
}
