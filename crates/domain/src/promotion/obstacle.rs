//! Why a promotion or a code gives nothing to any cart now. Shoppers are told less.

use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::{Promotion, Status};
use crate::CodeStatus;
use crate::money::Currency;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    Draft,
    Paused,
    Archived,
    /// With its start, and its time zone.
    NotStarted(Timestamp, TimeZone),
    Ended(Timestamp, TimeZone),
    UsedUp,
    BudgetSpent,
    OtherCurrencyThanCampaign {
        member: Currency,
        campaign: Currency,
    },
    /// What keeps its campaign from working.
    Campaign(Box<Obstacle>),
    CodeUsed,
    CodeDisabled,
    CodeExpired,
}

impl Obstacle {
    /// Of the code itself. Its promotion may have another.
    pub fn of_code(status: CodeStatus) -> Option<Self> {
        match status {
            CodeStatus::Used => Some(Self::CodeUsed),
            CodeStatus::Disabled => Some(Self::CodeDisabled),
            CodeStatus::Expired => Some(Self::CodeExpired),
            CodeStatus::Available => None,
        }
    }

    /// What keeps any member in this currency from a cart, however it is set up otherwise.
    pub fn in_campaign(
        member: Option<Currency>,
        campaign: &Promotion,
        now: Timestamp,
    ) -> Option<Self> {
        match member.zip(campaign.definition.currency()) {
            Some((member, campaign)) if member != campaign => {
                Some(Self::OtherCurrencyThanCampaign { member, campaign })
            }
            _ => campaign.obstacle(None, now).map(|obstacle| Self::Campaign(obstacle.into())),
        }
    }
}

impl Promotion {
    /// The first of its own, or else of its campaign's.
    pub fn obstacle(&self, campaign: Option<&Self>, now: Timestamp) -> Option<Obstacle> {
        let schedule = &self.definition.schedule;
        Some(match self.status(now) {
            Status::Draft => Obstacle::Draft,
            Status::Paused => Obstacle::Paused,
            Status::Archived => Obstacle::Archived,
            Status::Scheduled => Obstacle::NotStarted(schedule.starts_at?, schedule.zone()),
            Status::Expired if schedule.has_ended(now) => {
                Obstacle::Ended(schedule.ends_at?, schedule.zone())
            }
            Status::Expired => Obstacle::UsedUp,
            Status::Active if !self.has_budget_left() => Obstacle::BudgetSpent,
            Status::Active => Obstacle::in_campaign(self.definition.currency(), campaign?, now)?,
        })
    }
}
