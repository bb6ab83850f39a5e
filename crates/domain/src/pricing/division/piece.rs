//! One piece of a basket, in which lots that are alike to every deal are one.
//!
//! Twenty scents of candle at 1.25 are a single lot. Its sets are handed back to the first scent
//! until that runs out, and then to the second.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::piece_bundle::PieceBundle;
use super::{Bundle, Fit, Lot, Member, Members, Sets};

/// The lots from which one bundle may make a set: all that it fits, or those of one product.
pub(super) struct Scope<'a> {
    pub bundle: usize,
    pub fits: &'a [Fit],
    /// The same number for the scopes of one piece.
    pub piece: usize,
}

/// The scopes that take a lot, each with its parts that do.
type Takers = SmallVec<[(usize, u8); 3]>;

#[derive(Default)]
pub(super) struct Piece {
    /// Dearest first.
    pub lots: Vec<Lot>,
    /// In the order of the bundles.
    pub deals: Vec<PieceBundle>,
    /// The basket's lots, those that became one together, and where each of ours begins in them.
    origins: Vec<usize>,
    starts: Vec<usize>,
    /// For each lot of the basket, when its own piece came upon it.
    numbers: Vec<Option<usize>>,
}

impl Piece {
    /// Becomes the piece of these scopes.
    pub(super) fn gather(&mut self, lots: &[Lot], bundles: &[Bundle], scopes: &[Scope<'_>]) {
        let mut takers: SmallVec<[Takers; 4]> = SmallVec::new();
        self.numbers.resize(lots.len(), None);
        self.origins.clear();
        for (index, scope) in scopes.iter().enumerate() {
            for fit in scope.fits {
                let number = *self.numbers[fit.lot].get_or_insert_with(|| {
                    self.origins.push(fit.lot);
                    takers.push(Takers::new());
                    takers.len() - 1
                });
                takers[number].push((index, fit.parts));
            }
        }
        let takers = |lot: usize| self.numbers[lot].map_or(&[][..], |number| &takers[number]);
        let traits = |&lot: &usize| (Reverse(lots[lot].price), lots[lot].otherwise, takers(lot));
        self.origins.sort_unstable_by(|a, b| traits(a).cmp(&traits(b)).then(a.cmp(b)));

        let mut fits: SmallVec<[_; 4]> = SmallVec::from_elem(SmallVec::new(), scopes.len());
        self.lots.clear();
        self.starts.clear();
        let mut start = 0;
        for alike in self.origins.chunk_by(|a, b| traits(a) == traits(b)) {
            for &(scope, parts) in traits(&alike[0]).2 {
                fits[scope].push(Fit { lot: self.lots.len(), parts });
            }
            let units = alike.iter().map(|&lot| lots[lot].units).sum();
            self.lots.push(Lot { units, ..lots[alike[0]] });
            self.starts.push(start);
            start += alike.len();
        }
        let deal = |(scope, fits): (&Scope<'_>, _)| {
            PieceBundle::new(scope.bundle, &bundles[scope.bundle], fits)
        };
        self.deals.clear();
        self.deals.extend(scopes.iter().zip(fits).map(deal));
    }

    /// Adds sets of the piece's lots to `all`, as sets of the basket's. Earlier lots go first.
    pub(super) fn hand_back(&self, sets: Vec<Sets>, lots: &[Lot], all: &mut Vec<Sets>) {
        // For each of our lots, the origin that is being used up and the units taken from it.
        let mut cursors: SmallVec<[_; 8]> = self.starts.iter().map(|&start| (start, 0)).collect();
        for mut sets in sets {
            while sets.times > 0 {
                let repeats = |ours: &[Member]| {
                    let (origin, taken) = cursors[ours[0].lot];
                    (lots[self.origins[origin]].units - taken)
                        / ours.iter().map(|it| it.units).sum::<i64>()
                };
                let by_lot = sets.members.chunk_by(|a, b| a.lot == b.lot);
                let times = by_lot.map(repeats).fold(sets.times, i64::min).max(1);
                let mut members = Members::new();
                for member in &sets.members {
                    let ((origin, taken), mut due) = (&mut cursors[member.lot], member.units);
                    while due > 0 {
                        let lot = self.origins[*origin];
                        let units = due.min(lots[lot].units - *taken);
                        members.push(Member { lot, units, paid: member.paid });
                        (due, *taken) = (due - units, *taken + units * times);
                        if *taken == lots[lot].units {
                            (*origin, *taken) = (*origin + 1, 0);
                        }
                    }
                }
                members.sort_unstable();
                all.push(Sets { bundle: sets.bundle, times, saving: sets.saving, members });
                sets.times -= times;
            }
        }
    }
}
