//! One promotion against the basket as it stands. Nothing changes until the plan is applied, so a
//! rejected promotion leaves no trace, and those that are tried alone can share one basket.

use smallvec::SmallVec;

use super::basket::{Among, Basket, Pick};
use super::bundle::gap::Gap;
use super::bundle::shares::spread_by_weight;
use super::buy_get::BuyGet;
use super::selection::{Selection, keep_within};
use super::spread::spread;
use super::threshold::Reached;
use super::weights::{weigh, weigh_each};
use crate::effort::Effort;
use crate::money::{Amount, Quantity};
use crate::pricing::division::Worth;
use crate::pricing::quote::{Set, Share};
use crate::pricing::rejection::Miss;
use crate::promotion::{Deal, Discount, Mechanic, Source, Target};
use crate::rule::Facts;

/// Reused from one promotion to the next, to keep its buffers.
#[derive(Default)]
pub(crate) struct Plan {
    pub targets: Vec<usize>,
    pub sources: Vec<usize>,
    /// How much of a buy-get's source is in the cart.
    pub in_source: u128,
    pub tiers: Reached,
    /// The units to discount. A bundle has its paid ones here too.
    pub picks: Vec<Pick>,
    bought: Vec<Pick>,
    sets: u64,
    /// For each pick of a bundle, its part of what the sets save.
    pub weights: Vec<Worth>,
    pub listed: Vec<Set>,
    pub gap: Option<Gap>,
    pub total: Amount,
}

impl Plan {
    /// For any promotion but a bundle.
    pub(crate) fn make(
        &mut self,
        deal: &Deal,
        likely_lines: Option<&[usize]>,
        basket: &Basket<'_>,
        facts: &Facts<'_>,
    ) -> Result<(), Miss<'static>> {
        self.qualify(deal, likely_lines, basket, facts)?;
        self.pick(deal, basket, facts).map_err(|miss| match miss {
            Miss::SourceNotMet { amount, quantity, .. } => {
                let has_free = !quantity.is_zero() && basket.has_free_units(&self.sources);
                Miss::SourceNotMet { amount, quantity, has_free }
            }
            Miss::BenefitNotInCart { .. } => {
                Miss::BenefitNotInCart { has_free: basket.has_free_units(&self.targets) }
            }
            miss => miss,
        })?;
        self.add_up(deal, basket)
    }

    /// Finds the targets, and judges the minimum and the tiers.
    #[inline]
    pub(crate) fn qualify(
        &mut self,
        deal: &Deal,
        likely_lines: Option<&[usize]>,
        basket: &Basket<'_>,
        facts: &Facts<'_>,
    ) -> Result<(), Miss<'static>> {
        let on_shipping = deal.target == Target::Shipping;
        let targets = Selection { basket, facts, on_shipping, conditions: &deal.targets };
        targets.collect(likely_lines, &mut self.targets);
        if self.targets.is_empty()
            && !matches!(deal.mechanic, Mechanic::BuyGet(..) | Mechanic::Bundle(_))
        {
            return Err(Miss::NoMatchingItems { on_shipping });
        }
        if deal.minimum.asks_for_nothing() && deal.tiers.is_none() {
            return Ok(());
        }
        let measured = if deal.measures_targets() {
            &self.targets
        } else {
            let every_item = Selection { basket, facts, on_shipping: false, conditions: &[] };
            every_item.collect(None, &mut self.sources);
            &self.sources
        };
        self.tiers.next = None;
        deal.minimum.check(measured, basket)?;
        if let Some(tiers) = &deal.tiers {
            facts.effort.spend(Effort::PORTION * measured.len());
            self.tiers.measure(tiers, &deal.minimum, measured, basket)?;
            if tiers.same_product {
                self.targets.clear();
                self.targets.extend(self.tiers.by_line.iter().map(|(line, _)| line));
            }
        }
        Ok(())
    }

    fn pick(
        &mut self,
        deal: &Deal,
        basket: &Basket<'_>,
        facts: &Facts<'_>,
    ) -> Result<(), Miss<'static>> {
        if let Some(source) = deal.source() {
            if source.same_as_targets {
                self.sources.clone_from(&self.targets);
            } else {
                let sources =
                    Selection { basket, facts, on_shipping: false, conditions: &source.conditions };
                sources.collect(None, &mut self.sources);
            }
            basket.gather(&self.sources, Among::UNUSED, &mut self.picks);
            self.in_source = source.requirement.check(&self.picks)?;
        }
        let used = !matches!(deal.mechanic, Mechanic::BuyGet(..));
        let among = Among { used, discounted: !deal.skip_discounted };
        basket.gather(&self.targets, among, &mut self.picks);
        self.sets = match &deal.mechanic {
            Mechanic::Standard(caps) => {
                keep_within(*caps, &mut self.picks, basket);
                1
            }
            Mechanic::Unlocked(source, caps, max_sets) => {
                keep_within(*caps, &mut self.picks, basket);
                source.requirement.whole_sets(self.in_source).min(*max_sets)
            }
            Mechanic::BuyGet(source, sets) => {
                basket.sort(&mut self.picks, Pick::by_price);
                let buy_get = BuyGet {
                    requirement: source.requirement,
                    sets: *sets,
                    in_source: self.in_source,
                };
                buy_get.keep_benefit(&mut self.picks, &self.sources, facts.effort)?
            }
            Mechanic::Bundle(_) => return Err(Miss::SetIncomplete { has_free: false }),
        };
        Ok(())
    }

    /// What a target line gets, once the promotion has qualified.
    pub(crate) fn discount_on(&self, deal: &Deal, line: usize) -> Discount {
        let Reached { by_all, by_line, .. } = &self.tiers;
        let of_line =
            || Some(by_line[by_line.binary_search_by_key(&line, |reached| reached.0).ok()?].1);
        deal.tiers.as_ref().and_then(|_| by_all.or_else(of_line)).unwrap_or(deal.discount)
    }

    /// Weighs the picks, and works out the total.
    #[inline]
    pub(crate) fn add_up(&mut self, deal: &Deal, basket: &Basket<'_>) -> Result<(), Miss<'static>> {
        let total = if deal.tiers.as_ref().is_some_and(|tiers| tiers.same_product) {
            let count = self.picks.len();
            let weigh_one = |at: usize| {
                let discount = self.discount_on(deal, self.picks[at].line);
                weigh(discount, 1, &mut self.picks[at..=at], basket)
            };
            (0..count).map(weigh_one).sum()
        } else {
            weigh(self.discount_on(deal, 0), self.sets, &mut self.picks, basket)
        };
        self.cap(deal, total)
    }

    pub(crate) fn cap(&mut self, deal: &Deal, total: Amount) -> Result<(), Miss<'static>> {
        self.total = deal.max_amount.map_or(total, |cap| total.min(cap));
        if self.total.is_zero() { Err(Miss::NothingToDiscount) } else { Ok(()) }
    }

    /// Spreads the total. The picks are then all the units to split off, in order of place.
    pub(crate) fn share_out(
        &mut self,
        deal: &Deal,
        basket: &Basket<'_>,
        effort: &Effort,
    ) -> Vec<Share> {
        effort.spend(Effort::ENTRY + Effort::SHARE * self.picks.len());
        if let Mechanic::Bundle(_) = deal.mechanic {
            spread_by_weight(self.total, &mut self.picks, &self.weights);
            let weighted = self.picks.iter().zip(&self.weights).filter(|(_, weight)| **weight > 0);
            return by_line(&weighted.map(|(pick, _)| *pick).collect::<SmallVec<[_; 8]>>(), basket);
        }
        self.picks.sort_unstable_by_key(Pick::place);
        if let Mechanic::BuyGet(source, _) = &deal.mechanic {
            self.find_bought(source, basket);
            if deal.spread_over_set {
                self.add_bought();
                weigh_each(&mut self.picks, |pick| pick.amount);
            }
        }
        spread(self.total, &mut self.picks);
        let shares = by_line(&self.picks, basket);
        if !self.bought.is_empty() {
            self.add_bought();
        }
        shares
    }

    /// The dearest units of the source that cover the sets, out of what the picks leave of it.
    #[inline(never)]
    fn find_bought(&mut self, source: &Source, basket: &Basket<'_>) {
        basket.gather(&self.sources, Among::UNUSED, &mut self.bought);
        self.bought.retain_mut(|rest| {
            if let Ok(at) = self.picks.binary_search_by_key(&rest.place(), Pick::place) {
                rest.quantity -= self.picks[at].quantity;
                rest.amount -= self.picks[at].amount;
            }
            !rest.amount.is_zero()
        });
        basket.sort(&mut self.bought, |a, b| b.by_price(a));
        source.requirement.keep_bought(self.sets, &mut self.bought);
    }

    /// Of one portion, the units that are got stay before those that are bought.
    fn add_bought(&mut self) {
        self.picks.append(&mut self.bought);
        self.picks.sort_by_key(Pick::place);
    }
}

/// `picks` are in line order.
#[inline]
fn by_line(picks: &[Pick], basket: &Basket<'_>) -> Vec<Share> {
    let mut shares = Vec::with_capacity(picks.len());
    let (mut quantity, mut amount) = (Quantity::ZERO, Amount::ZERO);
    for (at, pick) in picks.iter().enumerate() {
        (quantity, amount) = (quantity + pick.quantity, amount + pick.discount);
        if picks.get(at + 1).is_none_or(|next| next.line != pick.line) {
            if !amount.is_zero() {
                shares.push(Share { line: basket.cart.line_order[pick.line], quantity, amount });
            }
            (quantity, amount) = (Quantity::ZERO, Amount::ZERO);
        }
    }
    shares
}
