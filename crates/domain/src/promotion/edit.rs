//! Changing a promotion: by mask, with its rules merged entry by entry.

use std::collections::HashSet;

use jiff::Timestamp;

use super::field::{FIELDS, covers};
use super::{Definition, Kind, Part, Promotion, Refusal, Stage, Trigger, Usage};
use crate::money::Amount;
use crate::rule::{MAX_RULES, Rule, RuleSet};
use crate::{Faults, Named, RuleId, Unchecked};

/// A change to some fields of a promotion.
#[derive(Clone, Debug, Default)]
pub struct Edit {
    /// The new values. Only those that `mask` names are read.
    pub values: Definition,
    /// Paths such as `method.value` or `name.vi`, or `method` for all that it holds.
    pub mask: Vec<String>,
    /// Paths to empty before anything else. This is the one way to drop a whole set of rules.
    pub clear: Vec<String>,
    /// Confirms that losing the last target rule is meant to discount everything.
    pub allow_all_items: bool,
}

impl Edit {
    /// The paths of the fields in which two definitions differ.
    pub fn mask_between(old: &Definition, new: &Definition) -> Vec<String> {
        let fields = FIELDS.iter().filter(|field| (field.differs)(old, new));
        let sets = RuleSet::ALL.iter().filter(|set| old.rules(**set) != new.rules(**set));
        fields.map(|field| field.path).chain(sets.map(|set| set.field())).map(Into::into).collect()
    }

    /// Whether a mask may hold this path.
    pub fn knows(entry: &str) -> bool {
        key_of(entry).is_some()
            || FIELDS.iter().any(|field| covers(entry, field.path))
            || RuleSet::ALL.iter().any(|set| covers(entry, set.field()))
    }

    fn is_only_of_metadata(&self) -> bool {
        let mut paths = self.mask.iter().chain(&self.clear).peekable();
        paths.peek().is_some() && paths.all(|path| path.split('.').next() == Some("metadata"))
    }

    fn sets(&self, path: &str) -> bool {
        self.mask.iter().any(|entry| covers(entry, path))
    }

    fn clears(&self, path: &str) -> bool {
        self.clear.iter().any(|entry| covers(entry, path))
    }

    fn apply(&self, stored: &Definition, faults: &mut Faults) -> Definition {
        let (mut next, unset) = (stored.clone(), Definition::default());
        for field in FIELDS {
            if self.sets(field.path) {
                (field.copy)(&mut next, &self.values);
            } else if self.clears(field.path) {
                (field.copy)(&mut next, &unset);
            }
        }
        for (entries, values) in [(&self.clear, &unset), (&self.mask, &self.values)] {
            let keys = |field| {
                entries
                    .iter()
                    .filter_map(|entry| key_of(entry))
                    .filter(move |entry| entry.0 == field)
            };
            next.name = next.name.with(&values.name, keys("name").map(|entry| entry.1));
            next.description = next
                .description
                .with(&values.description, keys("description").map(|entry| entry.1));
            for (_, key) in keys("metadata") {
                next.metadata.remove(key);
                next.metadata
                    .extend(values.metadata.get(key).map(|value| (key.to_owned(), value.clone())));
            }
        }
        // Giving it a code only narrows who gets it, so that needs no second word.
        if next.code.is_some() && !self.sets("trigger") {
            next.trigger = Some(Trigger::Code);
        }
        for set in RuleSet::ALL.iter().copied() {
            if self.clears(set.field()) {
                next.rules_mut(set).clear();
            }
            if self.sets(set.field()) {
                merge_rules(&mut next, set, self.values.rules(set), faults);
            }
        }
        next
    }
}

/// `name.vi` is one language of the name, and `metadata.supplier` one pair.
fn key_of(path: &str) -> Option<(&str, &str)> {
    path.split_once('.').filter(|(field, _)| matches!(*field, "name" | "description" | "metadata"))
}

/// An entry without an id is added; one with an id replaces that rule, or removes it if the id is
/// all it has. Faults carry the entry's own position in the request.
fn merge_rules(definition: &mut Definition, set: RuleSet, entries: &[Rule], faults: &mut Faults) {
    if entries.len() > 2 * MAX_RULES {
        return faults.add(set.field(), format_args!("is over the limit of {MAX_RULES} rules"));
    }
    let mut mentioned = HashSet::new();
    for (index, entry) in entries.iter().enumerate() {
        let field = format_args!("{}[{index}]", set.field());
        let stored =
            entry.id.and_then(|id| definition.rules(set).iter().position(|r| r.id == Some(id)));
        let mut wrong = match entry.id {
            Some(id) if !mentioned.insert(id) => Faults::one("id", "is repeated"),
            Some(_) if stored.is_none() => {
                Faults::one("id", format_args!("is not one of this promotion's {}", set.field()))
            }
            _ => Faults::default(),
        };
        if !entry.is_removal() {
            wrong.extend(definition.condition(set, entry).err().unwrap_or_default());
        }
        let rules = definition.rules_mut(set);
        match stored {
            _ if !wrong.is_empty() => faults.nest(field, wrong),
            Some(at) if entry.is_removal() => drop(rules.remove(at)),
            Some(at) => rules[at] = entry.clone(),
            None => rules.push(entry.clone()),
        }
    }
}

impl Promotion {
    pub fn edited(
        &self,
        edit: Unchecked<Edit>,
        now: Timestamp,
        new_rule_id: impl FnMut() -> RuleId,
    ) -> Result<Self, Refusal> {
        // A supplier's claim is made after the end, when its metadata may still need correcting.
        if !edit.value.is_only_of_metadata() {
            self.check_editable(now)?;
        }
        let Unchecked { value: edit, mut faults } = edit;
        let definition = edit.apply(&self.definition, &mut faults);
        let next = self.redefined(definition, self.stage, faults, new_rule_id)?;
        self.check_targets_kept(&next, edit.allow_all_items)?;
        Ok(next)
    }

    /// Losing the last target rule discounts the whole shop, so outside a draft it must be meant.
    pub fn check_targets_kept(&self, next: &Self, allow_all_items: bool) -> Result<(), Refusal> {
        let (old, new) = (&self.definition.method, &next.definition.method);
        let takes_any =
            |parts: &[Part]| parts.iter().any(|part| !part.paid && part.rules.is_empty());
        let lost_its_targets = (!old.target_rules.is_empty() && new.target_rules.is_empty())
            || (!old.parts.is_empty() && !takes_any(&old.parts) && takes_any(&new.parts));
        if lost_its_targets
            && self.stage != Stage::Draft
            && next.stage != Stage::Draft
            && !allow_all_items
        {
            return Err(Refusal::WouldDiscountEverything);
        }
        Ok(())
    }

    /// The promotion as a file has it. Rules that say what stored ones say keep those ids, so
    /// that reading the same file again changes nothing.
    pub fn replaced(
        &self,
        definition: Unchecked<Definition>,
        stage: Stage,
        new_rule_id: impl FnMut() -> RuleId,
    ) -> Result<Self, Faults> {
        let Unchecked { value: mut definition, faults } = definition;
        definition.normalize();
        let mut taken: HashSet<_> = definition.all_rules_mut().filter_map(|rule| rule.id).collect();
        for set in RuleSet::ALL.iter().copied() {
            for rule in definition.rules_mut(set).iter_mut().filter(|rule| rule.id.is_none()) {
                let matching =
                    self.definition.rules(set).iter().filter(|stored| stored.same_test(rule));
                rule.id = matching.filter_map(|old| old.id).find(|id| taken.insert(*id));
            }
        }
        self.redefined(definition, stage, faults, new_rule_id)
    }

    fn redefined(
        &self,
        mut definition: Definition,
        stage: Stage,
        mut faults: Faults,
        new_rule_id: impl FnMut() -> RuleId,
    ) -> Result<Self, Faults> {
        let stored = &self.definition;
        let fixed = "cannot change once the promotion has a method; create another promotion";
        if stored.method.is_begun() && definition.kind != stored.kind {
            faults.add("type", fixed);
        }
        if stored.kind == Kind::Campaign && definition.kind != stored.kind {
            faults.add("type", "cannot change, since promotions may have joined this campaign");
        }
        if stored.method.target.is_some() && definition.method.target != stored.method.target {
            faults.add("method.target", fixed);
        }
        definition.normalize();
        definition.check(stage, &mut faults);
        definition.settle_rules(new_rule_id);
        let mut usage = self.usage;
        if definition.currency() != stored.currency() {
            usage.spent = Amount::ZERO;
        }
        let next = Self { definition, stage, usage, ..self.clone() };
        faults.extend(next.check_limits_changed_from(self).err().unwrap_or_default());
        faults.or(next)
    }

    /// A limit below what is already used could not be kept.
    pub fn check_limits(&self) -> Result<(), Faults> {
        let (limits, Usage { count, spent }) = (&self.definition.limits, self.usage);
        let mut faults = Faults::default();
        if limits.total.is_some_and(|limit| u64::from(limit.unsigned_abs()) < count) {
            faults.add("limits.total", format_args!("is below the {count} uses so far"));
        }
        if let (Some(budget), Some(currency)) = (limits.budget, self.definition.currency())
            && budget < currency.to_decimal(spent)
        {
            faults.add(
                "limits.budget",
                format_args!("is below the {} spent so far", currency.label(spent)),
            );
        }
        faults.or(())
    }

    /// Recorded sales may have passed a limit, which must not stand in the way of other edits.
    fn check_limits_changed_from(&self, before: &Self) -> Result<(), Faults> {
        let mut changed = self.clone();
        let (old, new) = (&before.definition.limits, &mut changed.definition.limits);
        new.total.take_if(|total| old.total == Some(*total));
        new.budget.take_if(|budget| old.budget == Some(*budget));
        changed.check_limits()
    }
}
