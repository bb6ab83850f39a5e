//! Running a code again, while the promotion that last had it keeps its orders and its report.

use haggle_domain::Code;
use haggle_domain::promotion::{Event, Promotion, Trigger};

use super::writer::Writer;
use crate::Result;

/// What a create, an update and an import can all be told.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Take a wanted code from a promotion that has ended or is archived.
    pub take_over_code: bool,
}

impl WriteOptions {
    #[must_use]
    pub fn take_over_code(self, take_over_code: bool) -> Self {
        Self { take_over_code }
    }
}

impl Writer<'_, '_> {
    /// Frees the codes, where their promotions can give them up and `is_meant` says that they are
    /// not the very ones that are being written.
    pub(super) fn take_over_codes(
        &mut self,
        codes: &[Code],
        is_meant: impl Fn(&Promotion) -> bool,
    ) -> Result<()> {
        let taken = self.session.taken_codes(self.merchant, codes)?;
        let owners =
            taken.iter().filter(|code| !code.is_single_use()).map(|code| code.promotion_id);
        let (owners, _) =
            self.session.readable_promotions(self.merchant, &Vec::from_iter(owners))?;
        let mut writes = Vec::new();
        for before in owners {
            if before.can_give_up_code(self.now) && !is_meant(&before) {
                let mut after = before.clone();
                (after.definition.code, after.definition.trigger) = (None, Some(Trigger::Code));
                writes.push(self.prepare(Some(before), after, Event::Updated)?);
            }
        }
        if !writes.is_empty() {
            self.save_all(&writes)??;
            // An import may go on to change them, and history has one entry for each revision.
            self.revision = self.session.next_revision(self.merchant)?;
        }
        Ok(())
    }

    /// Makes way for one promotion that is about to be saved.
    pub(super) fn make_way_for(
        &mut self,
        promotion: &Promotion,
        options: WriteOptions,
    ) -> Result<()> {
        if let Some(code) = promotion.definition.folded_code().filter(|_| options.take_over_code) {
            self.take_over_codes(&[code], |owner| owner.id == promotion.id)?;
        }
        Ok(())
    }
}
