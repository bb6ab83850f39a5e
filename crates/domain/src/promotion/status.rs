//! The lifecycle of a promotion.

use jiff::Timestamp;

use super::Promotion;
use crate::{Cause, Faults, Named, cause, named_enum};

named_enum! {
    /// What people have decided. Dates and usage decide the rest of the [`Status`].
    pub enum Stage {
        Draft = "DRAFT",
        Published = "PUBLISHED",
        Paused = "PAUSED",
    }
}

named_enum! {
    pub enum Status {
        Draft = "DRAFT",
        Scheduled = "SCHEDULED",
        Active = "ACTIVE",
        Paused = "PAUSED",
        Expired = "EXPIRED",
        Archived = "ARCHIVED",
    }
}

named_enum! {
    pub enum Action {
        Activate = "activate",
        Pause = "pause",
        Expire = "expire",
        Archive = "archive",
        Unarchive = "unarchive",
    }
}

impl Action {
    fn is_allowed_from(self, status: Status) -> bool {
        match self {
            Self::Activate => matches!(status, Status::Draft | Status::Paused | Status::Scheduled),
            Self::Pause => matches!(status, Status::Active | Status::Scheduled),
            Self::Expire => matches!(status, Status::Active | Status::Paused),
            Self::Archive => status != Status::Archived,
            Self::Unarchive => status == Status::Archived,
        }
    }

    fn describe(self) -> &'static str {
        match self {
            Self::Activate => "to ACTIVE",
            Self::Pause => "to PAUSED",
            Self::Expire => "to EXPIRED",
            Self::Archive => "to ARCHIVED",
            Self::Unarchive => "out of ARCHIVED",
        }
    }
}

/// Why a promotion was left as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error(transparent)]
    Invalid(#[from] Faults),
    #[error("the promotion is {from}, so it cannot move {}", action.describe())]
    WrongStatus { from: Status, action: Action },
    #[error("the promotion is not complete: {0}")]
    Incomplete(Faults),
    #[error("{}", cause::over(Some(*.0)))]
    Ended(Timestamp),
    #[error("{}", cause::over(None))]
    Archived,
    #[error("{}", Cause::WouldDiscountEverything)]
    WouldDiscountEverything,
}

impl Promotion {
    /// Whether another promotion may take its code. One that is only used up can still come back.
    pub fn can_give_up_code(&self, now: Timestamp) -> bool {
        self.archived || (self.stage != Stage::Draft && self.definition.schedule.has_ended(now))
    }

    pub fn status(&self, now: Timestamp) -> Status {
        let schedule = &self.definition.schedule;
        match self.stage {
            _ if self.archived => Status::Archived,
            Stage::Draft => Status::Draft,
            Stage::Paused => Status::Paused,
            _ if schedule.starts_at.is_some_and(|start| now < start) => Status::Scheduled,
            _ if schedule.has_ended(now) || self.is_used_up() => Status::Expired,
            Stage::Published => Status::Active,
        }
    }

    /// True without a budget.
    pub(crate) fn has_budget_left(&self) -> bool {
        let budget = self.definition.limits.budget.zip(self.definition.currency());
        budget.is_none_or(|(budget, currency)| currency.to_decimal(self.usage.spent) < budget)
    }

    pub(crate) fn is_used_up(&self) -> bool {
        let limit = self.definition.limits.total;
        limit.is_some_and(|limit| self.usage.count >= limit.unsigned_abs().into())
    }

    /// The promotion after one move of the lifecycle.
    pub fn after(&self, action: Action, now: Timestamp) -> Result<Self, Refusal> {
        let from = self.status(now);
        if !self.allows(action, now) {
            return Err(Refusal::WrongStatus { from, action });
        }
        let mut next = self.clone();
        let schedule = &mut next.definition.schedule;
        match action {
            Action::Activate if from == Status::Scheduled => schedule.starts_at = Some(now),
            Action::Activate => {
                self.definition.terms().map_err(Refusal::Incomplete)?;
                self.check_not_ended(now)?;
                next.stage = Stage::Published;
            }
            Action::Pause => next.stage = Stage::Paused,
            Action::Expire => {
                schedule.ends_at = Some(schedule.ends_at.map_or(now, |end| end.min(now)));
                // One that was paused before its start would otherwise read SCHEDULED.
                schedule.starts_at = schedule.starts_at.filter(|start| *start < now);
                next.stage = Stage::Published;
            }
            Action::Archive => next.archived = true,
            Action::Unarchive => next.archived = false,
        }
        Ok(next)
    }

    /// A draft stays editable past its end, or the clone of an ended promotion could never run.
    pub fn check_editable(&self, now: Timestamp) -> Result<(), Refusal> {
        match self.stage {
            _ if self.archived => Err(Refusal::Archived),
            Stage::Draft => Ok(()),
            Stage::Published | Stage::Paused => self.check_not_ended(now),
        }
    }

    fn check_not_ended(&self, now: Timestamp) -> Result<(), Refusal> {
        match self.definition.schedule.ends_at {
            Some(end) if now >= end => Err(Refusal::Ended(end)),
            _ => Ok(()),
        }
    }

    /// The moves that its status allows.
    pub fn actions(&self, now: Timestamp) -> impl Iterator<Item = Action> {
        Action::ALL.iter().copied().filter(move |action| self.allows(*action, now))
    }

    /// One that only ran out of uses comes back with a release, so it can still be stopped.
    fn allows(&self, action: Action, now: Timestamp) -> bool {
        action.is_allowed_from(match self.status(now) {
            Status::Expired if !self.definition.schedule.has_ended(now) => Status::Active,
            status => status,
        })
    }
}
