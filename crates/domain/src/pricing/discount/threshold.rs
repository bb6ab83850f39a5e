//! Minimums and tiers: how much of something is in the cart.
//!
//! With 10.00 off from 100.00 and 25.00 off from 200.00, a cart of 188.00 gets 10.00 off, and is
//! 12.00 short of the next tier.

use foldhash::HashMap;

use super::basket::Basket;
use crate::cart::Goods;
use crate::money::Amount;
use crate::pricing::rejection::Miss;
use crate::promotion::{Discount, Requirement, Threshold, TierStep, Tiers};

impl Threshold {
    pub(crate) fn asks_for_nothing(&self) -> bool {
        self.amount.is_zero() && self.quantity.is_zero()
    }

    pub(crate) fn check(&self, lines: &[usize], basket: &Basket<'_>) -> Result<(), Miss<'static>> {
        let (mut amount, mut quantity) = (self.amount, self.quantity);
        for &line in lines {
            amount = amount.saturating_sub(self.amount_of(line, basket));
            quantity = quantity.saturating_sub(basket.line(line).quantity);
            if amount.is_zero() && quantity.is_zero() {
                break;
            }
        }
        if amount.is_zero() && quantity.is_zero() {
            Ok(())
        } else {
            Err(Miss::MinimumNotMet { amount, quantity })
        }
    }

    #[inline(always)]
    fn amount_of(&self, line: usize, basket: &Basket<'_>) -> Amount {
        let amount =
            if self.after_discounts { basket.left_to_pay(line) } else { basket.subtotal(line) };
        let adds_tax = self.with_tax && !basket.cart.prices_include_tax;
        if adds_tax { basket.line(line).tax_rate.added_to(amount) } else { amount }
    }
}

/// The tiers that a cart has reached.
#[derive(Default)]
pub(crate) struct Reached {
    /// If all the targets reach one together.
    pub by_all: Option<Discount>,
    /// Or else that of each line whose product reaches one, in line order.
    pub by_line: Vec<(usize, Discount)>,
    /// The nearest one that is not reached.
    pub next: Option<NextTier>,
}

#[derive(Clone, Copy)]
pub(crate) struct NextTier {
    pub tier: TierStep,
    /// In the tier's own unit.
    pub in_cart: u128,
    /// With `same_product`, a line of the product that is nearest.
    pub line: Option<usize>,
}

impl Reached {
    pub(crate) fn measure(
        &mut self,
        tiers: &Tiers,
        minimum: &Threshold,
        lines: &[usize],
        basket: &Basket<'_>,
    ) -> Result<(), Miss<'static>> {
        let worth = |line: usize| match tiers.steps[0].from {
            Requirement::Amount(_) => minimum.amount_of(line, basket).wide(),
            Requirement::Quantity(_) => basket.line(line).quantity.wide(),
        };
        (self.by_all, self.next) = (None, None);
        self.by_line.clear();
        if tiers.same_product {
            let product = |line: usize| match &basket.line(line).goods {
                Goods::Item { product_id, .. } if !product_id.is_empty() => Ok(product_id),
                _ => Err(line),
            };
            let mut sums = HashMap::<_, u128>::default();
            lines.iter().for_each(|&line| *sums.entry(product(line)).or_default() += worth(line));
            for &line in lines {
                let discount = self.reach(tiers, sums[&product(line)], Some(line));
                self.by_line.extend(discount.map(|discount| (line, discount)));
            }
        } else {
            self.by_all = self.reach(tiers, lines.iter().map(|&line| worth(line)).sum(), None);
        }
        match self.next.filter(|_| self.by_all.is_none() && self.by_line.is_empty()) {
            Some(NextTier { tier, in_cart, .. }) => {
                let (amount, quantity) = tier.from.missing(in_cart);
                Err(Miss::MinimumNotMet { amount, quantity })
            }
            None => Ok(()),
        }
    }

    /// Gives the highest tier's discount, and notes the next tier if it is the nearest so far.
    fn reach(&mut self, tiers: &Tiers, in_cart: u128, line: Option<usize>) -> Option<Discount> {
        let reached = tiers.steps.partition_point(|tier| tier.from.per_set() <= in_cart);
        let next = tiers.steps.get(reached).map(|&tier| NextTier { tier, in_cart, line });
        let distance = |next: &NextTier| next.tier.from.per_set() - next.in_cart;
        self.next = self.next.into_iter().chain(next).min_by_key(distance);
        Some(tiers.steps[reached.checked_sub(1)?].discount)
    }
}
