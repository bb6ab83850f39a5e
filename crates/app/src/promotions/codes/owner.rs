//! Saying which promotion has a code that someone else wants.

use std::collections::BTreeMap;

use haggle_domain::{Cause, Faults, MerchantId, PromotionId};
use haggle_store::Session;

use crate::{App, Caller, Duplicate, Error, Permission, Result};

/// Names promotions for one caller, who is told only their ids unless it may view them.
pub(super) struct Owners {
    merchant: MerchantId,
    may_view: bool,
    named: BTreeMap<PromotionId, String>,
}

impl Owners {
    pub(super) fn new(caller: &Caller, merchant: MerchantId) -> Self {
        Self { merchant, may_view: caller.may(Permission::PromotionView), named: BTreeMap::new() }
    }

    pub(super) fn merchant(&self) -> &MerchantId {
        &self.merchant
    }

    pub(super) fn in_use(
        &mut self,
        session: &mut Session<'_>,
        code: String,
        id: PromotionId,
        is_over: bool,
    ) -> Result<Cause> {
        if self.may_view && !self.named.contains_key(&id) {
            let owner = session.readable_promotions(&self.merchant, &[id])?.0.pop();
            self.named.extend(owner.map(|owner| (id, owner.definition.name.preferred().into())));
        }
        Ok(Cause::CodeInUse { code, id: id.0, name: self.named.get(&id).cloned(), is_over })
    }
}

impl App {
    /// Adds who has the code to the refusal of one that is in use. Any other error stays as it is.
    pub async fn naming_code_owner(&self, caller: &Caller, error: Error) -> Error {
        let merchant =
            caller.require_any(&[Permission::PromotionCreate, Permission::PromotionUpdate]);
        let (Error::AlreadyExists(Duplicate::Code(code)), Ok(merchant)) = (&error, merchant) else {
            return error;
        };
        let (code, mut owners) = (code.clone(), Owners::new(caller, merchant.clone()));
        let now = self.now();
        let look_up = self.office(&merchant).query(move |session| {
            let Some(taken) = session.taken_codes(&merchant, [&code])?.pop() else {
                return Ok(None);
            };
            let (owner, _) = session.readable_promotions(&merchant, &[taken.promotion_id])?;
            let is_over = !taken.is_single_use() && owner.iter().any(|it| it.can_give_up_code(now));
            owners.in_use(session, code.to_string(), taken.promotion_id, is_over).map(Some)
        });
        match look_up.await {
            Ok(Some(cause)) => Duplicate::Codes(Faults::noting("code", cause)).into(),
            Ok(None) | Err(_) => error,
        }
    }
}
