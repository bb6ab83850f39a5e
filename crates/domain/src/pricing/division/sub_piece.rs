//! Some of a piece's units, as a piece of their own.

use super::piece_bundle::PieceBundle;
use super::{Fit, Lot, Sets, Steps, best};

pub(super) struct SubPiece {
    origins: Vec<usize>,
    lots: Vec<Lot>,
    deals: Vec<PieceBundle>,
}

impl SubPiece {
    /// The first deal of each bundle has its limit. None if the steps have run out.
    pub(super) fn new(
        units: &[(usize, i64)],
        deals: &[PieceBundle],
        lots: &[Lot],
        steps: &Steps,
    ) -> Option<Self> {
        if !steps.take(
            deals.iter().map(|deal| 2 * units.len().min(deal.fits.len())).sum::<usize>()
                + units.len(),
        ) {
            return None;
        }
        let mut units = units.to_vec();
        units.sort_unstable();
        let mut sub_piece = Self { origins: Vec::new(), lots: Vec::new(), deals: Vec::new() };
        for same in units.chunk_by(|a, b| a.0 == b.0) {
            sub_piece.origins.push(same[0].0);
            sub_piece
                .lots
                .push(Lot { units: same.iter().map(|(_, units)| units).sum(), ..lots[same[0].0] });
        }
        for deals in deals.chunk_by(|a, b| a.bundle == b.bundle) {
            for deal in deals {
                let (parts, fits) = (deal.parts.clone(), sub_piece.fits_among(&deal.fits));
                let deal =
                    PieceBundle { parts, fits: fits.into(), max_sets: deals[0].max_sets, ..*deal };
                if deal.most_sets(&sub_piece.lots) > 0 {
                    sub_piece.deals.push(deal);
                }
            }
        }
        Some(sub_piece)
    }

    /// Looks up the shorter list in the longer.
    fn fits_among(&self, fits: &[Fit]) -> Vec<Fit> {
        if fits.len() < self.origins.len() {
            let ours =
                |fit: &Fit| Some(Fit { lot: self.origins.binary_search(&fit.lot).ok()?, ..*fit });
            fits.iter().filter_map(ours).collect()
        } else {
            let ours = |(lot, origin)| {
                Some(Fit { lot, ..fits[fits.binary_search_by_key(origin, |fit| fit.lot).ok()?] })
            };
            self.origins.iter().enumerate().filter_map(ours).collect()
        }
    }

    /// Its best sets, in the lots of the piece.
    pub(super) fn divide(&self, steps: &Steps) -> Vec<Sets> {
        let mut sets = best::find(&self.deals, &self.lots, steps).sets;
        for member in sets.iter_mut().flat_map(|sets| &mut sets.members) {
            member.lot = self.origins[member.lot];
        }
        sets
    }
}
