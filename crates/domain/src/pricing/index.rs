//! Finds the automatic promotions that could touch a cart, without walking the others.
//!
//! A promotion is filed under two keys: a value that the *cart* must have (from an eligibility
//! rule, its location or its channels) and one that some *line* must have (from a target or
//! source rule). Either may be [`ANY`]. A lookup gives a superset, and every rule is still tested
//! afterwards, so keys can be plain hashes.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use imbl::GenericHashMap;
use imbl::shared_ptr::DefaultSharedPtr;
use jiff::Timestamp;
use smallvec::{SmallVec, smallvec};

use super::Listing;
use super::filing::{ANY, Filing, Key, Keys, key};
use crate::Named;
use crate::cart::{Attributes, Cart};
use crate::promotion::Terms;
use crate::rule::{BuiltIn, Condition, DataType, Fact, Facts, Raw, Value};

/// A map whose copies share what they have in common.
pub(super) type SharedMap<K, V> = GenericHashMap<K, V, RandomState, DefaultSharedPtr>;

/// Stands for every line where a line's position is expected.
pub(super) const EVERY_LINE: usize = usize::MAX;

#[derive(Clone, Debug)]
struct Posting {
    ends_at: Timestamp,
    listing: Arc<Listing>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Index {
    /// Latest end first, so that a lookup stops at the first one that has expired.
    shelves: SharedMap<(Key, Key), Arc<[Posting]>>,
    cart_side: Side,
    line_side: Side,
}

/// What one half of the keys is made of.
#[derive(Clone, Debug, Default)]
struct Side {
    /// How many promotions use each key.
    uses: SharedMap<Key, usize>,
    /// The facts that keys were made from, so that a lookup reads no others. These only grow.
    built_ins: Vec<(BuiltIn, DataType)>,
    attributes: SharedMap<String, SmallVec<[DataType; 4]>>,
}

/// A test of equality that a promotion could be filed under.
struct Choice {
    fact: Fact,
    data_type: DataType,
    keys: Keys,
}

impl Choice {
    fn among(conditions: &[Condition]) -> impl Iterator<Item = Self> {
        conditions.iter().filter_map(|condition| {
            let keys = condition.required_values()?.iter().map(|v| key(condition.fact.name(), v));
            let (fact, data_type) = (condition.fact.clone(), condition.data_type);
            Some(Self { fact, data_type, keys: keys.collect() })
        })
    }

    fn of_texts(fact: BuiltIn, texts: &[impl AsRef<str>]) -> Option<Self> {
        let keys = texts.iter().map(|text| key(fact.name(), &Value::Text(text.as_ref().into())));
        let choice =
            Self { fact: Fact::BuiltIn(fact), data_type: DataType::Text, keys: keys.collect() };
        (!texts.is_empty()).then_some(choice)
    }
}

impl Side {
    /// Rare values tell promotions apart, so the test whose keys are least used so far wins:
    /// a thousand rules on `country` and `email` end up under `email`.
    fn rarest(&self, choices: impl Iterator<Item = Choice>) -> Option<Choice> {
        let crowd = |key: &Key| self.uses.get(key).map_or(1, |uses| uses + 1);
        let cost = |choice: &Choice| choice.keys.iter().map(crowd).max();
        choices.min_by_key(cost)
    }

    fn file(&mut self, choice: Option<Choice>) -> Keys {
        let Some(Choice { fact, data_type, mut keys }) = choice else { return smallvec![ANY] };
        match fact {
            Fact::BuiltIn(fact) if self.built_ins.contains(&(fact, data_type)) => {}
            Fact::BuiltIn(fact) => self.built_ins.push((fact, data_type)),
            Fact::Attribute(name) => {
                let types = self.attributes.entry(name.into()).or_default();
                if !types.contains(&data_type) {
                    types.push(data_type);
                }
            }
        }
        keys.sort_unstable();
        keys.dedup();
        keys.iter().for_each(|key| *self.uses.entry(*key).or_default() += 1);
        keys
    }

    fn unfile(&mut self, keys: &[Key]) {
        for key in keys {
            match self.uses.get_mut(key) {
                Some(uses) if *uses > 1 => *uses -= 1,
                _ => drop(self.uses.remove(key)),
            }
        }
    }

    /// Reports the keys in use among the cart's own facts, or among those of one line.
    fn keys_of(&self, facts: &Facts<'_>, attributes: &Attributes, mut found: impl FnMut(Key)) {
        let mut read = |name: &str, data_type, raw: Raw<'_>| {
            let key = raw.read(data_type).map(|value| key(name, &value));
            key.filter(|key| self.uses.contains_key(key)).map(&mut found);
            false
        };
        for &(fact, data_type) in &self.built_ins {
            if (fact.is_of_item() || fact.is_of_shipping()) == facts.line.is_some() {
                facts.any_built_in(fact, |raw| read(fact.name(), data_type, raw));
            }
        }
        if self.attributes.is_empty() {
            return;
        }
        for (name, values) in attributes.iter() {
            for &data_type in self.attributes.get(name).into_iter().flatten() {
                if facts.effort.spend(values.len()) {
                    values.iter().any(|value| read(name, data_type, value.into()));
                }
            }
        }
    }
}

/// What a lookup found.
pub(super) struct Hits<'a> {
    /// A promotion occurs once for each of its keys that the cart has, with that key's part of
    /// `lines`.
    pub promotions: Vec<(&'a Listing, Range<usize>)>,
    /// Positions in line order, ascending within each key.
    pub lines: Vec<usize>,
}

impl Index {
    pub(super) fn lookup(&self, cart: &Cart, facts: &Facts<'_>, at: Timestamp) -> Hits<'_> {
        let mut cart_keys = vec![ANY];
        self.cart_side.keys_of(facts, &cart.shopper.attributes, |key| cart_keys.push(key));
        cart_keys.sort_unstable();
        cart_keys.dedup();

        // A rule on a line also sees the cart's facts.
        let mut line_keys = vec![(ANY, EVERY_LINE)];
        let shared = &cart.shopper.attributes;
        self.line_side.keys_of(facts, shared, |key| line_keys.push((key, EVERY_LINE)));
        for (position, line) in cart.line_order.iter().map(|&at| &cart.lines[at]).enumerate() {
            let found = |key| line_keys.push((key, position));
            self.line_side.keys_of(&facts.on(line), &line.attributes, found);
        }
        line_keys.sort_unstable();
        line_keys.dedup();

        let (mut promotions, mut start) = (Vec::new(), 0);
        for same_key in line_keys.chunk_by(|a, b| a.0 == b.0) {
            let lines = start..start + same_key.len();
            start = lines.end;
            for cart_key in cart_keys.iter().take_while(|_| facts.effort.spend(1)) {
                let shelf = self.shelves.get(&(*cart_key, same_key[0].0)).map_or(&[][..], |s| s);
                let live = shelf.iter().take_while(|p| at <= p.ends_at && facts.effort.spend(10));
                promotions.extend(live.map(|Posting { listing, .. }| {
                    // The first entry of `line_keys` is ANY, which stands for every line.
                    (
                        &**listing,
                        if listing.filing.keys_name_targets { lines.clone() } else { 0..1 },
                    )
                }));
            }
        }
        Hits { promotions, lines: line_keys.into_iter().map(|(_, position)| position).collect() }
    }

    pub(super) fn edit(&self) -> IndexEdit {
        IndexEdit { index: self.clone(), shelves: HashMap::default(), stale: HashSet::default() }
    }
}

/// A batch of changes, which rebuilds each shelf that it touches once.
pub(super) struct IndexEdit {
    index: Index,
    /// The touched shelves, with their additions.
    shelves: HashMap<(Key, Key), Vec<Posting>>,
    stale: HashSet<*const Listing>,
}

impl IndexEdit {
    pub(super) fn add(&mut self, mut listing: Listing) -> Arc<Listing> {
        let Some(terms) = listing.terms.as_ref().filter(|_| listing.automatic) else {
            return Arc::new(listing);
        };
        let ends_at = terms.ends_at.unwrap_or(Timestamp::MAX);
        listing.filing = self.file(terms);
        let listing = Arc::new(listing);
        for shelf in listing.filing.shelves() {
            self.shelves
                .entry(shelf)
                .or_default()
                .push(Posting { ends_at, listing: listing.clone() });
        }
        listing
    }

    fn file(&mut self, terms: &Terms) -> Filing {
        let Index { cart_side, line_side, .. } = &mut self.index;
        let target = line_side.rarest(Choice::among(&terms.targets));
        let keys_name_targets = target.is_some();
        let line = target.or_else(|| line_side.rarest(Choice::among(&terms.source()?.conditions)));

        // Ten thousand customers by ten thousand products must not make a hundred million shelves.
        let line_count = line.as_ref().map_or(1, |choice| choice.keys.len());
        let is_affordable = |choice: &Choice| {
            choice.keys.len() * line_count <= 4 * (choice.keys.len() + line_count)
        };
        let cart = Choice::among(&terms.eligibility)
            .chain(Choice::of_texts(BuiltIn::OrderLocation, terms.location_id.as_slice()))
            .chain(Choice::of_texts(BuiltIn::OrderChannel, &terms.channels));
        let cart = cart_side.rarest(cart.filter(is_affordable));
        Filing {
            cart_keys: cart_side.file(cart),
            line_keys: line_side.file(line),
            keys_name_targets,
        }
    }

    pub(super) fn remove(&mut self, listing: &Arc<Listing>) {
        self.index.cart_side.unfile(&listing.filing.cart_keys);
        self.index.line_side.unfile(&listing.filing.line_keys);
        for shelf in listing.filing.shelves() {
            self.shelves.entry(shelf).or_default();
            // A shelf keeps the listing alive until `finish`, so its address is not reused.
            self.stale.insert(Arc::as_ptr(listing));
        }
    }

    pub(super) fn finish(mut self) -> Index {
        for (shelf, mut postings) in self.shelves {
            postings.extend(
                self.index.shelves.remove(&shelf).iter().flat_map(|old| old.iter().cloned()),
            );
            postings.retain(|posting| !self.stale.contains(&Arc::as_ptr(&posting.listing)));
            postings.sort_by_key(|posting| Reverse(posting.ends_at));
            if !postings.is_empty() {
                self.index.shelves.insert(shelf, postings.into());
            }
        }
        self.index
    }
}
