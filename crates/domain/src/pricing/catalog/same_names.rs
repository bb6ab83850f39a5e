//! Finding a live promotion of the same name, without walking the others.

use std::cmp::Reverse;
use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use imbl::OrdSet;
use jiff::Timestamp;
use uuid::Uuid;

use crate::PromotionId;
use crate::pricing::Listing;
use crate::text::{Localized, fold};

type Entry = (u64, Reverse<i64>, PromotionId);

/// The published promotions by the hash of each name and their location, latest end first.
#[derive(Clone, Debug, Default)]
pub(crate) struct SameNames(OrdSet<Entry>);

fn hashes(name: &Localized, location: Option<&str>) -> impl Iterator<Item = u64> {
    name.iter().map(move |(language, text)| {
        FixedState::default().hash_one((language, fold(text), location))
    })
}

fn entries(listing: &Listing) -> impl Iterator<Item = Entry> {
    listing.terms.iter().flat_map(move |terms| {
        let end = Reverse(terms.ends_at.map_or(i64::MAX, Timestamp::as_microsecond));
        hashes(&listing.name, terms.location_id.as_deref())
            .map(move |hash| (hash, end, listing.id()))
    })
}

impl SameNames {
    pub(crate) fn add(&mut self, listing: &Listing) {
        self.0.extend(entries(listing));
    }

    pub(crate) fn remove(&mut self, listing: &Listing) {
        for entry in entries(listing) {
            self.0.remove(&entry);
        }
    }

    /// Some of those that have the name in any language and no location, and have not ended. Two in
    /// one location cannot share a name, and in two locations they are meant to.
    pub(crate) fn of(&self, name: &Localized, at: Timestamp) -> impl Iterator<Item = PromotionId> {
        const MOST: usize = 64;
        let first = PromotionId(Uuid::nil());
        hashes(name, None).flat_map(move |hash| {
            let running =
                (hash, Reverse(i64::MAX), first)..(hash, Reverse(at.as_microsecond()), first);
            self.0.range(running).take(MOST).map(|entry| entry.2)
        })
    }
}
