//! Moving many promotions through their lifecycle at once.

use std::collections::BTreeSet;

use haggle_domain::promotion::{Action, Refusal, Status};
use haggle_domain::{Faults, PromotionId};

use crate::{App, Caller, Permission, Result};

/// How many were moved, and why the others were left alone.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Moved {
    pub changed: usize,
    pub ended: usize,
    /// Their status does not allow it.
    pub unfit: usize,
    pub deleted: usize,
}

impl Moved {
    /// In one call.
    pub const MAX: u16 = 5_000;
}

impl App {
    /// In one transaction. Only what is paused is activated, since anything else needs a look first.
    pub async fn move_promotions(
        &self,
        caller: &Caller,
        ids: Vec<PromotionId>,
        action: Action,
    ) -> Result<Moved> {
        let merchant = caller.require(Permission::PromotionUpdate)?;
        let ids = Vec::from_iter(BTreeSet::from_iter(ids));
        if ids.len() > Moved::MAX.into() {
            let cause = format_args!("at most {} promotions can be changed at once", Moved::MAX);
            return Err(Faults::one("", cause).into());
        }
        self.write_promotions(&self.office(&merchant), caller, merchant, move |writer| {
            let (found, _) = writer.session.readable_promotions(writer.merchant, &ids)?;
            let mut moved = Moved { deleted: ids.len() - found.len(), ..Moved::default() };
            let mut writes = Vec::new();
            for before in found {
                let is_paused = before.status(writer.now) == Status::Paused;
                match before.after(action, writer.now) {
                    Ok(after) if action != Action::Activate || is_paused => {
                        writes.push(writer.prepare(Some(before), after, action.into())?);
                    }
                    Err(Refusal::Ended(_) | Refusal::WrongStatus { from: Status::Expired, .. }) => {
                        moved.ended += 1
                    }
                    _ => moved.unfit += 1,
                }
            }
            writer.save_all(&writes)??;
            Ok(Moved { changed: writes.len(), ..moved })
        })
        .await
    }
}
