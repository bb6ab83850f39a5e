//! Buy X, get Y, where the two may be the same goods.
//!
//! "Buy 2 pizzas, get 1" with 7 pizzas: 3 sets would keep 6 as bought and leave 1 to get, while 2
//! sets keep 4 and leave 3, of which 2 are due. So it is 2 sets, and the 2 cheapest are discounted.

use super::basket::Pick;
use crate::money::{Amount, Quantity, UNIT};
use crate::pricing::Effort;
use crate::pricing::rejection::Miss;
use crate::promotion::{Requirement, Sets};

impl Requirement {
    /// What one set needs, in ten-thousandths of a unit or in minor units.
    pub(crate) fn per_set(self) -> u128 {
        match self {
            Self::Quantity(quantity) => quantity.wide(),
            Self::Amount(amount) => amount.wide(),
        }
    }

    /// What a portion counts for, in the same unit.
    fn worth_of(self, pick: &Pick) -> u128 {
        match self {
            Self::Quantity(_) => pick.quantity.wide(),
            Self::Amount(_) => pick.amount.wide(),
        }
    }

    /// How much of the source is in the cart, if that makes at least one set.
    pub(crate) fn check(self, source: &[Pick]) -> Result<u128, Miss<'static>> {
        let in_cart: u128 = source.iter().map(|pick| self.worth_of(pick)).sum();
        if in_cart >= self.per_set() {
            return Ok(in_cart);
        }
        let (amount, quantity) = self.missing(in_cart);
        Err(Miss::SourceNotMet { amount, quantity, has_free: false })
    }

    /// What is still needed, on the side that it counts.
    pub(crate) fn missing(self, in_cart: u128) -> (Amount, Quantity) {
        match (self, self.per_set().saturating_sub(in_cart)) {
            (Self::Quantity(_), missing) => (Amount::ZERO, Quantity::saturating(missing)),
            (Self::Amount(_), missing) => (Amount::saturating(missing), Quantity::ZERO),
        }
    }

    pub(crate) fn whole_sets(self, in_cart: u128) -> u64 {
        u64::try_from(in_cart / self.per_set()).unwrap_or(u64::MAX)
    }

    /// Keeps, of the source portions in the given order, just enough to cover the sets.
    pub(crate) fn keep_bought(self, sets: u64, source: &mut Vec<Pick>) {
        let mut needed = self.per_set() * u128::from(sets);
        source.retain_mut(|pick| {
            let counts_for = self.worth_of(pick);
            if counts_for > needed {
                *pick = pick.part(Quantity::saturating(match self {
                    Self::Quantity(_) => needed,
                    Self::Amount(_) => {
                        (needed * pick.quantity.wide()).div_ceil(counts_for * UNIT) * UNIT
                    }
                }));
            }
            needed = needed.saturating_sub(counts_for);
            !pick.quantity.is_zero()
        });
    }

    /// How many units of a portion that is both source and target fit in the spare.
    fn take_from_spare(self, pick: &Pick, spare: &mut u128) -> Quantity {
        let counts_for = self.worth_of(pick);
        let units = match self {
            _ if counts_for <= *spare => pick.quantity.wide(),
            Self::Quantity(_) => *spare,
            Self::Amount(_) => *spare * pick.quantity.wide() / (counts_for * UNIT) * UNIT,
        };
        *spare = spare.saturating_sub(counts_for);
        Quantity::saturating(units)
    }
}

pub(crate) struct BuyGet {
    pub requirement: Requirement,
    pub sets: Sets,
    /// How much of the source is in the cart.
    pub in_source: u128,
}

impl BuyGet {
    /// Keeps the discounted units of the targets, which come cheapest first, and gives the number
    /// of sets: the smallest that discounts the most units.
    pub(crate) fn keep_benefit(
        &self,
        targets: &mut Vec<Pick>,
        source_lines: &[usize],
        effort: &Effort,
    ) -> Result<u64, Miss<'static>> {
        let is_source: Vec<_> =
            targets.iter().map(|pick| source_lines.binary_search(&pick.line).is_ok()).collect();
        let free = |sets| {
            effort.spend(targets.len());
            let mut spare = self.spare(sets);
            let units = targets.iter().zip(&is_source);
            units.map(|(pick, is_source)| self.free_units(pick, *is_source, &mut spare)).sum()
        };
        let units = self.most_units(free);
        if units.is_zero() {
            return Err(Miss::BenefitNotInCart { has_free: false });
        }
        let sets = units.ten_thousandths().div_ceil(self.sets.units_per_set.ten_thousandths());

        let (mut spare, mut due, mut is_source) = (self.spare(sets), units, is_source.into_iter());
        targets.retain_mut(|pick| {
            let free = self.free_units(pick, is_source.next().unwrap_or_default(), &mut spare);
            *pick = pick.part(free.min(due));
            due -= pick.quantity;
            !pick.quantity.is_zero()
        });
        Ok(sets)
    }

    /// How many more units would be discounted, with nothing more bought, beside those `got`.
    pub(crate) fn unclaimed(&self, got: &[Pick], source_lines: &[usize]) -> Quantity {
        let of_source = got.iter().filter(|pick| source_lines.binary_search(&pick.line).is_ok());
        let bought = self
            .in_source
            .saturating_sub(of_source.map(|pick| self.requirement.worth_of(pick)).sum());
        match self.due(self.requirement.whole_sets(bought).min(self.sets.max_sets)) {
            Quantity::UNLIMITED if got.is_empty() => Quantity::ONE,
            Quantity::UNLIMITED => Quantity::ZERO,
            due => due.saturating_sub(got.iter().map(|pick| pick.quantity).sum()),
        }
    }

    /// More sets make more units due and leave fewer free, so the best is where the two cross.
    fn most_units(&self, free: impl Fn(u64) -> Quantity) -> Quantity {
        let affordable = self.requirement.whole_sets(self.in_source);
        let (mut low, mut high) = (1, affordable.min(self.sets.max_sets));
        while low < high {
            let middle = low.midpoint(high);
            if self.due(middle) >= free(middle) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        self.due(low).min(free(low)).max(self.due(low - 1))
    }

    fn due(&self, sets: u64) -> Quantity {
        Quantity::saturating(self.sets.units_per_set.wide() * u128::from(sets))
            .min(self.sets.max_units)
    }

    /// What the source can give up and still cover the sets.
    fn spare(&self, sets: u64) -> u128 {
        self.in_source.saturating_sub(self.requirement.per_set() * u128::from(sets))
    }

    fn free_units(&self, pick: &Pick, is_source: bool, spare: &mut u128) -> Quantity {
        if is_source { self.requirement.take_from_spare(pick, spare) } else { pick.quantity }
    }
}
