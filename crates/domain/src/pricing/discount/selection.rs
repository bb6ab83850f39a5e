//! Which lines, and which of their units, a promotion is about.

use foldhash::HashMap;

use super::basket::{Basket, Pick};
use crate::cart::Goods;
use crate::money::Quantity;
use crate::promotion::UnitCaps;
use crate::rule::{Condition, Facts};

/// The discountable items, or shipping charges, that pass some rules.
#[derive(Clone, Copy)]
pub(crate) struct Selection<'a> {
    pub basket: &'a Basket<'a>,
    pub facts: &'a Facts<'a>,
    pub on_shipping: bool,
    pub conditions: &'a [Condition],
}

impl Selection<'_> {
    pub(crate) fn collect(&self, among: Option<&[usize]>, lines: &mut Vec<usize>) {
        let meets_rules = |&position: &usize| {
            let facts = self.facts.on(self.basket.line(position));
            !facts.effort.ran_out() && self.conditions.iter().all(|rule| rule.holds(&facts))
        };
        let passes = |position: &usize| {
            self.basket.line(*position).is_open_to(self.on_shipping) && meets_rules(position)
        };
        lines.clear();
        if !self.facts.effort.spend(among.map_or(self.basket.len(), <[_]>::len)) {
            return;
        }
        match (among, self.conditions) {
            (Some(likely), _) => lines.extend(likely.iter().copied().filter(passes)),
            (None, []) => lines.extend_from_slice(self.basket.discountable(self.on_shipping)),
            (None, _) => lines.extend(
                self.basket.discountable(self.on_shipping).iter().copied().filter(meets_rules),
            ),
        }
    }
}

/// Keeps the cheapest units that the caps allow, or the dearest.
pub(crate) fn keep_within(caps: UnitCaps, picks: &mut Vec<Pick>, basket: &Basket<'_>) {
    if caps.is_none() {
        return;
    }
    basket.sort(picks, |a, b| if caps.dearest_first { b.by_price(a) } else { a.by_price(b) });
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
