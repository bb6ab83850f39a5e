//! A basket falls into pieces that can be divided one by one.
//!
//! With a deal on mugs and tins, one on tins and cakes and one on candles, the candles are a piece
//! of their own.

use std::collections::BinaryHeap;

use super::piece::{Piece, Scope};
use super::piece_bundle::most_sets;
use super::{Bundle, Fit, Lot};

/// 200 bundles of one product each, over 5,000 products, would be a million.
const MOST_SCOPES: usize = 50_000;

/// Visits the pieces, smallest first, and says which is the last. False if they leave some
/// possible sets out.
pub(super) fn for_each_piece(
    lots: &[Lot],
    bundles: &[Bundle],
    mut visit: impl FnMut(&Piece, bool),
) -> bool {
    let by_product = |bundle: &Bundle| {
        let mut fits = bundle.fits.clone();
        fits.sort_by_key(|fit| lots[fit.lot].product);
        fits
    };
    let sorted: Vec<_> = bundles.iter().filter(|it| it.same_product).map(by_product).collect();
    let mut scopes = scopes(lots, bundles, &sorted);
    let is_whole = scopes.len() <= MOST_SCOPES;
    if !is_whole {
        keep_likeliest(lots, bundles, &mut scopes);
    }
    number_pieces(lots, bundles, &mut scopes);

    let mut piece = Piece::default();
    let mut pieces = scopes.chunk_by(|a, b| a.piece == b.piece).peekable();
    while let Some(scopes) = pieces.next() {
        piece.gather(lots, bundles, scopes);
        visit(&piece, pieces.peek().is_none());
    }
    is_whole
}

fn scopes<'a>(lots: &[Lot], bundles: &'a [Bundle], by_product: &'a [Vec<Fit>]) -> Vec<Scope<'a>> {
    let (mut scopes, mut by_product) = (Vec::with_capacity(bundles.len()), by_product.iter());
    for (index, bundle) in bundles.iter().enumerate() {
        let mut add = |fits| {
            if most_sets(&bundle.parts, fits, lots) > 0 {
                scopes.push(Scope { bundle: index, fits, piece: 0 });
            }
        };
        match bundle.same_product.then(|| by_product.next()).flatten() {
            Some(fits) => {
                fits.chunk_by(|a, b| lots[a.lot].product == lots[b.lot].product).for_each(add)
            }
            None => add(&bundle.fits),
        }
    }
    scopes
}

/// Leaves each lot an equal number of the scopes that begin with it: those that save most on it.
fn keep_likeliest(lots: &[Lot], bundles: &[Bundle], scopes: &mut Vec<Scope<'_>>) {
    let (most, mut by_lot) =
        (MOST_SCOPES.div_ceil(lots.len()), vec![BinaryHeap::new(); lots.len()]);
    for (index, scope) in
        scopes.iter().enumerate().filter(|(_, it)| bundles[it.bundle].same_product)
    {
        let (Bundle { parts, saving, .. }, lot) = (&bundles[scope.bundle], scope.fits[0].lot);
        let units = |all| {
            parts
                .iter()
                .filter(|part| all || !part.paid)
                .map(|part| i128::from(part.quantity))
                .sum::<i128>()
        };
        by_lot[lot].push((-saving.on(lots[lot].price * units(false)) / units(true), index));
        if by_lot[lot].len() > most {
            by_lot[lot].pop();
        }
    }
    let mut is_kept: Vec<_> =
        scopes.iter().map(|scope| !bundles[scope.bundle].same_product).collect();
    by_lot.into_iter().flatten().for_each(|(_, index)| is_kept[index] = true);
    let mut is_kept = is_kept.into_iter();
    scopes.retain(|_| is_kept.next().unwrap_or_default());
}

/// Joins the scopes that share a lot, or a limit on sets that they could reach, and sorts them.
fn number_pieces(lots: &[Lot], bundles: &[Bundle], scopes: &mut [Scope<'_>]) {
    let mut leaders: Vec<_> = (0..lots.len()).collect();
    for scopes in scopes.chunk_by(|a, b| a.bundle == b.bundle) {
        let Bundle { parts, max_sets, .. } = &bundles[scopes[0].bundle];
        let sets = scopes.iter().map(|scope| most_sets(parts, scope.fits, lots));
        let share_a_limit = scopes.len() > 1 && sets.sum::<i64>() > *max_sets;
        for scope in scopes {
            let first = if share_a_limit { &scopes[0] } else { scope }.fits[0];
            let first = leader(&mut leaders, first.lot);
            for fit in scope.fits {
                let other = leader(&mut leaders, fit.lot);
                leaders[other] = first;
            }
        }
    }
    let mut sizes = vec![0; lots.len()];
    for scope in scopes.iter_mut() {
        scope.piece = leader(&mut leaders, scope.fits[0].lot);
        sizes[scope.piece] += scope.fits.len();
    }
    scopes.sort_by_key(|scope| (sizes[scope.piece], scope.piece));
}

fn leader(leaders: &mut [usize], mut lot: usize) -> usize {
    while leaders[lot] != lot {
        leaders[lot] = leaders[leaders[lot]];
        lot = leaders[lot];
    }
    lot
}
