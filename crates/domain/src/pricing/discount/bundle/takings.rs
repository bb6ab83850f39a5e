//! From a bundle's sets to its units, their weights and its total.
//!
//! "20.00 off a mouse with each laptop" on a mouse at 20.00 and one at 100.00 saves 40.00. Each
//! set's saving weighs on its own units, so each mouse gets 20.00, and not 6.67 and 33.33.

use super::shares::part_of;
use super::supply::Supply;
use crate::money::{Amount, Quantity};
use crate::pricing::discount::basket::{Basket, Pick};
use crate::pricing::discount::plan::Plan;
use crate::pricing::division::{MINOR_UNIT, Member, Sets, Worth};
use crate::pricing::quote::{Set, SetLine};
use crate::pricing::rejection::Miss;
use crate::promotion::Deal;

impl Plan {
    /// Splits the sets' units off `rest`, which is what is left of each portion of the supply.
    pub(crate) fn take_sets(
        &mut self,
        deal: &Deal,
        sets: &[Sets],
        supply: &Supply,
        rest: &mut [Pick],
        basket: &Basket<'_>,
    ) -> Result<(), Miss<'static>> {
        let mut claims = claims(sets, supply, deal.spread_over_set);
        claims.sort_unstable_by_key(|(member, _)| (member.lot, member.paid));
        self.picks.clear();
        self.weights.clear();
        let mut discounted = Amount::ZERO;
        for same in claims.chunk_by(|(a, _), (b, _)| (a.lot, a.paid) == (b.lot, b.paid)) {
            let Member { lot, paid, .. } = same[0].0;
            let pick = rest[lot].part(whole(same.iter().map(|(member, _)| member.units).sum()));
            rest[lot].quantity -= pick.quantity;
            rest[lot].amount -= pick.amount;
            discounted += if paid { Amount::ZERO } else { pick.amount };
            self.picks.push(pick);
            self.weights.push(same.iter().map(|(_, weight)| weight).sum());
        }
        let saved: Worth = sets.iter().map(|sets| sets.saving * i128::from(sets.times)).sum();
        let total = discounted
            .min(Amount::saturating(((saved + MINOR_UNIT / 2) / MINOR_UNIT).unsigned_abs()));
        self.listed = listed(sets, supply, basket);
        self.cap(deal, total)
    }
}

fn whole(units: i64) -> Quantity {
    Quantity::from_ten_thousandths(units.unsigned_abs() * Quantity::ONE.ten_thousandths())
}

/// The members of all the sets, each with its part of its set's saving.
fn claims(sets: &[Sets], supply: &Supply, spread_over_set: bool) -> Vec<(Member, Worth)> {
    let price = |member: &Member| match member.paid && !spread_over_set {
        true => 0,
        false => supply.lots[member.lot].price * i128::from(member.units),
    };
    let mut claims = Vec::with_capacity(2 * sets.len());
    for Sets { times, saving, members, .. } in sets {
        let (of_set, saved) = (members.iter().map(price).sum(), saving * i128::from(*times));
        let claim = |it: &Member| {
            (Member { units: it.units * times, ..*it }, part_of(saved, price(it), of_set))
        };
        claims.extend(members.iter().map(claim));
    }
    claims
}

/// By lines instead of portions, with the sets that are then alike as one.
fn listed(sets: &[Sets], supply: &Supply, basket: &Basket<'_>) -> Vec<Set> {
    let by_line = |sets: &Sets| {
        let line = |it: &Member| SetLine {
            line: supply.portions[it.lot].line,
            paid: it.paid,
            quantity: whole(it.units),
        };
        let mut lines: Vec<_> = sets.members.iter().map(line).collect();
        lines.sort_unstable();
        lines.dedup_by(|next, kept| {
            let same = (next.line, next.paid) == (kept.line, kept.paid);
            kept.quantity += if same { next.quantity } else { Quantity::ZERO };
            same
        });
        Set { count: sets.times.unsigned_abs(), lines }
    };
    let mut listed: Vec<_> = sets.iter().map(by_line).collect();
    listed.sort_unstable_by(|a, b| a.lines.cmp(&b.lines));
    listed.dedup_by(|next, kept| {
        kept.count += if next.lines == kept.lines { next.count } else { 0 };
        next.lines == kept.lines
    });
    for set_line in listed.iter_mut().flat_map(|set| &mut set.lines) {
        set_line.line = basket.cart.line_order[set_line.line];
    }
    listed
}
