//! One pass both finds every fault of a definition and compiles its terms, so that whatever is
//! accepted can be priced.

mod admission;
mod campaign;
mod check;
mod deal;
mod discount;
mod labels;
mod misplaced;
mod rules;

use check::Check;

use super::{Definition, Stage, Terms};
use crate::Faults;

impl Definition {
    /// Notes every fault. Only a draft may be incomplete.
    pub(super) fn check(&self, stage: Stage, faults: &mut Faults) -> Option<Terms> {
        let mut check = Check { definition: self, must_be_complete: stage != Stage::Draft, faults };
        check.labels();
        check.campaign();
        check.misplaced_fields();
        check.rule_ids();
        self.schedule.check(check.faults);
        check.terms()
    }

    pub(crate) fn terms(&self) -> Result<Terms, Faults> {
        let mut faults = Faults::default();
        let terms = self.check(Stage::Published, &mut faults);
        faults.or_some(terms)
    }
}
