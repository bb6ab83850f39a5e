//! One promotion against the basket as it stands. Nothing changes until the plan is applied, so a
//! rejected promotion leaves no trace, and those that do not stack can share one basket.

use foldhash::HashMap;

use super::basket::{Among, Basket, Pick};
use super::quote::Share;
use super::rejection::Miss;
use super::spread::spread;
use super::{Effort, buy_get, discount};
use crate::cart::Goods;
use crate::money::{Amount, Quantity};
use crate::promotion::{Mechanic, Target, Terms, UnitCaps};
use crate::rule::{Condition, Facts};

/// Reused from one promotion to the next, to keep its buffers.
#[derive(Default)]
pub(super) struct Plan {
    targets: Vec<usize>,
    sources: Vec<usize>,
    picks: Vec<Pick>,
    sets: u64,
    pub total: Amount,
}

impl Plan {
    pub(super) fn make(
        &mut self,
        terms: &Terms,
        likely_lines: Option<&[usize]>,
        basket: &Basket<'_>,
        facts: &Facts<'_>,
    ) -> Result<(), Miss<'static>> {
        let on_shipping = terms.target == Target::Shipping;
        let targets = Selection { basket, facts, on_shipping, conditions: &terms.targets };
        targets.collect(likely_lines, &mut self.targets);
        if self.targets.is_empty() && !matches!(terms.mechanic, Mechanic::BuyGet(..)) {
            return Err(Miss::NoMatchingItems { on_shipping });
        }
        self.check_minimum(terms, basket, facts)?;

        let mut in_source = 0;
        if let Some(source) = terms.source() {
            if source.same_as_targets {
                self.sources.clone_from(&self.targets);
            } else {
                let sources =
                    Selection { on_shipping: false, conditions: &source.conditions, ..targets };
                sources.collect(None, &mut self.sources);
            }
            basket.gather(&self.sources, Among::Unused, &mut self.picks);
            in_source = source.requirement.check(&self.picks)?;
        }
        self.sets = match &terms.mechanic {
            Mechanic::Standard(caps) | Mechanic::Unlocked(_, caps) => {
                basket.gather(&self.targets, Among::All, &mut self.picks);
                keep_within(*caps, &mut self.picks, basket);
                1
            }
            Mechanic::BuyGet(source, sets) => {
                basket.gather(&self.targets, Among::Unused, &mut self.picks);
                basket.sort(&mut self.picks, Pick::by_price);
                let deal =
                    buy_get::Deal { requirement: source.requirement, sets: *sets, in_source };
                deal.keep_benefit(&mut self.picks, &self.sources, facts.effort)?
            }
        };

        let total = discount::weigh(terms.discount, self.sets, &mut self.picks, basket);
        self.total = terms.max_amount.map_or(total, |cap| total.min(cap));
        if self.total.is_zero() { Err(Miss::NothingToDiscount) } else { Ok(()) }
    }

    fn check_minimum(
        &mut self,
        terms: &Terms,
        basket: &Basket<'_>,
        facts: &Facts<'_>,
    ) -> Result<(), Miss<'static>> {
        if terms.minimum_amount.is_zero() && terms.minimum_quantity.is_zero() {
            return Ok(());
        }
        let on_targets =
            matches!(terms.mechanic, Mechanic::Standard(_)) && terms.target != Target::Shipping;
        let lines = if on_targets {
            &self.targets
        } else {
            let every_item = Selection { basket, facts, on_shipping: false, conditions: &[] };
            every_item.collect(None, &mut self.sources);
            &self.sources
        };
        let measure =
            if terms.minimum_after_discounts { Basket::left_to_pay } else { Basket::subtotal };
        let amount =
            terms.minimum_amount.saturating_sub(lines.iter().map(|&l| measure(basket, l)).sum());
        let quantity = terms
            .minimum_quantity
            .saturating_sub(lines.iter().map(|&l| basket.line(l).quantity).sum());
        if amount.is_zero() && quantity.is_zero() {
            Ok(())
        } else {
            Err(Miss::MinimumNotMet { amount, quantity })
        }
    }

    /// Takes the discount off the basket that the plan was made for.
    pub(super) fn apply(
        &mut self,
        terms: &Terms,
        basket: &mut Basket<'_>,
        effort: &Effort,
    ) -> Vec<Share> {
        effort.spend(Effort::ENTRY + Effort::SHARE * self.picks.len());
        self.picks.sort_unstable_by_key(Pick::place);
        spread(self.total, &mut self.picks);
        let share = |picks: &[Pick]| Share {
            line: basket.cart.line_order[picks[0].line],
            quantity: picks.iter().map(|pick| pick.quantity).sum(),
            amount: picks.iter().map(|pick| pick.discount).sum(),
        };
        let mut shares = Vec::with_capacity(self.picks.len());
        let by_line = self.picks.chunk_by(|a, b| a.line == b.line);
        shares.extend(by_line.map(share).filter(|share| !share.amount.is_zero()));

        basket.take(&self.picks, matches!(terms.mechanic, Mechanic::BuyGet(..)));
        if let Mechanic::BuyGet(source, _) = &terms.mechanic {
            basket.gather(&self.sources, Among::Unused, &mut self.picks);
            basket.sort(&mut self.picks, |a, b| b.by_price(a));
            source.requirement.keep_bought(self.sets, &mut self.picks);
            self.picks.sort_unstable_by_key(Pick::place);
            basket.take(&self.picks, true);
        }
        shares
    }
}

/// The discountable items, or shipping charges, that pass some rules.
#[derive(Clone, Copy)]
struct Selection<'a> {
    basket: &'a Basket<'a>,
    facts: &'a Facts<'a>,
    on_shipping: bool,
    conditions: &'a [Condition],
}

impl Selection<'_> {
    fn collect(&self, among: Option<&[usize]>, lines: &mut Vec<usize>) {
        let passes = |&position: &usize| {
            let line = self.basket.line(position);
            line.discountable
                && line.is_shipping() == self.on_shipping
                && !self.facts.effort.ran_out()
                && self.conditions.iter().all(|rule| rule.holds(&self.facts.on(line)))
        };
        lines.clear();
        self.facts.effort.spend(among.map_or(self.basket.len(), <[_]>::len));
        match among {
            Some(likely) => lines.extend(likely.iter().copied().filter(passes)),
            None => lines.extend((0..self.basket.len()).filter(passes)),
        }
    }
}

/// Keeps the cheapest units that the caps allow.
fn keep_within(caps: UnitCaps, picks: &mut Vec<Pick>, basket: &Basket<'_>) {
    if caps.in_cart.is_none() && caps.per_item.is_none() {
        return;
    }
    basket.sort(picks, Pick::by_price);
    let mut left_in_cart = caps.in_cart.unwrap_or(Quantity::UNLIMITED);
    let mut left_by_item = HashMap::default();
    picks.retain_mut(|pick| {
        *pick = match (caps.per_item, &basket.line(pick.line).goods) {
            (Some(cap), Goods::Item { product_id, variant_id, .. }) => {
                let left: &mut Quantity =
                    left_by_item.entry((product_id, variant_id)).or_insert(cap);
                let part = pick.part(left_in_cart.min(*left));
                *left -= part.quantity;
                part
            }
            _ => pick.part(left_in_cart),
        };
        left_in_cart -= pick.quantity;
        !pick.quantity.is_zero()
    });
}
