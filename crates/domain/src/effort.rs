use std::cell::Cell;

/// A bound on the work of one quote, in steps of about one rule test.
///
/// Lines and promotions are each limited, but their product is not. Counting steps instead of
/// time keeps the refusal the same on every machine.
#[derive(Debug)]
pub struct Effort {
    /// Below zero once it has run out.
    left: Cell<isize>,
    /// For dividing units among bundles, which settles for less instead of being refused.
    left_to_search: Cell<usize>,
    is_brief: bool,
    unproven: Cell<bool>,
}

impl Effort {
    const MOST: usize = 50_000_000;
    const MOST_TO_SEARCH: usize = 40_000_000;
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
        Self {
            left: Cell::new(steps.cast_signed()),
            left_to_search: Cell::new(Self::MOST_TO_SEARCH),
            is_brief: false,
            unproven: Cell::new(false),
        }
    }

    /// False once it has run out. From then on no result is used, so callers may stop anywhere.
    pub(crate) fn spend(&self, steps: usize) -> bool {
        self.left.set(self.left.get().saturating_sub_unsigned(steps));
        !self.ran_out()
    }

    pub(crate) fn ran_out(&self) -> bool {
        self.left.get() < 0
    }

    pub(crate) fn is_brief(&self) -> bool {
        self.is_brief
    }

    fn steps_left(&self) -> usize {
        self.left.get().try_into().unwrap_or_default()
    }

    /// Whether a search had better stop, so that the quote is not refused on its account.
    pub(crate) fn is_half_spent(&self) -> bool {
        self.ran_out() || (!self.is_brief && self.steps_left() < Self::MOST / 2)
    }

    /// What the next division may take: half of what is left, since others may follow.
    pub(crate) fn search_allowance(&self) -> usize {
        if self.is_brief { self.steps_left() } else { self.left_to_search.get() / 2 }
    }

    pub(crate) fn can_search(&self, steps: usize) -> bool {
        steps <= self.left_to_search.get()
    }

    pub(crate) fn note_search(&self, steps: usize) {
        self.left_to_search.set(self.left_to_search.get().saturating_sub(steps));
        self.spend_if_brief(steps);
    }

    /// For work that must not hold up a serving thread, but is no reason to refuse a quote.
    pub(crate) fn spend_if_brief(&self, steps: usize) {
        if self.is_brief {
            self.spend(steps);
        }
    }

    /// Says that a search stopped at its bound. A brief effort runs out instead, so that the
    /// answer never depends on which of the two was used.
    pub(crate) fn settle_for_best_so_far(&self) {
        self.unproven.set(true);
        if self.is_brief {
            self.left.set(-1);
        }
    }

    pub(crate) fn is_unproven(&self) -> bool {
        self.unproven.get()
    }
}
