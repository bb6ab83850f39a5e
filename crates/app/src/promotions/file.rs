//! Promotions as a file gives them.

use std::collections::{HashMap, HashSet};

use haggle_domain::promotion::{Definition, Promotion, Stage, Status, Usage};
use haggle_domain::text::Excerpt;
use haggle_domain::{Faults, PromotionId, Unchecked};
use jiff::Timestamp;
use uuid::Uuid;

use crate::random;

#[derive(Clone, Debug, Default)]
pub struct FileEntry {
    pub id: Option<PromotionId>,
    pub status: Option<Status>,
    pub definition: Unchecked<Definition>,
    /// Counts offline, and is ignored by an import.
    pub usage: Usage,
}

impl FileEntry {
    /// `promotion 3 ("Lunch")`, for the front of its faults.
    pub(super) fn label(&self, index: usize) -> String {
        match self.definition.value.name.preferred() {
            "" => format!("promotion {}", index + 1),
            name => format!("promotion {} ({})", index + 1, Excerpt(name)),
        }
    }

    /// The stage that its status stands for, or `unset` if that does not tell.
    pub(super) fn stage(&mut self, unset: Stage) -> Stage {
        let Definition { schedule, limits, .. } = &self.definition.value;
        let unfounded = match self.status {
            None | Some(Status::Archived) => return unset,
            Some(Status::Draft) => return Stage::Draft,
            Some(Status::Paused) => return Stage::Paused,
            Some(Status::Active) => false,
            Some(Status::Scheduled) => schedule.starts_at.is_none(),
            Some(Status::Expired) => schedule.ends_at.is_none() && limits.total.is_none(),
        };
        if unfounded {
            let cause =
                "follows from the schedule, which has no such date; give the date, or use PAUSED";
            self.definition.faults.add("status", cause);
        }
        Stage::Published
    }

    pub(super) fn is_archived(&self) -> bool {
        self.status == Some(Status::Archived)
    }
}

/// Puts each fault of one promotion after its label.
pub(super) fn blame(label: &str, wrong: &Faults, faults: &mut Faults) {
    for (field, cause) in wrong.causes() {
        let colon = if field.is_empty() { "" } else { ": " };
        faults.note(format_args!("{label}{colon}{field}"), cause.clone());
    }
}

/// Notes the ids and codes that an earlier entry has.
pub(super) fn refuse_repeats(entries: &mut [FileEntry]) {
    let (mut ids, mut codes) = (HashSet::new(), HashSet::new());
    for entry in entries {
        if entry.id.is_some_and(|id| !ids.insert(id)) {
            entry.definition.faults.add("id", "is also an earlier promotion's");
        }
        if entry.definition.value.folded_code().is_some_and(|code| !codes.insert(code)) {
            entry.definition.faults.add("code", "is also an earlier promotion's");
        }
    }
}

/// The promotions of a file that is priced without a server. They are active unless they say
/// otherwise, and those without an id get ascending ones.
pub fn read_offline(mut entries: Vec<FileEntry>) -> Result<Vec<Promotion>, Faults> {
    refuse_repeats(&mut entries);
    let given: HashSet<_> = entries.iter().filter_map(|entry| entry.id).collect();
    // 00000000-0000-4000-8000-000000000001 and on: valid, and easy to read in a quote.
    let numbered = (1..).map(|number| PromotionId(Uuid::from_u64_pair(0x4000, 1 << 63 | number)));
    let mut unused = numbered.filter(|id| !given.contains(id));

    let (mut promotions, mut faults) = (Vec::with_capacity(entries.len()), Faults::default());
    let mut members = Vec::new();
    for (index, mut entry) in entries.into_iter().enumerate() {
        let (label, archived) = (entry.label(index), entry.is_archived());
        let stage = entry.stage(if archived { Stage::Draft } else { Stage::Published });
        let id = entry.id.or_else(|| unused.next()).unwrap_or_else(random::promotion_id);
        members.extend(entry.definition.value.campaign_id.map(|_| (label.clone(), id)));
        match Promotion::new(id, entry.definition, stage, Timestamp::UNIX_EPOCH, random::rule_id) {
            Ok(promotion) => {
                promotions.push(Promotion { archived, usage: entry.usage, ..promotion })
            }
            Err(wrong) => blame(&label, &wrong, &mut faults),
        }
    }
    if faults.is_empty() && !members.is_empty() {
        check_members(&members, &promotions, &mut faults);
    }
    faults.or(promotions)
}

/// Each member, given with its label, must find its campaign in the same file.
fn check_members(members: &[(String, PromotionId)], all: &[Promotion], faults: &mut Faults) {
    let by_id: HashMap<_, _> =
        all.iter().map(|promotion| (promotion.id, &promotion.definition)).collect();
    for (label, id) in members {
        let campaign = by_id[id].campaign_id.and_then(|id| by_id.get(&id).copied());
        blame(label, &by_id[id].check_campaign(campaign).err().unwrap_or_default(), faults);
    }
}
