//! Making a merchant's promotions say what a file says, all or nothing.

use std::collections::{HashMap, HashSet};

use haggle_domain::promotion::{Event, Kind, Promotion, Refusal, Stage, Status, Widening};
use haggle_domain::{Cause, Faults, PromotionId};
use haggle_store::PromotionWrite;
use jiff::Timestamp;

use super::file::{blame, refuse_repeats};
use super::read::every_promotion;
use super::writer::Writer;
use super::{FileEntry, WriteOptions, matching};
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

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ImportReport {
    pub summary: ImportSummary,
    /// Those that it adds or changes, in the file's order.
    pub promotions: Vec<Imported>,
}

#[derive(Clone, Debug, Hash)]
#[non_exhaustive]
pub struct Imported {
    /// Its place in the file, from 0.
    pub index: usize,
    pub name: String,
    /// None if it is new, or was deleted.
    pub status_before: Option<Status>,
    pub status: Status,
    pub was_deleted: bool,
    /// The paths of what differs, if it was there before.
    pub changed_fields: Vec<String>,
    pub widenings: Vec<Widening>,
    /// Of the promotion that it replaces, if that differs.
    pub name_before: Option<String>,
    /// The field, and its values before and after, of what sets its discount.
    pub discount_changes: Vec<[String; 3]>,
    pub makes_every_item_free: bool,
}

impl App {
    /// Promotions that the file does not mention stay as they are.
    pub async fn import_promotions(
        &self,
        caller: &Caller,
        entries: Vec<FileEntry>,
        options: ImportOptions,
    ) -> Result<ImportSummary> {
        Ok(self
            .import_promotions_with(caller, entries, options, WriteOptions::default())
            .await?
            .summary)
    }

    pub async fn import_promotions_with(
        &self,
        caller: &Caller,
        mut entries: Vec<FileEntry>,
        options: ImportOptions,
        WriteOptions { take_over_code }: WriteOptions,
    ) -> Result<ImportReport> {
        caller.require(Permission::PromotionCreate)?;
        let merchant = caller.require(Permission::PromotionUpdate)?;
        refuse_repeats(&mut entries);
        let database = self.office(&merchant).patient();
        self.write_promotions(&database, caller, merchant, move |writer| {
            if take_over_code {
                take_over_codes(writer, &entries)?;
            }
            let report = import(writer, &entries, options, take_over_code)?;
            if options.dry_run || report.promotions.is_empty() {
                writer.session.roll_back_at_end();
            }
            Ok(report)
        })
        .await
    }
}

/// An entry that has the owner's id, or has no id and is itself over, stands for the owner.
fn take_over_codes(writer: &mut Writer<'_, '_>, entries: &[FileEntry]) -> Result<()> {
    let by_code: HashMap<_, _> = entries
        .iter()
        .filter_map(|entry| Some((entry.definition.value.folded_code()?, entry)))
        .collect();
    let now = writer.now;
    let is_meant = |owner: &Promotion| {
        let entry = owner.definition.folded_code().and_then(|code| by_code.get(&code));
        entry.is_some_and(|entry| match entry.id {
            Some(id) => id == owner.id,
            None => entry.is_archived() || entry.definition.value.schedule.has_ended(now),
        })
    };
    writer.take_over_codes(&Vec::from_iter(by_code.keys().cloned()), is_meant)
}

fn import(
    writer: &mut Writer<'_, '_>,
    entries: &[FileEntry],
    options: ImportOptions,
    take_over_code: bool,
) -> Result<ImportReport> {
    let (stored, unreadable) = every_promotion(writer.session, writer.merchant)?;
    matching::refuse_unreadable(entries, &unreadable)?;
    // Last year's promotion may have the same name. Like one with a pool, an entry with a code is not it.
    let over = stored.iter().filter(|old| take_over_code && old.can_give_up_code(writer.now));
    let mut over: HashSet<_> = over.map(|old| old.id).collect();
    let pooled = writer.session.promotions_with_pools(writer.merchant)?;
    let pooled = pooled.into_iter().chain(over.iter().copied()).collect();
    // Its members stay with it, unless the file is about that very campaign.
    for campaign in entries.iter().filter_map(|entry| entry.definition.value.campaign_id) {
        over.remove(&campaign);
    }
    let matches = matching::find(entries, &stored, &pooled, &over)?;
    let named: Vec<_> = entries
        .iter()
        .zip(&matches)
        .filter(|(_, matched)| matched.is_none())
        .filter_map(|(e, _)| e.id)
        .collect();
    let deleted: HashSet<_> =
        writer.session.taken_ids(writer.merchant, &named)?.into_iter().collect();

    let mut writes = Vec::with_capacity(entries.len());
    let (mut positions, mut faults) = (HashMap::new(), Faults::default());
    let mut summary = ImportSummary::default();
    for (index, (entry, matched)) in entries.iter().zip(matches).enumerate() {
        let write = match matched {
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
            Err(Error::Promotion(refusal @ (Refusal::Ended(_) | Refusal::Archived))) => {
                let ended_at = if let Refusal::Ended(end) = refusal { Some(end) } else { None };
                let has_code =
                    !take_over_code && entry.id.is_none() && entry.definition.value.code.is_some();
                faults.note(entry.label(index), Cause::PromotionIsOver { ended_at, has_code });
            }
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
    let promotions = describe(&writes, &stored, &deleted, &positions, writer.now);
    Ok(ImportReport { summary, promotions })
}

fn describe(
    writes: &[PromotionWrite],
    stored: &[Promotion],
    deleted: &HashSet<PromotionId>,
    positions: &HashMap<PromotionId, usize>,
    now: Timestamp,
) -> Vec<Imported> {
    const DISCOUNT: [&str; 4] = ["code", "method.type", "method.value", "method.target"];
    let is_campaign = |it: &&Promotion| it.definition.kind == Kind::Campaign;
    let old: HashMap<_, _> =
        stored.iter().filter(is_campaign).map(|it| (it.id, &it.definition)).collect();
    let mut new = old.clone();
    new.extend(
        writes.iter().map(|it| &it.after).filter(is_campaign).map(|it| (it.id, &it.definition)),
    );
    let describe = |PromotionWrite { before, after, history }: &PromotionWrite| {
        let widenings = before.as_ref().filter(|it| it.stage != Stage::Draft).map(|before| {
            let [was, is] = [(before, &old), (after, &new)].map(|(it, campaigns)| {
                (
                    &it.definition,
                    it.definition.campaign_id.and_then(|id| campaigns.get(&id).copied()),
                )
            });
            Widening::between(was, is)
        });
        let changes = history.changes.iter().filter(|it| before.is_some() && it.field != "status");
        let mut changed_fields: Vec<_> = changes.map(|change| change.field.clone()).collect();
        changed_fields.dedup();
        let name = after.definition.name.preferred();
        Imported {
            index: positions[&after.id],
            name: name.into(),
            status_before: before.as_ref().map(|before| before.status(now)),
            status: after.status(now),
            was_deleted: deleted.contains(&after.id),
            changed_fields,
            widenings: widenings.unwrap_or_default(),
            name_before: before
                .as_ref()
                .map(|it| it.definition.name.preferred())
                .filter(|it| *it != name)
                .map(Into::into),
            discount_changes: history
                .changes
                .iter()
                .filter(|it| DISCOUNT.contains(&&*it.field))
                .map(|it| [&it.field, &it.before, &it.after].map(Clone::clone))
                .collect(),
            makes_every_item_free: after.definition.makes_every_item_free(),
        }
    };
    writes.iter().map(describe).collect()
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
        for before in writer.session.promotions_even_deleted(writer.merchant, &[id])? {
            writer.check_holdout_kept(&before, &promotion)?;
        }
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
