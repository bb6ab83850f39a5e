//! What the spare units shortfall of one more set.
//!
//! A main and a side are a drink short of a meal deal. Two of "3 for 2" are one short as well, but
//! that one would be free, so it is a claim.

use super::supply::Supply;
use crate::pricing::division::{self, Lot, Sample, Sets};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap {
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
    pub(crate) fn of(sample: &Sample, bundle: &division::Bundle, supply: &Supply) -> Option<Self> {
        let lot = sample.lot.filter(|_| sample.missing() > 0)?;
        let parts = || bundle.parts.iter().zip(sample.vacancies());
        let mut paid = parts().filter(|(part, _)| part.paid).peekable();
        Some(Self {
            missing: sample.missing().unsigned_abs(),
            parts: parts().rev().fold(0, |bits, (_, vacant)| bits << 1 | u8::from(vacant > 0)),
            is_claim: paid.peek().is_some() && paid.all(|(_, vacant)| vacant == 0),
            line: bundle.same_product.then(|| supply.portions[lot].line),
        })
    }

    /// For a bundle that has made these sets, unless it may make no more.
    pub(crate) fn after(
        sets: &[Sets],
        bundle: &division::Bundle,
        spare: &[Lot],
        supply: &Supply,
    ) -> Option<Self> {
        let has_room = sets.iter().map(|sets| sets.times).sum::<i64>() < bundle.max_sets;
        has_room.then(|| Self::of(&Sample::of(bundle, spare), bundle, supply))?
    }
}
