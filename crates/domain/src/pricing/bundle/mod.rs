//! Bundles: whole sets of units, as in "any 3 for 10.00", a meal deal or "3 for 2".
//!
//! "Any 3 for 22.00" with two units at 13.00 and two at 12.00. The `shelf` shows them to the search
//! as two lots, and the best set is 13, 13 and 12. Its `takings` are 16.00, which become `shares`
//! of 10.95 and 5.05. The unit left over is a `gap` of two away from another set.

mod gap;
mod shares;
mod shelf;
mod takings;

pub(super) use gap::Gap;
pub(super) use shares::spread_by_weight;
pub(super) use shelf::{Shelf, saving_of};

use super::basket::Basket;
use super::contest::{Contest, Entrant};
use super::division::MINOR_UNIT;
use super::plan::Plan;
use super::rejection::Miss;
use crate::money::Amount;
use crate::promotion::{Bundle, Mechanic};

impl<'a> Contest<'a> {
    /// Makes the plan of a bundle that has the basket to itself.
    pub(super) fn plan_bundle(
        &self,
        entrant: &Entrant<'a>,
        bundle: &Bundle,
        budget: Option<Amount>,
        basket: &Basket<'_>,
        plan: &mut Plan,
    ) -> Result<(), Miss<'static>> {
        let deal = entrant.deal;
        plan.gap = None;
        let matches =
            self.qualify(entrant, basket, plan)?.ok_or(Miss::SetIncomplete { has_free: false })?;
        let shelf = Shelf::new(&plan.targets, bundle.same_product, basket);
        let offer = shelf.offer(deal, bundle, &matches, basket);
        let sample = shelf.sample(&offer, self.effort());
        if sample.missing() > 0 {
            plan.gap = self.wants_hints.then(|| Gap::of(&sample, &offer, &shelf)).flatten();
            return Err(self.set_incomplete(entrant, basket));
        }
        // Of a competing deal, all that is asked here is whether it gives anything. One set can
        // show that, if it is too large to be rounded away.
        if deal.combining.one_per_unit().is_some()
            && budget.is_none_or(|left| left >= shelf.amount())
        {
            let at_least = sample.saving(&offer, &shelf.lots) / MINOR_UNIT;
            if at_least >= offer.parts.iter().map(|part| i128::from(part.quantity)).sum() {
                plan.total = Amount::saturating(at_least.unsigned_abs());
                return Ok(());
            }
        }
        let sets = shelf.divide(std::slice::from_ref(&offer), self.effort());
        if self.wants_hints {
            plan.gap = Gap::after(&sets, &offer, &shelf.spare(&sets), &shelf);
        }
        plan.take_sets(deal, &sets, &shelf, &mut shelf.portions.clone(), basket)
    }

    /// For a bundle that can fill no set. It may be only because units that cost nothing join none.
    pub(super) fn set_incomplete(
        &self,
        entrant: &Entrant<'a>,
        basket: &Basket<'_>,
    ) -> Miss<'static> {
        let fills_with_free_units = || {
            let Mechanic::Bundle(bundle) = &entrant.deal.mechanic else { return None };
            let matches =
                self.known_matches(entrant).filter(|it| basket.has_free_units(&it.lines))?;
            let mut portions = Vec::new();
            basket.gather_all(&matches.lines, &mut portions);
            let shelf = Shelf::of(portions, bundle.same_product, basket);
            let offer = shelf.offer(entrant.deal, bundle, &matches, basket);
            Some(shelf.sample(&offer, self.effort()).missing() == 0)
        };
        Miss::SetIncomplete { has_free: fills_with_free_units() == Some(true) }
    }
}
