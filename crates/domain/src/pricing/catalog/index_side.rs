//! One half of the index's keys, the cart's or the lines': which are in use, and which to choose.

use foldhash::fast::RandomState;
use imbl::GenericHashMap;
use imbl::shared_ptr::DefaultSharedPtr;
use smallvec::{SmallVec, smallvec};

use super::index_key::{ANY, FactKey, Key, Keys, key};
use crate::Named;
use crate::cart::Attributes;
use crate::rule::{BuiltIn, Condition, Fact, Facts, Junction, Raw, Reading, Value};

/// A map whose copies share what they have in common.
pub(crate) type SharedMap<K, V> = GenericHashMap<K, V, RandomState, DefaultSharedPtr>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Side {
    /// How many promotions use each key.
    uses: SharedMap<Key, usize>,
    /// The facts that keys were made from, so that a lookup reads no others. These only grow.
    built_ins: Vec<(BuiltIn, Reading, FactKey)>,
    attributes: SharedMap<String, SmallVec<[Reading; 4]>>,
}

/// Keys of which one must be there for a rule to hold, and the facts that they are read from.
#[derive(Default)]
pub(crate) struct KeyChoice {
    facts: SmallVec<[(Fact, Reading); 1]>,
    pub keys: Keys,
}

impl KeyChoice {
    pub(crate) fn of_texts(fact: BuiltIn, texts: &[impl AsRef<str>]) -> Option<Self> {
        let keys = texts
            .iter()
            .map(|text| key(FactKey::of(fact.name()), &Value::Text(text.as_ref().into())));
        let facts = smallvec![(Fact::BuiltIn(fact), Reading::EXACT_TEXT)];
        (!texts.is_empty()).then(|| Self { facts, keys: keys.collect() })
    }

    /// For alternatives, each of which needs a choice of its own.
    pub(crate) fn either(mut choices: impl Iterator<Item = Option<Self>>) -> Option<Self> {
        choices.try_fold(Self::default(), |mut all, choice| {
            let Self { facts, keys } = choice?;
            all.facts.extend(facts);
            all.keys.extend(keys);
            Some(all)
        })
    }
}

impl Side {
    /// One for each of the rules that can narrow a lookup down.
    pub(crate) fn choices(&self, conditions: &[Condition]) -> impl Iterator<Item = KeyChoice> {
        conditions.iter().filter_map(|condition| self.choice(condition))
    }

    fn choice(&self, condition: &Condition) -> Option<KeyChoice> {
        match condition {
            // A shelf price lists the deals that a larger cart would earn.
            Condition::Test(test) if matches!(test.fact, Fact::BuiltIn(fact) if fact.grows()) => {
                None
            }
            Condition::Test(test) => Some(KeyChoice {
                keys: test
                    .required_values()?
                    .iter()
                    .map(|value| key(FactKey::of(test.fact.name()), value))
                    .collect(),
                facts: smallvec![(test.fact.clone(), test.reading)],
            }),
            Condition::Group(Junction::All, rules) => self.rarest(self.choices(rules)),
            Condition::Group(Junction::Any, rules) => {
                KeyChoice::either(rules.iter().map(|rule| self.choice(rule)))
            }
            Condition::Group(Junction::None, _) | Condition::OnLines(..) => None,
        }
    }

    /// Rare values tell promotions apart, so the test whose keys are least used so far wins:
    /// a thousand rules on `country` and `email` end up under `email`.
    pub(crate) fn rarest(&self, choices: impl Iterator<Item = KeyChoice>) -> Option<KeyChoice> {
        let crowd = |key: &Key| self.uses.get(key).map_or(1, |uses| uses + 1);
        let cost = |choice: &KeyChoice| choice.keys.iter().map(crowd).max();
        choices.min_by_key(cost)
    }

    pub(crate) fn register(&mut self, choice: Option<KeyChoice>) -> Keys {
        let Some(KeyChoice { facts, mut keys }) = choice else { return smallvec![ANY] };
        for (fact, reading) in facts {
            match fact {
                Fact::BuiltIn(fact) => {
                    let entry = (fact, reading, FactKey::of(fact.name()));
                    self.built_ins.extend((!self.built_ins.contains(&entry)).then_some(entry));
                }
                Fact::Attribute(name) => {
                    let readings = self.attributes.entry(name.into()).or_default();
                    if !readings.contains(&reading) {
                        readings.push(reading);
                    }
                }
            }
        }
        keys.sort_unstable();
        keys.dedup();
        keys.iter().for_each(|key| *self.uses.entry(*key).or_default() += 1);
        keys
    }

    pub(crate) fn unregister(&mut self, keys: &[Key]) {
        for key in keys {
            match self.uses.get_mut(key) {
                Some(uses) if *uses > 1 => *uses -= 1,
                _ => drop(self.uses.remove(key)),
            }
        }
    }

    /// Reports the keys in use among the cart's own facts, or among those of one line.
    pub(crate) fn keys_of(
        &self,
        facts: &Facts<'_>,
        attributes: &Attributes,
        mut found: impl FnMut(Key),
    ) {
        let mut read = |name: FactKey, reading, raw: Raw<'_>| {
            let key = Reading::of(reading, raw, facts.effort).map(|value| key(name, &value));
            key.filter(|key| self.uses.contains_key(key)).map(&mut found);
            false
        };
        for &(fact, reading, name) in &self.built_ins {
            if (fact.is_of_item() || fact.is_of_shipping()) == facts.line.is_some() {
                facts.any_built_in(fact, |raw| read(name, reading, raw));
            }
        }
        if self.attributes.is_empty() {
            return;
        }
        for (name, values) in attributes.iter() {
            for &reading in self.attributes.get(name).into_iter().flatten() {
                if facts.effort.spend(values.len()) {
                    values.iter().any(|value| read(FactKey::of(name), reading, value.into()));
                }
            }
        }
    }
}
