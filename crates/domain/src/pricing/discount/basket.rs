//! A cart while discounts are being taken off it.

use std::cell::OnceCell;
use std::cmp::Ordering;

use smallvec::{SmallVec, smallvec};

use crate::cart::{Cart, Line};
use crate::money::{Amount, Quantity};
use crate::pricing::Effort;

/// Some units of a line, and what is left to pay on them.
#[derive(Clone, Copy, Debug)]
struct Portion {
    quantity: Quantity,
    amount: Amount,
    /// Bought or got in a buy-get or a bundle, and so closed to the next one.
    used: bool,
    /// An earlier promotion gave it a share.
    discounted: bool,
}

/// All or part of one portion.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pick {
    /// The line's position in line order.
    pub line: usize,
    portion: usize,
    pub quantity: Quantity,
    pub amount: Amount,
    /// Its claim on the promotion's total, and then its share of it.
    pub discount: Amount,
}

impl Pick {
    /// At most `quantity` of its units, with their part of its amount.
    pub(crate) fn part(self, quantity: Quantity) -> Self {
        let quantity = quantity.min(self.quantity);
        Self { quantity, amount: self.amount.share(quantity, self.quantity), ..self }
    }

    /// Compares the price per unit exactly, by cross-multiplying.
    pub(crate) fn by_price(&self, other: &Self) -> Ordering {
        (self.amount.wide() * other.quantity.wide())
            .cmp(&(other.amount.wide() * self.quantity.wide()))
    }

    /// Line order, and then portion order.
    pub(crate) fn place(&self) -> (usize, usize) {
        (self.line, self.portion)
    }
}

/// Which portions to look at.
#[derive(Clone, Copy)]
pub(crate) struct Among {
    pub used: bool,
    pub discounted: bool,
}

impl Among {
    pub(crate) const UNUSED: Self = Self { used: false, discounted: true };

    fn admits(self, portion: &Portion) -> bool {
        (self.used || !portion.used) && (self.discounted || !portion.discounted)
    }
}

/// Lines are addressed by their position in line order.
pub(crate) struct Basket<'a> {
    pub cart: &'a Cart,
    portions: Vec<SmallVec<[Portion; 2]>>,
    /// What each line had left when the current target's turn began; empty for its subtotal.
    start_of_turn: Vec<Amount>,
    /// The items, and the shipping charges.
    discountable: [OnceCell<Vec<usize>>; 2],
    effort: &'a Effort,
}

impl<'a> Basket<'a> {
    pub(crate) fn new(cart: &'a Cart, effort: &'a Effort) -> Self {
        let whole = |&index: &usize| {
            let (quantity, amount) = (cart.lines[index].quantity, cart.subtotals[index]);
            smallvec![Portion { quantity, amount, used: false, discounted: false }]
        };
        Self {
            cart,
            portions: cart.line_order.iter().map(whole).collect(),
            start_of_turn: Vec::new(),
            discountable: Default::default(),
            effort,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.portions.len()
    }

    pub(crate) fn line(&self, line: usize) -> &'a Line {
        &self.cart.lines[self.cart.line_order[line]]
    }

    pub(crate) fn discountable(&self, on_shipping: bool) -> &[usize] {
        self.discountable[usize::from(on_shipping)].get_or_init(|| {
            let mut lines = Vec::with_capacity(self.len());
            lines.extend((0..self.len()).filter(|line| self.line(*line).is_open_to(on_shipping)));
            lines
        })
    }

    pub(crate) fn subtotal(&self, line: usize) -> Amount {
        self.cart.subtotals[self.cart.line_order[line]]
    }

    pub(crate) fn left_to_pay(&self, line: usize) -> Amount {
        self.effort.spend(self.portions[line].len());
        self.portions[line].iter().map(|portion| portion.amount).sum()
    }

    /// Remembers what the item discounts have left, for percentages on the order that add up.
    pub(crate) fn begin_turn(&mut self) {
        self.start_of_turn = (0..self.len()).map(|line| self.left_to_pay(line)).collect();
    }

    pub(crate) fn at_start_of_turn(&self, line: usize) -> Amount {
        self.start_of_turn.get(line).copied().unwrap_or_else(|| self.subtotal(line))
    }

    /// Whether any of the lines has units with nothing left to pay, which [`Self::gather`] passes over.
    pub(crate) fn has_free_units(&self, lines: &[usize]) -> bool {
        lines.iter().any(|line| self.portions[*line].iter().any(|portion| portion.amount.is_zero()))
    }

    /// Replaces `picks` with the lines' whole portions that have something left to pay.
    pub(crate) fn gather(&self, lines: &[usize], among: Among, picks: &mut Vec<Pick>) {
        self.gather_if(lines, |portion| !portion.amount.is_zero() && among.admits(portion), picks);
    }

    /// The same, with every portion.
    pub(crate) fn gather_all(&self, lines: &[usize], picks: &mut Vec<Pick>) {
        self.gather_if(lines, |_| true, picks);
    }

    fn gather_if(
        &self,
        lines: &[usize],
        is_wanted: impl Fn(&Portion) -> bool,
        picks: &mut Vec<Pick>,
    ) {
        picks.clear();
        picks.reserve(lines.len());
        let mut looked_at = 0;
        for &line in lines {
            let portions = self.portions[line].as_slice();
            looked_at += portions.len();
            for (portion, whole @ &Portion { quantity, amount, .. }) in
                (0..portions.len()).zip(portions)
            {
                if is_wanted(whole) {
                    picks.push(Pick { line, portion, quantity, amount, discount: Amount::ZERO });
                }
            }
        }
        self.effort.spend(Effort::PORTION * looked_at);
    }

    pub(crate) fn is_among(&self, pick: &Pick, among: Among) -> bool {
        among.admits(&self.portions[pick.line][pick.portion])
    }

    /// Sorts by price per unit. Ties stay in line order and then portion order.
    pub(crate) fn sort(&self, picks: &mut [Pick], order: impl FnMut(&Pick, &Pick) -> Ordering) {
        self.effort.spend(picks.len() * picks.len().max(1).ilog2() as usize);
        picks.sort_by(order);
    }

    /// Splits off the picked units and takes their discount off. `picks` are in order of place,
    /// and several of one portion are cut from it one after the other.
    pub(crate) fn take(&mut self, picks: &[Pick], mark_used: bool) {
        // Most promotions take whole portions, which moves none.
        let mut rest = picks;
        while let [pick, later @ ..] = rest
            && let portion = &mut self.portions[pick.line][pick.portion]
            && portion.quantity == pick.quantity
        {
            portion.amount -= pick.discount;
            portion.used |= mark_used;
            portion.discounted |= !pick.discount.is_zero();
            rest = later;
        }
        if !rest.is_empty() {
            self.take_each(rest, |_| mark_used);
        }
    }

    /// The same, where each pick's position says whether its units are now used.
    pub(crate) fn take_each(&mut self, picks: &[Pick], is_used: impl Fn(usize) -> bool) {
        let mut first = picks.len();
        // Backwards, so that a split does not move the portions that are still to come.
        for cuts in picks.chunk_by(|a, b| a.place() == b.place()).rev() {
            let portions = &mut self.portions[cuts[0].line];
            first -= cuts.len();
            for (nth, pick) in cuts.iter().enumerate() {
                let at = pick.portion + nth;
                let whole = portions[at];
                portions[at] = Portion {
                    quantity: pick.quantity,
                    amount: pick.amount - pick.discount,
                    used: whole.used || is_used(first + nth),
                    discounted: whole.discounted || !pick.discount.is_zero(),
                };
                if pick.quantity < whole.quantity {
                    let (quantity, amount) =
                        (whole.quantity - pick.quantity, whole.amount - pick.amount);
                    portions.insert(at + 1, Portion { quantity, amount, ..whole });
                }
            }
        }
    }
}
