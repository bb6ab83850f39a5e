//! One set, as its units find their parts.
//!
//! A meal deal wants a main and a side. The salad can be either, and sits down as the main. When
//! the burger comes, which can only be a main, the salad moves over.

use smallvec::SmallVec;

use super::piece_bundle::PieceBundle;
use super::saving::NEGLIGIBLE;
use super::{Fit, Lot, MOST_PARTS, Member, Members, Part, Sets, UnitPrice, each_part};

#[derive(Clone, Copy, Debug)]
struct Seat {
    fit: Fit,
    part: usize,
    units: i64,
}

#[derive(Clone, Debug)]
pub(super) struct Seating {
    paid: u8,
    vacant: [i64; MOST_PARTS],
    /// For each part, those that one of its units could move to.
    exits: [u8; MOST_PARTS],
    seats: SmallVec<[Seat; 4]>,
    /// Seats looked at so far.
    pub work: usize,
}

impl Seating {
    pub(super) fn new(parts: &[Part]) -> Self {
        let (mut paid, mut vacant) = (0, [0; MOST_PARTS]);
        for (index, part) in parts.iter().enumerate() {
            paid |= u8::from(part.paid) << index;
            vacant[index] = part.units();
        }
        Self { paid, vacant, exits: [0; MOST_PARTS], seats: SmallVec::new(), work: 0 }
    }

    pub(super) fn vacancies(&self) -> [i64; MOST_PARTS] {
        self.vacant
    }

    /// For one that began with no room in the discounted parts.
    pub(super) fn open_discounted(&mut self, parts: &[Part]) {
        for (vacant, part) in self.vacant.iter_mut().zip(parts).filter(|(_, part)| !part.paid) {
            *vacant = part.units();
        }
    }

    fn vacant_parts(&self) -> u8 {
        self.vacant.iter().rev().fold(0, |bits, &units| bits << 1 | u8::from(units > 0))
    }

    /// The parts that can take another unit, if need be by moving others. None once it is full.
    pub(super) fn open_parts(&self) -> u8 {
        let mut open = self.vacant_parts();
        loop {
            let wider = open | self.parts_leading_to(open);
            if wider == open {
                return open;
            }
            open = wider;
        }
    }

    fn parts_leading_to(&self, parts: u8) -> u8 {
        self.exits.iter().rev().fold(0, |bits, exits| bits << 1 | u8::from(exits & parts != 0))
    }

    /// Seats as many of the units as it can, in paid parts first, and gives the rest.
    pub(super) fn admit(&mut self, fit: Fit, mut units: i64) -> i64 {
        while units > 0 {
            // The parts that are no moves, one move, two moves... from a vacancy.
            let mut rings = [self.vacant_parts(); MOST_PARTS + 1];
            let mut moves = 0;
            while rings[moves] & fit.parts == 0 {
                rings[moves + 1] = rings[moves] | self.parts_leading_to(rings[moves]);
                if rings[moves + 1] == rings[moves] {
                    return units;
                }
                moves += 1;
            }
            let first = self.preferred(rings[moves] & fit.parts);
            let (mut part, mut chain) = (first, SmallVec::<[_; MOST_PARTS]>::new());
            for ring in rings[..moves].iter().rev() {
                let can_move = |seat: &Seat| seat.part == part && seat.fit.parts & ring != 0;
                let Some(seat) = self.seats.iter().rposition(can_move) else { return units };
                part = self.preferred(self.seats[seat].fit.parts & ring);
                chain.push((seat, part));
            }
            let seated = self.shift(&chain, units.min(self.vacant[part]));
            self.place(fit, first, seated);
            units -= seated;
        }
        0
    }

    fn preferred(&self, parts: u8) -> usize {
        (if parts & self.paid != 0 { parts & self.paid } else { parts }).trailing_zeros() as usize
    }

    pub(super) fn place(&mut self, fit: Fit, part: usize, units: i64) {
        self.seats.push(Seat { fit, part, units });
        self.vacant[part] -= units;
        self.exits[part] |= fit.parts;
        self.work += 1;
    }

    /// Moves the same number of units, at most `most`, from each of these seats to a new part.
    fn shift(&mut self, moves: &[(usize, usize)], most: i64) -> i64 {
        let units = moves.iter().map(|&(seat, _)| self.seats[seat].units).fold(most, i64::min);
        for &(seat, to) in moves {
            self.seats[seat].units -= units;
            self.vacant[self.seats[seat].part] += units;
            self.place(self.seats[seat].fit, to, units);
        }
        if !moves.is_empty() {
            self.seats.retain(|seat| seat.units > 0);
            self.exits = [0; MOST_PARTS];
            self.seats.iter().for_each(|seat| self.exits[seat.part] |= seat.fit.parts);
            self.work += self.seats.len();
        }
        units
    }

    /// Moves units until the discounted ones cost the least that they can, and gives that.
    pub(super) fn lowest_price(&mut self, lots: &[Lot]) -> UnitPrice {
        let paid = self.paid;
        if self.seats.iter().any(|seat| seat.fit.parts & paid != 0 && seat.fit.parts & !paid != 0) {
            let parts = self.exits.iter().rposition(|exits| *exits != 0).map_or(0, |last| last + 1);
            while let Some(round) = self.cheaper_round(parts, lots) {
                self.shift(&round, i64::MAX);
            }
        }
        let discounted = self.seats.iter().filter(|seat| !self.is_paid(seat.part));
        discounted.map(|seat| lots[seat.fit.lot].price * i128::from(seat.units)).sum()
    }

    /// The full set, unless it saves nothing.
    pub(super) fn close(&mut self, deal: &PieceBundle, lots: &[Lot], times: i64) -> Option<Sets> {
        let saving = deal.saving.on(self.lowest_price(lots));
        let member = |seat: &Seat| Member {
            lot: seat.fit.lot,
            paid: self.is_paid(seat.part),
            units: seat.units,
        };
        let mut members: Members = self.seats.iter().map(member).collect();
        members.sort_unstable();
        members.dedup_by(|next, kept| {
            let same = (next.lot, next.paid) == (kept.lot, kept.paid);
            kept.units += if same { next.units } else { 0 };
            same
        });
        (saving >= NEGLIGIBLE).then_some(Sets { bundle: deal.bundle, times, saving, members })
    }

    fn is_paid(&self, part: usize) -> bool {
        self.paid >> part & 1 == 1
    }

    /// Moves from part to part that come full circle and lower the price of the discounted units:
    /// a negative cycle, by Bellman and Ford.
    fn cheaper_round(
        &mut self,
        parts: usize,
        lots: &[Lot],
    ) -> Option<SmallVec<[(usize, usize); 4]>> {
        self.work += self.seats.len() * parts / 2;
        let mut best_moves =
            SmallVec::<[Option<(UnitPrice, usize)>; 9]>::from_elem(None, parts * parts);
        for (index, seat) in self.seats.iter().enumerate() {
            for to in each_part(seat.fit.parts & !(1 << seat.part)) {
                let sign = i128::from(self.is_paid(seat.part)) - i128::from(self.is_paid(to));
                let (rise, best) =
                    (sign * lots[seat.fit.lot].price, &mut best_moves[seat.part * parts + to]);
                if best.is_none_or(|(least, _)| rise < least) {
                    *best = Some((rise, index));
                }
            }
        }
        let (mut rises, mut arrivals, mut last) = ([0; MOST_PARTS], [0; MOST_PARTS], None);
        for _ in 0..parts {
            last = None;
            for (from, moves) in best_moves.chunks(parts).enumerate() {
                for (to, &(rise, seat)) in
                    moves.iter().enumerate().filter_map(|(to, it)| Some((to, it.as_ref()?)))
                {
                    if rises[from] + rise < rises[to] {
                        (rises[to], arrivals[to], last) = (rises[from] + rise, seat, Some(to));
                    }
                }
            }
            last?;
        }
        let before = |part: usize| self.seats[arrivals[part]].part;
        let start = (0..parts).fold(last?, |part, _| before(part));
        let circle = std::iter::successors(Some(start), |&part| {
            Some(before(part)).filter(|it| *it != start)
        });
        Some(circle.map(|part| (arrivals[part], part)).collect())
    }
}
