//! Making the best of a piece that is too hard to solve whole.
//!
//! Of 900 sets, take apart a dozen of about the same price, add the spare units of that price, and
//! divide just those, exactly. Then the next dozen. Every other pass mixes the prices instead.

use super::best::offer;
use super::greedy::gain;
use super::piece_bundle::PieceBundle;
use super::sub_piece::SubPiece;
use super::{Lot, Sets, Steps};

/// About how many lots are divided again at a time, and the most steps that may take.
const WINDOW: usize = 32;
const STEPS_PER_WINDOW: usize = 300_000;

pub(super) fn polish(sets: &mut Vec<Sets>, deals: &[PieceBundle], lots: &[Lot], steps: &Steps) {
    let in_turn = steps.with_share(2, |steps| in_turn(deals, lots, steps));
    offer(sets, in_turn, deals, lots, steps);
    let mut idle_passes = 0;
    for pass in 0.. {
        let before = gain(sets, lots);
        *sets = divide_windows(std::mem::take(sets), pass, deals, lots, steps);
        idle_passes = if gain(sets, lots) > before { 0 } else { idle_passes + 1 };
        if idle_passes == 4 || !steps.take(sets.len() + lots.len()) {
            break;
        }
    }
}

/// Each bundle takes its own best sets from what the earlier ones left. Simpler engines stop
/// there, and no shopper should do worse with this one.
fn in_turn(deals: &[PieceBundle], lots: &[Lot], steps: &Steps) -> Vec<Sets> {
    let lots: Vec<_> = lots.iter().map(|lot| Lot { otherwise: 0, ..*lot }).collect();
    let mut sets = Vec::new();
    for deals in deals.chunk_by(|a, b| a.bundle == b.bundle) {
        let Some(sub_piece) = SubPiece::new(&spare(&sets, &lots), deals, &lots, steps) else {
            break;
        };
        sets.extend(steps.with_share(2, |steps| sub_piece.divide(steps)));
    }
    sets
}

/// Some units that are divided again together.
enum Holding {
    Sets(Sets),
    Spare(usize, i64),
}

impl Holding {
    fn units(&self) -> Vec<(usize, i64)> {
        match self {
            Self::Sets(sets) => {
                sets.members.iter().map(|it| (it.lot, it.units * sets.times)).collect()
            }
            Self::Spare(lot, units) => vec![(*lot, *units)],
        }
    }
}

fn divide_windows(
    sets: Vec<Sets>,
    pass: usize,
    deals: &[PieceBundle],
    lots: &[Lot],
    steps: &Steps,
) -> Vec<Sets> {
    let mut deals = deals.to_vec();
    steps.take(deals.iter().map(|deal| 4 + deal.fits.len() / 8).sum());
    allow(&mut deals, &sets, -1);
    let spare = spare(&sets, lots).into_iter().map(|(lot, units)| Holding::Spare(lot, units));
    let mut holdings: Vec<_> = spare.chain(sets.into_iter().map(Holding::Sets)).collect();
    // Lots are numbered by falling price. The scatter grows fourfold with each pass of four.
    let scatter = lots.len().div_ceil(1 << (2 * (3 - pass % 4))) as u64;
    holdings.sort_by_cached_key(|holding| {
        let lot = holding.units()[0].0 as u64;
        lot + ((lot + 1 + ((pass as u64) << 20)).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32)
            % scatter
    });

    let (mut done, mut holdings) = (Vec::new(), holdings.into_iter().peekable());
    while holdings.peek().is_some() {
        let (mut units, mut old) = (Vec::new(), Vec::new());
        while let Some(holding) = holdings.next_if(|_| units.len() < WINDOW || old.len() < 2) {
            units.extend(holding.units());
            if let Holding::Sets(sets) = holding {
                old.push(sets);
            }
        }
        allow(&mut deals, &old, 1);
        let new = SubPiece::new(&units, &deals, lots, steps).map(|sub_piece| {
            steps.holding_back(steps.left().saturating_sub(STEPS_PER_WINDOW), |steps| {
                sub_piece.divide(steps)
            })
        });
        let better = new.filter(|new| gain(new, lots) > gain(&old, lots)).unwrap_or(old);
        allow(&mut deals, &better, -1);
        done.extend(better);
    }
    done
}

/// Gives these sets back to their bundles' limits, or with a `sign` of −1 takes them off.
fn allow(deals: &mut [PieceBundle], sets: &[Sets], sign: i64) {
    for sets in sets {
        let first = deals.partition_point(|deal| deal.bundle < sets.bundle);
        deals[first].max_sets += sign * sets.times;
    }
}

/// The lots that these sets do not use up, and the units left of each.
fn spare(sets: &[Sets], lots: &[Lot]) -> Vec<(usize, i64)> {
    let mut units: Vec<_> = lots.iter().map(|lot| lot.units).collect();
    for sets in sets {
        sets.members.iter().for_each(|member| units[member.lot] -= member.units * sets.times);
    }
    units.into_iter().enumerate().filter(|(_, units)| *units > 0).collect()
}
