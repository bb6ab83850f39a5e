//! A convention that a file does not state: day or month first, decimal point or comma.
//!
//! Most cells can be read only one way, and so show the file's convention. The others are read by
//! it. If none shows it, or they disagree, nothing is guessed.

use std::cell::Cell;

/// How one cell reads.
pub(crate) enum Reading<T, S> {
    /// The same under every convention.
    Plain(T),
    /// Only under this one.
    Shows(S, T),
    /// Differently under two of them, or all three.
    Several([Option<(S, T)>; 3]),
}

impl<T, S: PartialEq> Reading<T, S> {
    pub(crate) fn either(one: (S, T), other: (S, T)) -> Self {
        Self::Several([Some(one), Some(other), None])
    }
}

#[derive(Clone)]
pub(crate) struct Spelling<S> {
    /// Given by the user, or learnt on an earlier reading.
    settled: Option<S>,
    is_given: bool,
    shown: Option<S>,
    is_mixed: bool,
    has_peeked_in_vain: Cell<bool>,
    /// The first cell that could be read either way, and where its row starts.
    doubt: Option<(usize, String)>,
}

impl<S: Copy + PartialEq> Spelling<S> {
    pub(crate) fn new(given: Option<S>) -> Self {
        Self {
            settled: given,
            is_given: given.is_some(),
            shown: None,
            is_mixed: false,
            has_peeked_in_vain: Cell::new(false),
            doubt: None,
        }
    }

    /// None if the cell contradicts what is settled. A cell in doubt gets a stand-in, until
    /// [`Self::settle`] asks for another reading or [`Self::unresolved`] stops the run.
    #[inline(always)]
    pub(crate) fn read<T>(
        &mut self,
        reading: Reading<T, S>,
        cell: &str,
        row_start: usize,
    ) -> Option<T> {
        match reading {
            Reading::Plain(value) => Some(value),
            Reading::Shows(convention, value) => {
                self.is_mixed |= *self.shown.get_or_insert(convention) != convention;
                (!self.is_given || self.settled == Some(convention)).then_some(value)
            }
            Reading::Several(readings) => {
                if self.doubt.is_none() {
                    self.doubt = Some((row_start, cell.to_owned()));
                    self.settled = self.settled.or(self.shown);
                }
                under(self.settled, readings)
            }
        }
    }

    /// Reads a cell that nothing depends on, if it can be told how, and learns nothing from it.
    pub(crate) fn peek<T>(&self, reading: Reading<T, S>) -> Option<T> {
        match reading {
            Reading::Plain(value) | Reading::Shows(_, value) => Some(value),
            Reading::Several(readings) => {
                let known = self.settled.or(self.shown);
                self.has_peeked_in_vain.set(self.has_peeked_in_vain.get() || known.is_none());
                under(Some(known?), readings)
            }
        }
    }

    /// At the end of a file that has not shown its convention. True if it must be read again.
    pub(crate) fn fall_back_on(&mut self, convention: S) -> bool {
        let is_needed = self.settled.is_none() && self.doubt.is_some();
        self.settled = self.settled.or(is_needed.then_some(convention));
        is_needed
    }

    /// Whether later rows, read apart, were read as they would have been after these.
    pub(crate) fn agrees_with(&self, later: &Self) -> bool {
        let known = self.settled.or(self.shown);
        !later.has_peeked_in_vain.get()
            && (later.doubt.is_none() || (known.is_some() && later.settled == known))
            && self.shown.zip(later.shown).is_none_or(|(earlier, other)| earlier == other)
    }

    pub(crate) fn learn_from(&mut self, later: Self) {
        self.settled = self.settled.or(later.settled);
        self.shown = self.shown.or(later.shown);
        self.is_mixed |= later.is_mixed;
        self.doubt = self.doubt.take().or(later.doubt);
    }

    /// True if rows were read with a stand-in and the convention is now known, so that they must
    /// be read again.
    pub(crate) fn settle(&mut self) -> bool {
        let learnt = self.settled.is_none() && self.doubt.is_some() && self.shown.is_some();
        if learnt {
            self.settled = self.shown;
        }
        learnt
    }

    /// At the end of the file: a cell that there is no telling how to read.
    pub(crate) fn unresolved(&self) -> Option<&(usize, String)> {
        self.doubt.as_ref().filter(|_| !self.is_given && (self.settled.is_none() || self.is_mixed))
    }
}

/// With no convention, the first.
fn under<T, S: Copy + PartialEq>(settled: Option<S>, readings: [Option<(S, T)>; 3]) -> Option<T> {
    let fits = |(convention, _): &(S, T)| settled.is_none_or(|settled| settled == *convention);
    readings.into_iter().flatten().find(fits).map(|(_, value)| value)
}

/// The cell in ASCII, if it has the full-width digits and signs that East Asian keyboards type.
pub(crate) fn narrowed(cell: &str) -> Option<String> {
    let narrow =
        |c: char| ('！'..='～').contains(&c).then(|| char::from_u32(u32::from(c) - 0xfee0))?;
    let has_any = !cell.is_ascii() && cell.chars().any(|c| narrow(c).is_some());
    has_any.then(|| cell.chars().map(|c| narrow(c).unwrap_or(c)).collect())
}
