//! Which stored promotion an entry of a file means: the one with its id, or else with its code, or
//! else with its name and location. No stored promotion is given to two entries.

use std::collections::{BTreeMap, HashMap, HashSet};

use haggle_domain::promotion::{Definition, Promotion, Stage};
use haggle_domain::text::fold;
use haggle_domain::{Faults, PromotionId};
use haggle_store::Unreadable;
use jiff::Timestamp;

use super::FileEntry;
use super::file::blame;
use crate::random;

/// A location, and a name in one language or in all of its own.
type Name<'a> = (Option<&'a str>, Vec<(&'a str, &'a str)>);

#[derive(Clone, Copy)]
enum Likeness {
    WholeName,
    OneLanguage,
}

impl Likeness {
    fn names(self, definition: &Definition) -> Vec<Name<'_>> {
        let (location, texts) = (definition.location_id.as_deref(), definition.name.iter());
        match self {
            Self::WholeName => vec![(location, texts.collect())],
            Self::OneLanguage => texts.map(|text| (location, vec![text])).collect(),
        }
    }
}

struct Search<'a> {
    entries: &'a [FileEntry],
    stored: &'a [Promotion],
    /// Those that have single-use codes.
    pooled: &'a HashSet<PromotionId>,
    free: HashMap<PromotionId, &'a Promotion>,
    matches: Vec<Option<&'a Promotion>>,
    faults: Faults,
}

/// Refuses the entries that might mean a promotion which this release cannot read.
pub(super) fn refuse_unreadable(
    entries: &[FileEntry],
    unreadable: &[Unreadable],
) -> Result<(), Faults> {
    let mut faults = Faults::default();
    for (index, entry) in entries.iter().enumerate() {
        let might_be = |stored: &&Unreadable| match entry.id {
            Some(id) => id == stored.id,
            None => entry
                .definition
                .value
                .name
                .iter()
                .any(|(_, name)| stored.names.contains(&*fold(name))),
        };
        if let Some(stored) = unreadable.iter().find(might_be) {
            faults.add(entry.label(index), stored);
        }
    }
    faults.or(())
}

/// A member of one of `past_campaigns` is not found by its name.
pub(super) fn find<'a>(
    entries: &'a [FileEntry],
    stored: &'a [Promotion],
    pooled: &'a HashSet<PromotionId>,
    past_campaigns: &HashSet<PromotionId>,
) -> Result<Vec<Option<&'a Promotion>>, Faults> {
    let mut free: HashMap<_, _> =
        stored.iter().map(|promotion| (promotion.id, promotion)).collect();
    let mut matches: Vec<_> = entries.iter().map(|entry| free.remove(&entry.id?)).collect();
    let by_code: HashMap<_, _> =
        stored.iter().filter_map(|p| Some((p.definition.folded_code()?, p.id))).collect();
    for (entry, matched) in entries.iter().zip(&mut matches).filter(|(entry, _)| entry.id.is_none())
    {
        let code = entry.definition.value.folded_code();
        *matched = code.and_then(|code| free.remove(by_code.get(&code)?));
    }

    free.retain(|_, old| old.definition.campaign_id.is_none_or(|id| !past_campaigns.contains(&id)));
    let mut search = Search { entries, stored, pooled, free, matches, faults: Faults::default() };
    // An entry takes an archived namesake only if it says ARCHIVED itself, or there is no other.
    for agree_on_archived in [true, false] {
        for likeness in [Likeness::WholeName, Likeness::OneLanguage] {
            for (with_code, archived) in
                [(false, false), (true, false), (false, true), (true, true)]
            {
                search.by_name(likeness, with_code, archived, archived == agree_on_archived);
            }
        }
    }
    search.faults.or(search.matches)
}

impl<'a> Search<'a> {
    /// Pairs the entries of one kind with the namesakes that are archived, or that are not.
    fn by_name(
        &mut self,
        likeness: Likeness,
        with_code: bool,
        says_archived: bool,
        archived: bool,
    ) {
        // A code, or a pool of them, tells two promotions of one name apart.
        let is_open = |promotion: &&Promotion| {
            promotion.archived == archived
                && promotion.definition.code.is_none()
                && !(with_code && self.pooled.contains(&promotion.id))
                && self.free.contains_key(&promotion.id)
        };
        let mut holders = HashMap::<_, Vec<_>>::new();
        for promotion in self.stored.iter().filter(is_open) {
            for name in likeness.names(&promotion.definition) {
                holders.entry(name).or_default().push(promotion.id);
            }
        }
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (index, entry) in self.entries.iter().enumerate().filter(|_| !holders.is_empty()) {
            let definition = &entry.definition.value;
            if (entry.id, definition.code.is_some(), entry.is_archived())
                == (None, with_code, says_archived)
                && self.matches[index].is_none()
            {
                let mut names = likeness.names(definition);
                names.retain(|name| holders.contains_key(name));
                groups.entry(names).or_default().push(index);
            }
        }
        for (names, entries) in groups {
            let ids = names.iter().flat_map(|name| &holders[name]);
            let namesakes: BTreeMap<_, _> =
                ids.filter_map(|id| Some((id, *self.free.get(id)?))).collect();
            self.pair(entries, namesakes.into_values().collect());
        }
    }

    /// Among several, those that say the same belong together. The rest must leave no choice.
    fn pair(&mut self, entries: Vec<usize>, namesakes: Vec<&'a Promotion>) {
        match (&entries[..], &namesakes[..]) {
            (_, []) => return,
            (&[entry], &[namesake]) => return self.join(entry, namesake),
            _ => {}
        }
        let entries: Vec<_> =
            entries.iter().map(|&at| (at, entry_content(&self.entries[at]))).collect();
        let namesakes: Vec<_> = namesakes.into_iter().map(|p| (p, content(p))).collect();
        let mut by_content = HashMap::<_, Vec<_>>::new();
        for (position, (namesake, says)) in namesakes.iter().enumerate().rev() {
            match entries.get(position) {
                Some((entry, same)) if same == says => self.join(*entry, namesake),
                _ => by_content.entry(says).or_default().push(*namesake),
            }
        }
        let mut changed = Vec::new();
        for (entry, says) in &entries {
            if self.matches[*entry].is_none() {
                match by_content.get_mut(says).and_then(Vec::pop) {
                    Some(namesake) => self.join(*entry, namesake),
                    None => changed.push((*entry, says)),
                }
            }
        }

        let left: Vec<_> =
            namesakes.iter().filter(|(p, _)| self.free.contains_key(&p.id)).collect();
        let has_choice = left.iter().any(|(_, says)| *says != left[0].1)
            || (changed.len() > left.len()
                && changed.iter().any(|(_, says)| *says != changed[0].1));
        for ((entry, _), (namesake, _)) in changed.into_iter().zip(&left) {
            if has_choice {
                let cause = format_args!(
                    "is required, because its name fits more than one way; give it {} or another \
                     stored promotion's id to change that one, or a new id to add it",
                    namesake.id
                );
                blame(
                    &self.entries[entry].label(entry),
                    &Faults::one("id", cause),
                    &mut self.faults,
                );
            }
            self.join(entry, namesake);
        }
    }

    fn join(&mut self, entry: usize, namesake: &Promotion) {
        self.matches[entry] = self.free.remove(&namesake.id);
    }
}

/// Equal for promotions that differ only in their ids, their code and their status.
fn content(promotion: &Promotion) -> String {
    format!("{:?}", promotion.definition_for_clone(1))
}

/// Empty for an entry that will be refused anyway.
fn entry_content(entry: &FileEntry) -> String {
    let (id, definition) = (random::promotion_id(), entry.definition.clone());
    let draft =
        Promotion::new(id, definition, Stage::Draft, Timestamp::UNIX_EPOCH, random::rule_id);
    draft.map(|draft| content(&draft)).unwrap_or_default()
}
