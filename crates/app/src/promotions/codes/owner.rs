//! Saying which promotion has a code that someone else wants.

use std::collections::BTreeMap;

use haggle_domain::text::Excerpt;
use haggle_domain::{Faults, MerchantId, PromotionId};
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

    pub(super) fn name(&mut self, session: &mut Session<'_>, id: PromotionId) -> Result<&str> {
        if self.may_view
            && !self.named.contains_key(&id)
            && let Some(owner) = session.readable_promotions(&self.merchant, &[id])?.0.pop()
        {
            let name = Excerpt(owner.definition.name.preferred());
            self.named.insert(id, format!("the promotion {name} ({id})"));
        }
        Ok(self.named.entry(id).or_insert_with(|| format!("the promotion {id}")))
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
            let advice = match owner.first().filter(|_| !taken.is_single_use()) {
                Some(owner) if owner.can_give_up_code(now) => {
                    ", which is over; take_over_code would take it"
                }
                _ => "",
            };
            Ok(Some(format!("{}{advice}", owners.name(session, taken.promotion_id)?)))
        });
        match look_up.await {
            Ok(Some(owner)) => {
                Duplicate::Codes(Faults::one("code", format_args!("{error} by {owner}"))).into()
            }
            Ok(None) | Err(_) => error,
        }
    }
}
