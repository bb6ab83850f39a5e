//! A promotion starts once and ends once, whatever is paused or moved in between.
//!
//! One that is set to start at 9:00, is paused at 8:00 and is activated at 10:00 starts at 10:00.
//! One that is still paused at its end never starts, and so never ends.

use jiff::{SignedDuration, Timestamp};

use super::{Promotion, Stage};
use crate::event::EventType;
use crate::named_enum;

/// Of a promotion that was stored before there were events, what is older than this is not news.
const RECENT: SignedDuration = SignedDuration::from_hours(1);

named_enum! {
    /// What other services have been told of a promotion.
    #[non_exhaustive]
    pub enum Progress {
        NotStarted = "NOT_STARTED",
        Started = "STARTED",
        Ended = "ENDED",
    }
}

impl Progress {
    /// For a promotion of which nothing was ever told.
    pub fn presumed(promotion: &Promotion, now: Timestamp) -> Self {
        let (schedule, then) =
            (&promotion.definition.schedule, now.checked_sub(RECENT).unwrap_or(now));
        let start = schedule.starts_at.unwrap_or(Timestamp::MIN).max(promotion.created_at);
        let was_stopped_before = !promotion.may_start() && promotion.updated_at <= start;
        if promotion.stage == Stage::Draft || start > then || was_stopped_before {
            Self::NotStarted
        } else if schedule.has_ended(then) {
            Self::Ended
        } else {
            Self::Started
        }
    }

    /// When there is next something to tell, unless the promotion is changed first.
    pub fn due_at(self, promotion: &Promotion) -> Option<Timestamp> {
        let (schedule, changed) = (&promotion.definition.schedule, promotion.updated_at);
        match self {
            Self::NotStarted if promotion.may_start() => {
                let start = schedule.starts_at.unwrap_or(changed).max(changed);
                Some(start).filter(|start| !schedule.has_ended(*start))
            }
            Self::Started if promotion.stage != Stage::Draft => {
                Some(schedule.ends_at?.max(changed))
            }
            _ => None,
        }
    }

    /// Moves on by one step, if that is due, and says what happened and when.
    pub fn advance(
        &mut self,
        promotion: &Promotion,
        now: Timestamp,
    ) -> Option<(EventType, Timestamp)> {
        let at = self.due_at(promotion).filter(|at| *at <= now)?;
        let (reached, event) = match self {
            Self::NotStarted => (Self::Started, EventType::PromotionStarted),
            Self::Started | Self::Ended => (Self::Ended, EventType::PromotionEnded),
        };
        *self = reached;
        Some((event, at))
    }
}

impl Promotion {
    fn may_start(&self) -> bool {
        self.stage == Stage::Published && !self.archived
    }
}
