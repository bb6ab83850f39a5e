//! Every set that a deal could make, for the few deals whose saving no tariff can tell.
//!
//! Under "5.00 off any 3", the set 1.00, 1.00, 1.00 saves 3.00 and is listed whole. A set that
//! starts with 4.00 saves 5.00 whatever follows, so it is listed once, with two seats vacant.

use smallvec::SmallVec;

use super::greedy::gain_of_one;
use super::piece_bundle::PieceBundle;
use super::saving::NEGLIGIBLE;
use super::seating::Seating;
use super::{Fit, Lot, MOST_PARTS, Saving, Steps, UnitPrice, Worth, each_part};

/// For all the lists of a piece. More would not fit in a program.
pub(super) const MOST_SEATS: usize = 120_000;

/// Some units, in their parts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Placed {
    pub fit: Fit,
    pub part: usize,
    pub units: i64,
}

/// The start of a set, which saves the same however its vacant seats are filled.
#[derive(Clone, Debug)]
pub(super) struct Start {
    /// In the order of the lots.
    pub placed: SmallVec<[Placed; 3]>,
    pub vacant: [i64; MOST_PARTS],
    pub saving: Worth,
}

impl Start {
    pub(super) fn units_by_lot(&self) -> impl Iterator<Item = (usize, i64)> {
        let by_lot = self.placed.chunk_by(|a, b| a.fit.lot == b.fit.lot);
        by_lot.map(|same| (same[0].fit.lot, same.iter().map(|placed| placed.units).sum()))
    }

    pub(super) fn seating(&self, deal: &PieceBundle) -> Seating {
        let mut seating = Seating::new(&deal.parts);
        self.placed.iter().for_each(|placed| seating.place(placed.fit, placed.part, placed.units));
        seating
    }
}

/// None if they need more seats than there is `room` left for.
pub(super) fn list(
    deal: &PieceBundle,
    lots: &[Lot],
    room: &mut usize,
    steps: &Steps,
) -> Option<Vec<Start>> {
    // Unless prices decide who is paid for, paid units have no say in the saving.
    let whole = deal.has_choice_of_role();
    let parts = if whole { u8::MAX } else { !deal.paid() };
    let seats = |&fit: &Fit| each_part(fit.parts & parts).map(move |part| (fit, part));
    let cheapest = |part| deal.lots_of(part).next_back().map_or(0, |lot| lots[lot].price);
    let vacant = Seating::new(&deal.parts).vacancies();
    let mut lister = Lister {
        deal,
        lots,
        steps,
        whole,
        choices: deal.fits.iter().flat_map(seats).collect(),
        cheapest: std::array::from_fn(cheapest),
        start: Start { placed: SmallVec::new(), vacant, saving: 0 },
        list: Vec::new(),
        room,
    };
    lister.extend(0, 0)?;
    Some(lister.list)
}

struct Lister<'a> {
    deal: &'a PieceBundle,
    lots: &'a [Lot],
    steps: &'a Steps,
    whole: bool,
    /// Each lot in each part that is listed, dearest first.
    choices: Vec<(Fit, usize)>,
    /// The lowest price in each part.
    cheapest: [UnitPrice; MOST_PARTS],
    start: Start,
    list: Vec<Start>,
    room: &'a mut usize,
}

impl Lister<'_> {
    /// Lists the sets that go on from `start`, whose discounted units cost `price`, with choices
    /// from `first` on.
    fn extend(&mut self, first: usize, price: UnitPrice) -> Option<()> {
        if let Some(saving) = self.settled_saving(price) {
            if saving >= NEGLIGIBLE {
                *self.room = self.room.checked_sub(self.start.placed.len() + 2)?;
                self.list.push(Start { saving, ..self.start.clone() });
            }
            return self.steps.take(5).then_some(());
        }
        if !self.steps.take(10 + (self.choices.len() - first) / 4) {
            return None;
        }
        for choice in first..self.choices.len() {
            let (fit, part) = self.choices[choice];
            let same_lot = self.start.placed.iter().rev().take_while(|it| it.fit.lot == fit.lot);
            let left = self.lots[fit.lot].units - same_lot.map(|it| it.units).sum::<i64>();
            let each = if self.deal.parts[part].paid { 0 } else { self.lots[fit.lot].price };
            for units in 1..=left.min(self.start.vacant[part]) {
                let price = price + each * i128::from(units);
                self.start.placed.push(Placed { fit, part, units });
                self.start.vacant[part] -= units;
                let is_enough = self.reaches_value(price);
                self.extend(choice + 1, price)?;
                self.start.vacant[part] += units;
                self.start.placed.pop();
                if is_enough {
                    break;
                }
            }
        }
        Some(())
    }

    fn discounted_vacancies(&self) -> impl Iterator<Item = (usize, i64)> {
        let parts = self.deal.parts.iter().zip(self.start.vacant).enumerate();
        parts.filter(|(_, (part, _))| !part.paid).map(|(index, (_, vacant))| (index, vacant))
    }

    /// Whether even the cheapest units would bring the set up to the amount that comes off.
    fn reaches_value(&self, price: UnitPrice) -> bool {
        let rest = self
            .discounted_vacancies()
            .map(|(part, units)| self.cheapest[part] * i128::from(units));
        matches!(self.deal.saving, Saving::Fixed(value) if !self.whole && price + rest.sum::<i128>() >= value)
    }

    /// What every set with this start saves, once that is known. Zero if it is not worth listing.
    fn settled_saving(&self, price: UnitPrice) -> Option<Worth> {
        let saving = self.deal.saving;
        match saving {
            Saving::Fixed(value) if self.reaches_value(price) => Some(saving.on(value)),
            _ if !self.whole => {
                self.discounted_vacancies().all(|(_, units)| units == 0).then(|| saving.on(price))
            }
            _ if self.start.vacant != [0; MOST_PARTS] => None,
            _ => {
                let mut seating = self.start.seating(self.deal);
                let sets = seating.close(self.deal, self.lots, 1);
                self.steps.take(20 + 3 * seating.work);
                // Seated any other way than the one that counts, it is listed elsewhere.
                let counts =
                    |sets: &_| gain_of_one(sets, self.lots) > 0 && sets.saving == saving.on(price);
                Some(sets.filter(counts).map_or(0, |sets| sets.saving))
            }
        }
    }
}
