//! Making a merchant's promotions say what a file says, all or nothing.

use std::collections::{HashMap, HashSet};

use haggle_domain::promotion::{Event, Promotion, Stage, Status};
use haggle_domain::{Faults, PromotionId};
use haggle_store::PromotionWrite;

use super::file::{blame, refuse_repeats};
use super::read::every_promotion;
use super::writer::Writer;
use super::{FileEntry, twins};
use crate::{App, Caller, Error, Permission, Result, random};

#[derive(Clone, Copy, Debug, Default)]
pub struct ImportOptions {
    /// Do all of it, and then roll it back.
    pub dry_run: bool,
    /// Let a promotion that is not a draft lose its last target rule.
    pub allow_all_items: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ImportSummary {
    pub created: usize,
    /// Of those created.
    pub drafts: usize,
    pub updated: usize,
    pub unchanged: usize,
}

impl App {
    /// Promotions that the file does not mention stay as they are.
    pub async fn import_promotions(
        &self,
        caller: &Caller,
        mut entries: Vec<FileEntry>,
        options: ImportOptions,
    ) -> Result<ImportSummary> {
        caller.require(Permission::PromotionCreate)?;
        let merchant = caller.require(Permission::PromotionUpdate)?;
        refuse_repeats(&mut entries);
        let database = self.office(&merchant).patient();
        self.write_promotions(&database, caller, merchant, move |writer| {
            let summary = import(writer, &entries, options)?;
            if options.dry_run || summary.created + summary.updated == 0 {
                writer.session.roll_back_at_end();
            }
            Ok(summary)
        })
        .await
    }
}

fn import(
    writer: &mut Writer<'_, '_>,
    entries: &[FileEntry],
    options: ImportOptions,
) -> Result<ImportSummary> {
    let (stored, unreadable) = every_promotion(writer.session, writer.merchant)?;
    twins::refuse_unreadable(entries, &unreadable)?;
    let pooled = writer.session.promotions_with_pools(writer.merchant)?.into_iter().collect();
    let twins = twins::find(entries, &stored, &pooled)?;
    let named: Vec<_> = entries
        .iter()
        .zip(&twins)
        .filter(|(_, twin)| twin.is_none())
        .filter_map(|(e, _)| e.id)
        .collect();
    let deleted: HashSet<_> =
        writer.session.taken_ids(writer.merchant, &named)?.into_iter().collect();

    let mut writes = Vec::with_capacity(entries.len());
    let (mut positions, mut faults) = (HashMap::new(), Faults::default());
    let mut summary = ImportSummary::default();
    for (index, (entry, twin)) in entries.iter().zip(twins).enumerate() {
        let write = match twin {
            Some(stored) => change(writer, entry.clone(), stored, options),
            None => add(writer, entry.clone(), &deleted).map(Some),
        };
        // Usage is not imported, so one that was only used up would come alive.
        let comes_alive = |write: &PromotionWrite| {
            entry.status == Some(Status::Expired)
                && write.after.status(writer.now) != Status::Expired
        };
        match write {
            Ok(Some(write)) if comes_alive(&write) => {
                let wrong = Faults::one(
                    "status",
                    "is EXPIRED, but here it would run; give a past ends_at, or use PAUSED",
                );
                blame(&entry.label(index), &wrong, &mut faults);
            }
            Ok(None) => summary.unchanged += 1,
            Ok(Some(write)) => {
                positions.insert(write.after.id, index);
                writes.push(write);
            }
            Err(Error::Invalid(wrong)) => blame(&entry.label(index), &wrong, &mut faults),
            Err(Error::Promotion(refusal)) => faults.add(entry.label(index), refusal),
            Err(error) => return Err(error),
        }
    }
    faults.or(())?;

    writer.save_all(&writes)?.map_err(|error| {
        use haggle_store::Error::{CodeTaken, NameTaken};
        let (CodeTaken { promotion_id, .. } | NameTaken { promotion_id, .. }) = error else {
            return error.into();
        };
        let (index, mut faults) = (positions[&promotion_id], Faults::default());
        blame(&entries[index].label(index), &Error::from(error).faults(), &mut faults);
        Error::Invalid(faults)
    })?;
    if let Some((id, wrong)) = writer.check_campaigns(&writes)? {
        let (index, mut faults) = (positions[&id], Faults::default());
        blame(&entries[index].label(index), &wrong, &mut faults);
        return Err(faults.into());
    }
    let new = || writes.iter().filter(|write| write.before.is_none());
    summary.created = new().count();
    summary.drafts =
        new().filter(|write| write.after.stage == Stage::Draft && !write.after.archived).count();
    summary.updated = writes.len() - summary.created;
    Ok(summary)
}

fn add(
    writer: &mut Writer<'_, '_>,
    mut entry: FileEntry,
    deleted: &HashSet<PromotionId>,
) -> Result<PromotionWrite> {
    let (stage, archived) = (entry.stage(Stage::Draft), entry.is_archived());
    let id = entry.id.unwrap_or_else(random::promotion_id);
    let new = Promotion::new(id, entry.definition, stage, writer.now, random::rule_id)?;
    let mut promotion = Promotion { archived, ..new };
    // One that comes back under its id still has its orders.
    if deleted.contains(&id) {
        let counter = writer.session.counters(writer.merchant, &[id])?.pop();
        promotion.usage.count = counter.map_or(0, |counter| counter.usage.count);
        writer.recount(&mut promotion)?;
    }
    writer.prepare(None, promotion, Event::Created)
}

fn change(
    writer: &mut Writer<'_, '_>,
    mut entry: FileEntry,
    stored: &Promotion,
    options: ImportOptions,
) -> Result<Option<PromotionWrite>> {
    let stage = entry.stage(stored.stage);
    let archived = if entry.status.is_some() { entry.is_archived() } else { stored.archived };
    let after =
        Promotion { archived, ..stored.replaced(entry.definition, stage, random::rule_id)? };
    if after == *stored {
        return Ok(None);
    }
    if (&after.definition, after.stage) != (&stored.definition, stored.stage) {
        Promotion { archived: archived && stored.archived, ..stored.clone() }
            .check_editable(writer.now)?;
        stored.check_targets_kept(&after, options.allow_all_items)?;
        writer.check_guards_kept(stored, &after)?;
    }
    writer.prepare(Some(stored.clone()), after, Event::Updated).map(Some)
}
