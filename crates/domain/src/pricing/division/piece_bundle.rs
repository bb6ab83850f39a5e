//! A bundle as one piece of the basket sees it.
//!
//! "Any 2 for 5.00, of one product" over tea and coffee is two deals, one for each. Parts that take
//! the same lots are one: "a main, a main and a free side" has two parts.

use smallvec::SmallVec;

use super::{Bundle, Fit, Lot, MOST_PARTS, Part, Parts, Saving, each_part};

#[derive(Clone, Debug)]
pub(super) struct PieceBundle {
    pub bundle: usize,
    pub parts: Parts,
    /// Dearest first.
    pub fits: SmallVec<[Fit; 2]>,
    pub saving: Saving,
    /// Shared with the bundle's other deals.
    pub max_sets: i64,
}

impl PieceBundle {
    pub(super) fn new(index: usize, bundle: &Bundle, fits: SmallVec<[Fit; 2]>) -> Self {
        let Bundle { saving, max_sets, .. } = *bundle;
        let mut deal = Self { bundle: index, parts: bundle.parts.clone(), fits, saving, max_sets };
        for later in (1..deal.parts.len()).rev() {
            if let Some(same) = (0..later).find(|&earlier| deal.take_the_same_lots(earlier, later))
            {
                deal.parts[same].quantity += deal.parts.remove(later).quantity;
                let below = (1 << later) - 1;
                for fit in &mut deal.fits {
                    fit.parts = (fit.parts & below) | (fit.parts >> 1 & !below);
                }
            }
        }
        deal
    }

    fn take_the_same_lots(&self, one: usize, other: usize) -> bool {
        self.parts[one].paid == self.parts[other].paid
            && self.fits.iter().all(|fit| fit.takes(one) == fit.takes(other))
    }

    /// The paid parts, as bits.
    pub(super) fn paid(&self) -> u8 {
        self.parts.iter().rev().fold(0, |bits, part| bits << 1 | u8::from(part.paid))
    }

    pub(super) fn size(&self) -> i64 {
        self.parts.iter().map(|part| part.units()).sum()
    }

    pub(super) fn discounted_units(&self) -> i64 {
        self.parts.iter().filter(|part| !part.paid).map(|part| part.units()).sum()
    }

    pub(super) fn lots_of(&self, part: usize) -> impl DoubleEndedIterator<Item = usize> {
        self.fits.iter().filter(move |fit| fit.takes(part)).map(|fit| fit.lot)
    }

    /// Whether some lot could be either paid for or discounted, so that prices decide which.
    pub(super) fn has_choice_of_role(&self) -> bool {
        let paid = self.paid();
        self.fits.iter().any(|fit| fit.parts & paid != 0 && fit.parts & !paid != 0)
    }

    /// As in "3 for 2": a paid part and a discounted one, which take the same lots.
    pub(super) fn is_multi_buy(&self) -> bool {
        matches!(self.parts[..], [one, other] if one.paid != other.paid)
            && self.fits.iter().all(|fit| fit.parts == 0b11)
    }

    pub(super) fn most_sets(&self, lots: &[Lot]) -> i64 {
        most_sets(&self.parts, &self.fits, lots).min(self.max_sets)
    }
}

/// No more sets than this can be filled. Where parts share lots, it may be fewer.
pub(super) fn most_sets(parts: &[Part], fits: &[Fit], lots: &[Lot]) -> i64 {
    let (mut in_all, mut by_part) = (0, [0; MOST_PARTS]);
    for fit in fits {
        in_all += lots[fit.lot].units;
        each_part(fit.parts).for_each(|part| by_part[part] += lots[fit.lot].units);
    }
    let size: i64 = parts.iter().map(|part| part.units()).sum();
    parts
        .iter()
        .zip(by_part)
        .map(|(part, units)| units / part.units())
        .fold(in_all / size, i64::min)
}

impl Part {
    pub(super) fn units(self) -> i64 {
        self.quantity.into()
    }
}

impl Fit {
    pub(super) fn takes(self, part: usize) -> bool {
        self.parts >> part & 1 == 1
    }
}
