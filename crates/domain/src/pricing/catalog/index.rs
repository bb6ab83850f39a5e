//! Finds the automatic promotions that could touch a cart, without walking the others.
//!
//! A promotion is indexed under two keys: a value that the *cart* must have (from an eligibility
//! rule, its location or its channels) and one that some *line* must have (from a rule on its
//! targets, its source or a part). Either may be [`ANY`]. A lookup gives a superset, and every rule
//! is still tested afterwards, so keys can be plain hashes.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use jiff::Timestamp;
use smallvec::{SmallVec, smallvec};

use super::index_key::{ANY, IndexKeys, Key, role_key};
use super::index_side::{KeyChoice, SharedMap, Side};
use crate::cart::Cart;
use crate::pricing::Listing;
use crate::promotion::{Deal, Target, Terms};
use crate::rule::{BuiltIn, Facts};

/// Stands for every line where a line's position is expected.
pub(crate) const EVERY_LINE: usize = usize::MAX;

pub(crate) type CartKeys = SmallVec<[Key; 16]>;
/// Each with the position of a line that has it.
pub(crate) type LineKeys = Vec<(Key, usize)>;

#[derive(Clone, Debug)]
struct Posting {
    ends_at: Timestamp,
    /// As its keys say. A lookup reads no listing.
    keys_name_targets: bool,
    listing: Arc<Listing>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Index {
    /// Latest end first, so that a lookup stops at the first one that has expired.
    buckets: SharedMap<(Key, Key), Arc<[Posting]>>,
    cart_side: Side,
    line_side: Side,
    /// Whether anything was ever indexed by role.
    has_roles: bool,
}

/// What a lookup found.
pub(crate) struct Hits<'a> {
    /// A promotion occurs once for each of its keys that the cart has, with that key's part of
    /// `lines`.
    pub promotions: Vec<(&'a Listing, Range<usize>)>,
    /// Positions in line order, ascending within each key.
    pub lines: Vec<usize>,
}

impl Index {
    /// The shopper's half of a lookup. With `any_role`, that also finds the deals that need more
    /// lines than it is given.
    pub(crate) fn cart_keys(&self, facts: &Facts<'_>, any_role: bool) -> CartKeys {
        let mut cart_keys: CartKeys = smallvec![ANY];
        self.cart_side.keys_of(facts, &facts.shopper.attributes, |key| cart_keys.push(key));
        cart_keys.sort_unstable();
        cart_keys.dedup();
        if any_role && self.has_roles {
            (0..cart_keys.len()).for_each(|at| cart_keys.push(role_key(cart_keys[at])));
        }
        cart_keys
    }

    /// The lines' half of a lookup, into `line_keys`.
    pub(crate) fn find_line_keys(&self, cart: &Cart, facts: &Facts<'_>, line_keys: &mut LineKeys) {
        line_keys.clear();
        line_keys.reserve(2 * cart.lines.len() + 2);
        line_keys.push((ANY, EVERY_LINE));
        // A rule on a line also sees the cart's facts.
        let shared = &cart.shopper.attributes;
        self.line_side.keys_of(facts, shared, |key| line_keys.push((key, EVERY_LINE)));
        for (position, line) in cart.line_order.iter().map(|&at| &cart.lines[at]).enumerate() {
            let found = |key| line_keys.push((key, position));
            self.line_side.keys_of(&facts.on(line), &line.attributes, found);
        }
        line_keys.sort_unstable();
        line_keys.dedup();
    }

    pub(crate) fn lookup(
        &self,
        cart_keys: &[Key],
        line_keys: LineKeys,
        facts: &Facts<'_>,
        at: Timestamp,
    ) -> Hits<'_> {
        let (mut promotions, mut start) = (Vec::with_capacity(2 * line_keys.len()), 0);
        for same_key in line_keys.chunk_by(|a, b| a.0 == b.0) {
            let lines = start..start + same_key.len();
            start = lines.end;
            for cart_key in cart_keys.iter().take_while(|_| facts.effort.spend(1)) {
                let bucket = self.buckets.get(&(*cart_key, same_key[0].0)).map_or(&[][..], |s| s);
                let live = bucket.iter().take_while(|p| at <= p.ends_at && facts.effort.spend(10));
                promotions.extend(live.map(|Posting { listing, keys_name_targets, .. }| {
                    // The first entry of `line_keys` is ANY, which stands for every line.
                    (&**listing, if *keys_name_targets { lines.clone() } else { 0..1 })
                }));
            }
        }
        Hits { promotions, lines: line_keys.into_iter().map(|(_, position)| position).collect() }
    }

    pub(crate) fn edit(&self) -> IndexEdit {
        IndexEdit { index: self.clone(), buckets: HashMap::default(), stale: HashSet::default() }
    }
}

/// Ten thousand customers by ten thousand products must not make a hundred million buckets.
fn is_affordable(cart_keys: usize, line_keys: usize) -> bool {
    cart_keys * line_keys <= 4 * (cart_keys + line_keys)
}

/// A batch of changes, which rebuilds each bucket that it touches once.
pub(crate) struct IndexEdit {
    index: Index,
    /// The touched buckets, with their additions.
    buckets: HashMap<(Key, Key), Vec<Posting>>,
    stale: HashSet<*const Listing>,
}

impl IndexEdit {
    pub(crate) fn add(&mut self, mut listing: Listing, is_indexed: bool) -> Arc<Listing> {
        listing.index_keys = IndexKeys::default();
        let (Some(terms), Some(deal), true) = (&listing.terms, listing.deal(), is_indexed) else {
            return Arc::new(listing);
        };
        let ends_at = terms.ends_at.unwrap_or(Timestamp::MAX);
        listing.index_keys = self.choose_keys(terms, deal);
        let (keys_name_targets, listing) =
            (listing.index_keys.keys_name_targets, Arc::new(listing));
        for bucket in listing.index_keys.buckets() {
            self.buckets.entry(bucket).or_default().push(Posting {
                ends_at,
                keys_name_targets,
                listing: listing.clone(),
            });
        }
        listing
    }

    fn choose_keys(&mut self, terms: &Terms, deal: &Deal) -> IndexKeys {
        let Index { cart_side, line_side, has_roles, .. } = &mut self.index;
        let target = line_side.rarest(line_side.choices(&deal.targets));
        let keys_name_targets = target.is_some();
        let line = target
            .or_else(|| line_side.rarest(deal.roles().flat_map(|rules| line_side.choices(rules))));
        let line_count = line.as_ref().map_or(1, |choice| choice.keys.len());
        let cart = cart_side
            .choices(&terms.eligibility)
            .chain(KeyChoice::of_texts(BuiltIn::OrderLocation, terms.location_id.as_slice()))
            .chain(KeyChoice::of_texts(BuiltIn::OrderChannel, &terms.channels));
        let cart =
            cart_side.rarest(cart.filter(|choice| is_affordable(choice.keys.len(), line_count)));
        let cart_keys = cart_side.register(cart);
        let by_role = (deal.target == Target::Items && deal.roles().nth(1).is_some()).then(|| {
            let roles = deal.roles().map(|rules| line_side.rarest(line_side.choices(rules)));
            let line_keys = line_side.register(KeyChoice::either(roles));
            let cart_keys = if is_affordable(cart_keys.len(), line_keys.len()) {
                &cart_keys[..]
            } else {
                &[ANY]
            };
            let cart_keys = cart_keys.iter().copied().map(role_key).collect();
            Box::new(IndexKeys { cart_keys, line_keys, ..IndexKeys::default() })
        });
        *has_roles |= by_role.is_some();
        IndexKeys { cart_keys, line_keys: line_side.register(line), keys_name_targets, by_role }
    }

    pub(crate) fn remove(&mut self, listing: &Arc<Listing>) {
        self.index.cart_side.unregister(&listing.index_keys.cart_keys);
        self.index.line_side.unregister(&listing.index_keys.line_keys);
        if let Some(by_role) = &listing.index_keys.by_role {
            self.index.line_side.unregister(&by_role.line_keys);
        }
        for bucket in listing.index_keys.buckets() {
            self.buckets.entry(bucket).or_default();
            // A bucket keeps the listing alive until `finish`, so its address is not reused.
            self.stale.insert(Arc::as_ptr(listing));
        }
    }

    pub(crate) fn finish(mut self) -> Index {
        for (bucket, mut postings) in self.buckets {
            postings.extend(
                self.index.buckets.remove(&bucket).iter().flat_map(|old| old.iter().cloned()),
            );
            postings.retain(|posting| !self.stale.contains(&Arc::as_ptr(&posting.listing)));
            postings.sort_by_key(|posting| Reverse(posting.ends_at));
            if !postings.is_empty() {
                self.index.buckets.insert(bucket, postings.into());
            }
        }
        self.index
    }
}
