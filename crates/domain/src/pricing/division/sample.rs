//! One set of a bundle, as full as the lots can make it, with no search.
//!
//! Four bottles under "5 for the price of 3" fill the three paid seats and one of the two free
//! ones. So there is no set yet, and one more bottle would be free.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::saving::NEGLIGIBLE;
use super::seating::Seating;
use super::{Bundle, Fit, Lot, MOST_PARTS, Part, Parts, Worth};

pub(in super::super) struct Sample {
    seating: Seating,
    /// One of its lots, unless it is empty.
    pub lot: Option<usize>,
}

impl Sample {
    /// Of the dearest units, and with `same_product` of the product that comes nearest.
    pub(in super::super) fn of(bundle: &Bundle, lots: &[Lot]) -> Self {
        let product = |fit: &Fit| if bundle.same_product { lots[fit.lot].product } else { 0 };
        let mut fits: SmallVec<[Fit; 8]> =
            bundle.fits.iter().copied().filter(|fit| lots[fit.lot].units > 0).collect();
        fits.sort_by_key(|fit| (product(fit), Reverse(lots[fit.lot].price)));
        let mut fullest = Self { seating: Seating::new(&bundle.parts), lot: None };
        for fits in fits.chunk_by(|a, b| product(a) == product(b)) {
            let sample = Self { seating: seat(&bundle.parts, fits, lots), lot: Some(fits[0].lot) };
            if sample.missing() < fullest.missing() {
                fullest = sample;
            }
            if fullest.missing() == 0 {
                break;
            }
        }
        fullest
    }

    /// The units that each part lacks.
    pub(in super::super) fn vacancies(&self) -> [i64; MOST_PARTS] {
        self.seating.vacancies()
    }

    pub(in super::super) fn missing(&self) -> i64 {
        self.vacancies().iter().sum()
    }

    /// The bundle's best sets save at least this much.
    pub(in super::super) fn saving(mut self, bundle: &Bundle, lots: &[Lot]) -> Worth {
        let saving =
            (self.missing() == 0).then(|| bundle.saving.on(self.seating.lowest_price(lots)));
        saving.filter(|saving| *saving >= NEGLIGIBLE).unwrap_or_default()
    }
}

/// Fills the paid parts first. Units may move on from there, but only as others take their seats.
fn seat(parts: &[Part], fits: &[Fit], lots: &[Lot]) -> Seating {
    let only_paid =
        |part: &Part| Part { quantity: if part.paid { part.quantity } else { 0 }, ..*part };
    let mut seating = Seating::new(&parts.iter().map(only_paid).collect::<Parts>());
    let mut left: SmallVec<[i64; 8]> = fits.iter().map(|fit| lots[fit.lot].units).collect();
    let mut fill = |seating: &mut Seating| {
        let mut open = seating.open_parts();
        for (&fit, left) in fits.iter().zip(&mut left) {
            if fit.parts & open != 0 && *left > 0 {
                *left = seating.admit(fit, *left);
                open = seating.open_parts();
            }
        }
    };
    fill(&mut seating);
    seating.open_discounted(parts);
    fill(&mut seating);
    seating
}
