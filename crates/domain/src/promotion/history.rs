//! Who changed what, and when.

use std::collections::HashSet;

use jiff::Timestamp;

use super::field::FIELDS;
use super::{Action, Definition, Promotion};
use crate::rule::{Rule, RuleSet};
use crate::{Named, named_enum};

named_enum! {
    pub enum Event {
        Created = "CREATED",
        Updated = "UPDATED",
        Activated = "ACTIVATED",
        Paused = "PAUSED",
        Expired = "EXPIRED",
        Archived = "ARCHIVED",
        Unarchived = "UNARCHIVED",
        Deleted = "DELETED",
        CodesGenerated = "CODES_GENERATED",
        CodesImported = "CODES_IMPORTED",
        CodesDisabled = "CODES_DISABLED",
    }
}

impl From<Action> for Event {
    fn from(action: Action) -> Self {
        match action {
            Action::Activate => Self::Activated,
            Action::Pause => Self::Paused,
            Action::Expire => Self::Expired,
            Action::Archive => Self::Archived,
            Action::Unarchive => Self::Unarchived,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HistoryEntry {
    pub at: Timestamp,
    pub actor: String,
    pub event: Event,
    pub changes: Vec<Change>,
}

/// One field's change, written for people. Empty text means unset.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    pub field: String,
    pub before: String,
    pub after: String,
}

impl Promotion {
    /// What differs from an earlier state, or for a new promotion all that is set.
    pub fn changes_since(&self, earlier: Option<&Self>, now: Timestamp) -> Vec<Change> {
        let unset = Definition::default();
        let (old, new) = (earlier.map_or(&unset, |earlier| &earlier.definition), &self.definition);
        let mut changes = Vec::new();
        let mut note = |field: &str, before, after| {
            changes.push(Change { field: field.into(), before, after })
        };

        let (old_status, new_status) =
            (earlier.map(|earlier| earlier.status(now)), self.status(now));
        if old_status != Some(new_status) {
            note("status", old_status.map_or("", Named::name).to_owned(), new_status.to_string());
        }
        for field in FIELDS.iter().filter(|field| (field.differs)(old, new)) {
            let before = earlier.map(|_| (field.show)(old)).unwrap_or_default();
            note(field.path, before, (field.show)(new));
        }
        for set in RuleSet::ALL.iter().copied().filter(|set| old.rules(*set) != new.rules(*set)) {
            let (old_values, new_values) = (values_of(old.rules(set)), values_of(new.rules(set)));
            for rule in old.rules(set).iter().filter(|rule| !new.rules(set).contains(rule)) {
                let successor = new.rules(set).iter().find(|other| other.id == rule.id);
                note(
                    set.field(),
                    rule.describe_change(&new_values),
                    successor.map(|rule| rule.describe_change(&old_values)).unwrap_or_default(),
                );
            }
            let is_new = |rule: &&Rule| old.rules(set).iter().all(|other| other.id != rule.id);
            for rule in new.rules(set).iter().filter(is_new) {
                note(set.field(), String::new(), rule.describe_change(&old_values));
            }
        }
        changes
    }
}

/// Each after its attribute.
fn values_of(rules: &[Rule]) -> HashSet<(&str, &str)> {
    let mut values = HashSet::new();
    for rule in rules {
        rule.each_test(&mut |test| {
            values.extend(test.values.iter().map(|value| (&*test.attribute, &**value)));
        });
    }
    values
}
