//! The cheapest way to divide a basket among bundles that want the same units.
//!
//! Four items, A to D. One deal takes 5.00 off A with B, a second 4.00 off A with C, and a third
//! 4.00 off B with D. Taking the largest saving first gives 5.00; the best division gives 8.00.
//!
//! The basket is `split` into pieces that no bundle joins. In each, a `greedy` pass finds a good
//! answer, and often one that is plainly the best. Otherwise the piece becomes an integer program,
//! its `model`, in which the `solver` finds the best answer and proves it. Work is counted in
//! [`Steps`], and when they run out the best answer so far gets a `polish` and stands, unproven.
//!
//! The same lots and bundles, in the same order, give the same division on every machine.

mod best;
mod dealing;
mod enumeration;
mod greedy;
mod ladder;
mod layout;
mod model;
mod piece;
mod piece_bundle;
mod polish;
mod sample;
mod saving;
mod seating;
mod solver;
mod split;
mod steps;
mod sub_piece;
mod tariff;
#[cfg(test)]
mod tests;

use piece::Piece;
pub(super) use sample::Sample;
pub(super) use saving::{MINOR_UNIT, Saving, UnitPrice, Worth};
use smallvec::SmallVec;
pub(super) use steps::Steps;

/// A bundle has at most this many parts, so that a set of parts fits a byte.
const MOST_PARTS: usize = 8;

/// Whole units at one price.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lot {
    pub units: i64,
    pub price: UnitPrice,
    /// What a unit saves if it joins no set.
    pub otherwise: Worth,
    /// The same number for the lots of one product.
    pub product: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Bundle {
    pub parts: Parts,
    /// In the order of the lots.
    pub fits: Vec<Fit>,
    pub saving: Saving,
    pub max_sets: i64,
    pub same_product: bool,
}

pub(super) type Parts = SmallVec<[Part; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Part {
    pub quantity: u16,
    pub paid: bool,
}

/// A lot that a bundle can use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fit {
    pub lot: usize,
    /// One bit for each part that takes it.
    pub parts: u8,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Division {
    /// In the order of the bundles.
    pub sets: Vec<Sets>,
    /// No other division saves a millionth of a minor unit more.
    pub proven: bool,
}

/// Sets of one bundle that are all alike.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Sets {
    pub bundle: usize,
    pub times: i64,
    /// Of each set.
    pub saving: Worth,
    pub members: Members,
}

pub(super) type Members = SmallVec<[Member; 3]>;

/// The units that one set has of one lot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Member {
    pub lot: usize,
    pub paid: bool,
    pub units: i64,
}

/// Chooses the sets that, with what the other units save otherwise, save the most.
pub(super) fn divide(lots: &[Lot], bundles: &[Bundle], steps: &Steps) -> Division {
    let mut division = Division { sets: Vec::new(), proven: true };
    let is_whole = split::for_each_piece(lots, bundles, |piece, is_last| {
        // One hard piece must leave something for the others.
        let best =
            steps.with_share(if is_last { 1 } else { 2 }, |steps| divide_piece(piece, steps));
        division.proven &= best.proven;
        piece.hand_back(best.sets, lots, &mut division.sets);
    });
    division.proven &= is_whole;
    division.sets.sort_by_key(|sets| sets.bundle);
    division
}

fn divide_piece(Piece { deals, lots, .. }: &Piece, steps: &Steps) -> Division {
    let mut best = steps.holding_back(steps.left() / 5, |steps| best::find(deals, lots, steps));
    if !best.proven && steps.take(lots.len()) {
        polish::polish(&mut best.sets, deals, lots, steps);
    }
    best
}

/// The numbers of the parts in a set of them.
fn each_part(mut parts: u8) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let part = (parts != 0).then_some(parts.trailing_zeros() as usize);
        parts &= parts.wrapping_sub(1);
        part
    })
}
