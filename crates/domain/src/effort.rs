use std::cell::Cell;

/// A bound on the work of one quote, in steps of about one rule test.
///
/// Lines and promotions are each limited, but their product is not. Counting steps instead of
/// time keeps the refusal the same on every machine.
#[derive(Debug)]
pub struct Effort {
    left: Cell<Option<usize>>,
    is_brief: bool,
    unproven: Cell<bool>,
}

impl Effort {
    const MOST: usize = 50_000_000;
    /// Looking at one portion of a line.
    pub(crate) const PORTION: usize = 3;
    /// Writing one share of the reply.
    pub(crate) const SHARE: usize = 50;
    /// Writing one applied or rejected promotion of the reply.
    pub(crate) const ENTRY: usize = 100;

    /// A few milliseconds: little enough to do on a thread that serves other requests.
    pub fn brief() -> Self {
        Self { is_brief: true, ..Self::of(400_000) }
    }

    /// The most that any quote may take.
    pub fn full() -> Self {
        Self::of(Self::MOST)
    }

    fn of(steps: usize) -> Self {
        Self { left: Cell::new(Some(steps)), is_brief: false, unproven: Cell::new(false) }
    }

    /// False once it has run out. From then on no result is used, so callers may stop anywhere.
    pub(crate) fn spend(&self, steps: usize) -> bool {
        self.left.set(self.left.get().and_then(|left| left.checked_sub(steps)));
        !self.ran_out()
    }

    pub(crate) fn ran_out(&self) -> bool {
        self.left.get().is_none()
    }

    /// Whether a search had better stop, so that the quote is not refused on its account.
    pub(crate) fn is_half_spent(&self) -> bool {
        self.left.get().is_none_or(|left| !self.is_brief && left < Self::MOST / 2)
    }

    /// Says that a search stopped at its bound. A brief effort runs out instead, so that the
    /// answer never depends on which of the two was used.
    pub(crate) fn settle_for_best_so_far(&self) {
        self.unproven.set(true);
        if self.is_brief {
            self.left.set(None);
        }
    }

    pub(crate) fn is_unproven(&self) -> bool {
        self.unproven.get()
    }
}
