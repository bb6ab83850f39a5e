//! The bound on a search. Counting steps instead of time gives every server the same answer.
//!
//! Steps decide only where a search stops. So a division that is proven within some allowance is
//! the very same division within any larger one.

use std::cell::Cell;

/// A step is about as much work as one test of a rule.
#[derive(Debug)]
pub(in super::super) struct Steps {
    left: Cell<usize>,
}

impl Steps {
    pub(in super::super) fn new(steps: usize) -> Self {
        Self { left: Cell::new(steps) }
    }

    /// False if there were not that many. Then the caller makes do with what it has.
    pub(in super::super) fn take(&self, steps: usize) -> bool {
        let left = self.left.get().checked_sub(steps);
        self.left.set(left.unwrap_or_default());
        left.is_some()
    }

    pub(in super::super) fn left(&self) -> usize {
        self.left.get()
    }

    /// Lets `work` have one in `shares` of what is left.
    pub(super) fn with_share<T>(&self, shares: usize, work: impl FnOnce(&Self) -> T) -> T {
        self.holding_back(self.left() - self.left() / shares, work)
    }

    /// Lets `work` have all but `reserve` of what is left.
    pub(super) fn holding_back<T>(&self, reserve: usize, work: impl FnOnce(&Self) -> T) -> T {
        let reserve = reserve.min(self.left());
        self.left.set(self.left() - reserve);
        let result = work(self);
        self.left.set(self.left() + reserve);
        result
    }
}
