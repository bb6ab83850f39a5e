//! The best division of one piece.
//!
//! The program counts units, and for a few deals that promises too much: it may fill "5.00 off any
//! 3" with three units at 1.00. So its answer is made into sets and priced. If they fall short,
//! those deals have their sets listed one by one, and it is solved again.

use super::greedy::{self, gain};
use super::model::Model;
use super::piece_bundle::PieceBundle;
use super::saving::NEGLIGIBLE;
use super::solver::{self, Solution};
use super::{Division, Lot, Sets, Steps, enumeration};

pub(super) fn find(deals: &[PieceBundle], lots: &[Lot], steps: &Steps) -> Division {
    let mut sets = Vec::new();
    greedy::complete(&mut sets, deals, lots, steps);
    let proven = matches!(deals, [only] if greedy::is_best_for(only, lots))
        || solve(&mut sets, deals, lots, steps);
    Division { sets, proven }
}

/// Replaces `best` with whatever beats it, and says whether that is proven to be the best.
fn solve(best: &mut Vec<Sets>, deals: &[PieceBundle], lots: &[Lot], steps: &Steps) -> bool {
    let (mut lists, mut room) = (vec![None; deals.len()], enumeration::MOST_SEATS);
    while let Some((model, program)) = Model::new(deals, lots, &lists, steps) {
        let values = match solver::maximize(program, gain(best, lots), NEGLIGIBLE, steps) {
            Solution::Proven(None) => return true,
            Solution::Proven(Some(values)) => values,
            Solution::Unproven(found, sketch) => {
                for values in found.into_iter().chain([sketch]) {
                    offer(best, model.sets(&values).0, deals, lots, steps);
                }
                return false;
            }
        };
        let (sets, overrated) = model.sets(&values);
        if overrated.is_empty() {
            *best = sets;
            return true;
        }
        offer(best, sets, deals, lots, steps);
        for deal in overrated {
            let Some(list) = enumeration::list(&deals[deal], lots, &mut room, steps) else {
                return false;
            };
            lists[deal] = Some(list);
        }
    }
    false
}

/// Makes the most of some sets, and keeps them if they are then the best.
pub(super) fn offer(
    best: &mut Vec<Sets>,
    mut sets: Vec<Sets>,
    deals: &[PieceBundle],
    lots: &[Lot],
    steps: &Steps,
) {
    sets.retain(|sets| greedy::gain_of_one(sets, lots) > 0);
    if !sets.is_empty() {
        greedy::complete(&mut sets, deals, lots, steps);
    }
    if gain(&sets, lots) > gain(best, lots) {
        *best = sets;
    }
}
