//! What a campaign may hold, and who may join one.

use super::check::Check;
use crate::promotion::{Definition, Kind, Minimum, Trigger};
use crate::{Cause, Faults};

impl Definition {
    /// Checks a member against the promotion that its `campaign_id` names, which is None if there
    /// is none. Call it when either of the two changes. The faults are the member's.
    pub fn check_campaign(&self, campaign: Option<&Self>) -> Result<(), Faults> {
        let (field, cause) = match campaign {
            _ if self.campaign_id.is_none() => return Ok(()),
            None => {
                ("campaign_id", "is not the id of a promotion; create the campaign first".into())
            }
            Some(other) if other.kind != Kind::Campaign => {
                ("campaign_id", "is the id of a promotion that is not a CAMPAIGN".into())
            }
            Some(campaign)
                if (campaign.trigger(), self.trigger()) == (Trigger::Code, Trigger::Code) =>
            {
                (if self.code.is_some() { "code" } else { "trigger" }, Cause::TwoCodes)
            }
            Some(_) => return Ok(()),
        };
        Err(Faults::noting(field, cause))
    }
}

impl Check<'_> {
    pub(super) fn campaign(&mut self) {
        let definition = self.definition;
        if definition.kind != Kind::Campaign {
            let cause = "is for a CAMPAIGN only; use method.currency";
            return self.refuse("limits.currency", definition.limits.currency.is_some(), cause);
        }
        self.refuse(
            "campaign_id",
            definition.campaign_id.is_some(),
            "is not for a CAMPAIGN: they do not nest",
        );
        let of_members = [
            ("method", !definition.method.is_empty()),
            ("minimum", definition.minimum != Minimum::default() || definition.minimum_with_tax),
            ("stackable", definition.stackable),
            ("priority", definition.priority != 0),
            ("tax_inclusive", definition.tax_inclusive),
            ("combines_with", !definition.combines_with.is_empty()),
            ("one_per_order", !definition.one_per_order.is_empty()),
            ("one_per_unit", definition.one_per_unit.is_some()),
        ];
        for (field, is_set) in of_members {
            self.refuse(
                field,
                is_set,
                "is not for a CAMPAIGN; give it to the promotions that join it",
            );
        }
    }
}
