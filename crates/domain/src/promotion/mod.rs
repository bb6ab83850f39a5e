//! Promotions: what a merchant wrote, where it stands, and the terms that it compiles to.

mod calendar;
mod combining;
mod definition;
mod edit;
mod field;
mod for_shoppers;
mod history;
mod kind;
mod method;
mod obstacle;
mod packed;
mod period;
mod progress;
mod schedule;
mod show;
mod status;
mod terms;
mod validation;
mod version;
mod warnings;
mod widening;

pub(crate) use calendar::Calendar;
pub(crate) use combining::{Combining, Targets};
pub use definition::{Definition, Limits, Minimum, Trigger};
pub use edit::Edit;
pub use history::{Change, Event, HistoryEntry};
use jiff::Timestamp;
pub use kind::Kind;
pub use method::{Allocation, Method, MethodType, Part, PickOrder, Target, Tier, ValueType};
pub use obstacle::Obstacle;
pub(crate) use packed::Packed;
pub use period::Period;
pub use progress::Progress;
pub use schedule::{ClockTime, Day, Hours, Schedule};
pub use status::{Action, Refusal, Stage, Status};
pub(crate) use terms::{
    Base, Bundle, BundlePart, Deal, Discount, Mechanic, Requirement, Sets, Source, Terms,
    Threshold, TierStep, Tiers, UnitCaps,
};
pub use version::{VersionKey, version_keys_of};
pub use warnings::{Surroundings, Warning};
pub use widening::Widening;

use crate::money::Amount;
use crate::{Faults, PromotionId, RuleId, Unchecked};

/// A merchant's promotion with its method and rules: one aggregate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Promotion {
    pub id: PromotionId,
    pub definition: Definition,
    pub stage: Stage,
    /// Kept apart from the stage, which is what unarchiving returns to.
    pub archived: bool,
    pub usage: Usage,
    /// Rises with every edit; the etag.
    pub revision: u64,
    pub created_at: Timestamp,
    pub updated_at: Timestamp,
}

/// What held and committed orders have used of a promotion.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    pub count: u64,
    /// In its [currency](Definition::currency); zero if it has none.
    pub spent: Amount,
}

impl Promotion {
    /// Checks a definition and gives its rules their ids.
    pub fn new(
        id: PromotionId,
        definition: Unchecked<Definition>,
        stage: Stage,
        now: Timestamp,
        new_rule_id: impl FnMut() -> RuleId,
    ) -> Result<Self, Faults> {
        let Unchecked { value: mut definition, mut faults } = definition;
        definition.normalize();
        definition.check(stage, &mut faults);
        definition.settle_rules(new_rule_id);
        faults.or(Self {
            id,
            definition,
            stage,
            archived: false,
            usage: Usage::default(),
            revision: 0,
            created_at: now,
            updated_at: now,
        })
    }

    /// What a clone starts from: no code, no rule ids, and a name of its own. The second copy
    /// of "Lunch" is "Lunch (copy 2)".
    pub fn definition_for_clone(&self, number: u32) -> Definition {
        self.copy_named(&if number > 1 { format!(" (copy {number})") } else { " (copy)".into() })
    }

    /// The same without the dates that have passed. The name stays at the first try, and is
    /// "Lunch (2)" at the second.
    pub fn definition_for_rerun(&self, number: u32, now: Timestamp) -> Definition {
        let mut copy =
            self.copy_named(&if number > 1 { format!(" ({number})") } else { String::new() });
        copy.schedule.starts_at.take_if(|start| *start <= now);
        copy.schedule.ends_at.take_if(|end| *end <= now);
        copy
    }

    fn copy_named(&self, suffix: &str) -> Definition {
        let mut copy = self.definition.clone();
        let room = definition::MAX_NAME_CHARS - suffix.len();
        let rename = |name: &str| name.chars().take(room).chain(suffix.chars()).collect::<String>();
        copy.name = copy.name.iter().map(|(language, name)| (language, rename(name))).collect();
        copy.code = None;
        copy.all_rules_mut().for_each(|rule| rule.id = None);
        copy
    }

    /// The name that [`Self::definition_for_clone`] had in release 0.1.0.
    #[doc(hidden)]
    pub fn copy(&self, number: u32) -> Definition {
        self.definition_for_clone(number)
    }

    pub fn etag(&self) -> String {
        self.revision.to_string()
    }
}
