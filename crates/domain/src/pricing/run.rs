//! Pricing one option: each promotion in turn, on what the earlier ones left.

use foldhash::HashMap;

use super::Applied;
use super::basket::Basket;
use super::contest::{Contest, Drawn, Entrant, Note};
use super::plan::Plan;
use crate::money::Amount;
use crate::promotion::{Base, Discount, Target};

#[derive(Default)]
pub(super) struct Run<'a> {
    pub applied: Vec<Applied>,
    pub notes: Vec<Note<'a>>,
    pub total: Amount,
}

impl<'a> Contest<'a> {
    /// The entrants all combine, and are in order of application.
    pub(super) fn run(&self, entrants: &[Entrant<'a>]) -> Run<'a> {
        let mut run = Run::default();
        if entrants.is_empty() {
            return run;
        }
        run.applied.reserve(entrants.len().min(1024));
        let mut basket = Basket::new(self.request.cart, self.effort());
        let (mut plan, mut drawn) = (Plan::default(), Drawn::default());
        let mut groups = groups(entrants);
        for turn in entrants.chunk_by(|a, b| a.deal.target == b.deal.target) {
            let adds_up = |own: &Entrant<'_>| {
                matches!(own.deal.discount, Discount::Percentage(_, Base::StartOfTurn))
            };
            if turn[0].deal.target == Target::Order && turn.iter().any(adds_up) {
                basket.begin_turn();
            }
            for entrant in turn.iter().take_while(|_| !self.effort().ran_out()) {
                if let Some(name) = entrant.deal.combining.one_per_unit() {
                    // A group takes the turn of its first member.
                    if let Some(members) = groups.remove(name) {
                        self.compete(&members, &mut basket, &mut drawn, &mut run);
                    }
                    continue;
                }
                let outcome = self.attempt(entrant, &basket, &drawn, &mut plan);
                if let Some(note) = self.note(entrant, outcome, &plan, &drawn) {
                    run.notes.push(note);
                }
                if outcome.is_ok() {
                    run.total += plan.total;
                    run.applied.push(self.apply(entrant, &mut plan, &mut basket, &mut drawn));
                }
            }
        }
        run
    }
}

/// The entrants that share each `one_per_unit` name.
fn groups<'a>(entrants: &[Entrant<'a>]) -> HashMap<&'a str, Vec<Entrant<'a>>> {
    let mut groups = HashMap::<_, Vec<_>>::default();
    for entrant in entrants {
        if let Some(name) = entrant.deal.combining.one_per_unit() {
            groups.entry(name).or_default().push(*entrant);
        }
    }
    groups
}
