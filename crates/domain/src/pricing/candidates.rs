//! The promotions that take part in a quote, in order of application.

use std::ops::Range;

use super::entered::{Entered, Entry};
use super::index::EVERY_LINE;
use super::listing::Listing;
use super::{Catalog, Explain, Request};
use crate::rule::Facts;

pub(super) struct Candidate<'a> {
    pub listing: &'a Listing,
    pub entry: Entry<'a>,
    /// Its part of [`Candidates::lines`], if only those lines can be its targets.
    lines: Option<Range<usize>>,
}

impl Candidate<'_> {
    /// The code to report it under.
    pub(super) fn code(&self) -> Option<&str> {
        match self.entry {
            Entry::SingleUse(pool) => Some(pool.code.as_str()),
            Entry::Automatic | Entry::OwnCode => self.listing.code.as_deref(),
        }
    }
}

pub(super) struct Candidates<'a> {
    /// A promotion occurs once for each of its codes that was entered, or else once.
    pub promotions: Vec<Candidate<'a>>,
    lines: Vec<usize>,
}

impl<'a> Candidates<'a> {
    pub(super) fn find(
        catalog: &'a Catalog,
        request: &Request<'a>,
        facts: &Facts<'_>,
        entered: &'a Entered<'a>,
    ) -> Self {
        let mut candidates = match request.explain {
            Explain::Nothing => Self::from_index(catalog, request, facts),
            Explain::NearMisses | Explain::Everything => Self::every_automatic(catalog, facts),
        };
        for (listing, entry) in entered.owners() {
            let (promotions, order) = (&mut candidates.promotions, (&listing.rank, entry));
            let at = promotions.partition_point(|c| (&c.listing.rank, c.entry) < order);
            promotions.insert(at, Candidate { listing, entry, lines: None });
        }
        candidates
    }

    fn every_automatic(catalog: &'a Catalog, facts: &Facts<'_>) -> Self {
        let listings = catalog.listings.values().take_while(|_| facts.effort.spend(20));
        let mut promotions: Vec<_> = listings
            .filter(|listing| listing.automatic)
            .map(|listing| Candidate { listing, entry: Entry::Automatic, lines: None })
            .collect();
        promotions.sort_by_cached_key(|candidate| candidate.listing.rank);
        Self { promotions, lines: Vec::new() }
    }

    fn from_index(catalog: &'a Catalog, request: &Request<'_>, facts: &Facts<'_>) -> Self {
        let mut hits = catalog.index.lookup(request.cart, facts, request.at);
        hits.promotions.sort_unstable_by_key(|hit| &hit.0.rank);
        let mut promotions = Vec::with_capacity(hits.promotions.len());
        let mut union = Vec::new();
        for same in hits.promotions.chunk_by(|a, b| std::ptr::eq(a.0, b.0)) {
            let (listing, mut lines) = same[0].clone();
            if same.len() > 1 {
                union.clear();
                for (_, part) in
                    same.iter().take_while(|(_, part)| facts.effort.spend(4 * part.len()))
                {
                    union.extend_from_slice(&hits.lines[part.clone()]);
                }
                union.sort_unstable();
                union.dedup();
                lines = hits.lines.len()..hits.lines.len() + union.len();
                hits.lines.extend_from_slice(&union);
            }
            let is_every_line = hits.lines[lines.clone()].last() == Some(&EVERY_LINE);
            let lines = (!is_every_line).then_some(lines);
            promotions.push(Candidate { listing, entry: Entry::Automatic, lines });
        }
        Self { promotions, lines: hits.lines }
    }

    /// The only lines that can be its targets, if the index could tell.
    pub(super) fn likely_lines(&self, candidate: &Candidate<'_>) -> Option<&[usize]> {
        candidate.lines.clone().map(|part| &self.lines[part])
    }
}
