//! Keeping campaigns and their members true to each other.

use std::collections::HashMap;

use haggle_domain::promotion::{Kind, Promotion, Stage, Trigger};
use haggle_domain::text::Excerpt;
use haggle_domain::{Faults, PromotionId};
use haggle_store::PromotionWrite;

use super::writer::Writer;
use crate::{App, Caller, Error, Permission, Result};

impl App {
    /// By ascending id. Empty for a promotion that is no campaign.
    pub async fn campaign_members(
        &self,
        caller: &Caller,
        id: PromotionId,
    ) -> Result<Vec<PromotionId>> {
        let merchant = caller.require(Permission::PromotionView)?;
        self.office(&merchant)
            .query(move |session| Ok(session.campaign_members(&merchant, id)?))
            .await
    }
}

impl Writer<'_, '_> {
    /// Gives the first of these writes that has left a member at odds with its campaign. Call it once
    /// they are saved, so that a file may have the two in any order.
    pub(super) fn check_campaigns(
        &mut self,
        writes: &[PromotionWrite],
    ) -> Result<Option<(PromotionId, Faults)>> {
        let mut ids: Vec<_> =
            writes.iter().filter_map(|write| write.after.definition.campaign_id).collect();
        ids.sort_unstable();
        ids.dedup();
        let campaigns = self.session.promotions(self.merchant, &ids)?;
        let campaigns: HashMap<_, _> =
            campaigns.iter().map(|campaign| (campaign.id, &campaign.definition)).collect();
        for PromotionWrite { before, after: Promotion { id, definition, .. }, .. } in writes {
            let campaign = definition.campaign_id.and_then(|id| campaigns.get(&id).copied());
            if let Err(faults) = definition.check_campaign(campaign) {
                return Ok(Some((*id, faults)));
            }
            let was_automatic =
                before.as_ref().is_some_and(|old| old.definition.trigger() == Trigger::Automatic);
            if definition.kind == Kind::Campaign
                && was_automatic
                && definition.trigger() == Trigger::Code
                && let Some(member) = self
                    .members(*id)?
                    .iter()
                    .find(|member| member.definition.check_campaign(Some(definition)).is_err())
            {
                let cause = format_args!(
                    "would make shoppers enter two codes, since its member {} needs one of its own",
                    Excerpt(member.definition.name.preferred())
                );
                return Ok(Some((
                    *id,
                    Faults::one(if definition.code.is_some() { "code" } else { "trigger" }, cause),
                )));
            }
        }
        Ok(None)
    }

    pub(super) fn members(&mut self, campaign: PromotionId) -> Result<Vec<Promotion>> {
        let ids = self.session.campaign_members(self.merchant, campaign)?;
        Ok(self.session.promotions(self.merchant, &ids)?)
    }

    pub(super) fn check_has_no_members(&mut self, campaign: PromotionId) -> Result<()> {
        match self.session.campaign_members(self.merchant, campaign)?.len() {
            0 => Ok(()),
            members => Err(Error::CampaignHasMembers(members)),
        }
    }

    /// An entry replaces its promotion, so it can lose a guard by leaving a field out.
    pub(super) fn check_guards_kept(
        &mut self,
        before: &Promotion,
        after: &Promotion,
    ) -> Result<()> {
        let (old, new) = (&before.definition, &after.definition);
        let lost = match old.kind {
            _ if after.stage == Stage::Draft && before.stage == Stage::Draft => None,
            Kind::Campaign
                if self.session.campaign_members(self.merchant, before.id)?.is_empty() =>
            {
                None
            }
            Kind::Campaign
                if (old.trigger(), new.trigger()) == (Trigger::Code, Trigger::Automatic) =>
            {
                Some(("code", "its members"))
            }
            Kind::Campaign if old.limits.budget.is_some() && new.limits.budget.is_none() => {
                Some(("limits.budget", "its members"))
            }
            _ => (old.campaign_id.is_some() && new.campaign_id.is_none())
                .then_some(("campaign_id", "it")),
        };
        let Some((field, who)) = lost else { return Ok(()) };
        let cause = format_args!(
            "is missing, which would let {who} run unguarded; give it, or remove it with an update"
        );
        Err(Faults::one(field, cause).into())
    }
}
