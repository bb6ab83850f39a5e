//! What the spare units lack of one more set.
//!
//! A main and a side are a drink short of a meal deal. Two of "3 for 2" are one short as well, but
//! that one would be free, so it is a claim.

use super::super::division::{self, Lot, Sample, Sets};
use super::Shelf;

#[derive(Clone, Copy, Debug)]
pub(in super::super) struct Gap {
    pub missing: u64,
    /// A bit for each part that is short.
    pub parts: u8,
    /// All that has to be paid for is there.
    pub is_claim: bool,
    /// With `same_product`, a line of the product that is nearest.
    pub line: Option<usize>,
}

impl Gap {
    /// None if the sample is empty or full.
    pub(super) fn of(sample: &Sample, bundle: &division::Bundle, shelf: &Shelf) -> Option<Self> {
        let lot = sample.lot.filter(|_| sample.missing() > 0)?;
        let parts = || bundle.parts.iter().zip(sample.vacancies());
        let mut paid = parts().filter(|(part, _)| part.paid).peekable();
        Some(Self {
            missing: sample.missing().unsigned_abs(),
            parts: parts().rev().fold(0, |bits, (_, vacant)| bits << 1 | u8::from(vacant > 0)),
            is_claim: paid.peek().is_some() && paid.all(|(_, vacant)| vacant == 0),
            line: bundle.same_product.then(|| shelf.portions[lot].line),
        })
    }

    /// For a bundle that has made these sets, unless it may make no more.
    pub(in super::super) fn after(
        sets: &[Sets],
        bundle: &division::Bundle,
        spare: &[Lot],
        shelf: &Shelf,
    ) -> Option<Self> {
        let has_room = sets.iter().map(|sets| sets.times).sum::<i64>() < bundle.max_sets;
        has_room.then(|| Self::of(&Sample::of(bundle, spare), bundle, shelf))?
    }
}
