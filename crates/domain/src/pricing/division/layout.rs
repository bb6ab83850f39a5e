//! Which of the program's variables stand for one deal.

use smallvec::SmallVec;

use super::Fit;
use super::solver::Variable;

/// How many units of a lot go to a part.
#[derive(Clone, Copy, Debug)]
pub(super) struct Use {
    pub fit: Fit,
    pub part: usize,
    pub variable: Variable,
}

/// Where one deal is in the program.
pub(super) struct Layout {
    /// Dearest first.
    pub uses: Vec<Use>,
    /// The variable for each way to start a set, or else the one for all its sets.
    pub counts: SmallVec<[Variable; 1]>,
    /// Its uses stand for units in either part.
    pub every_nth: bool,
}
