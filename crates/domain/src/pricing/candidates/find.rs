//! The promotions that take part in a quote, in order of application.

use std::ops::Range;

use super::entered::{Entered, Entry};
use crate::pricing::catalog::index::{EVERY_LINE, Hits, LineKeys};
use crate::pricing::catalog::listing::Listing;
use crate::pricing::catalog::rank::Rank;
use crate::pricing::{Catalog, Explain, Ledger, Request};
use crate::promotion::Target;
use crate::rule::Facts;

/// So few gain nothing from being fetched together.
const FEW: usize = 8;

pub(crate) struct Candidate<'a> {
    pub listing: &'a Listing,
    pub entry: Entry<'a>,
    /// Its part of [`Candidates::lines`], if only those lines can be its targets.
    lines: Option<Range<usize>>,
}

impl<'a> Candidate<'a> {
    fn new(listing: &'a Listing, entry: Entry<'a>) -> Self {
        Self { listing, entry, lines: None }
    }

    pub(crate) fn order(&self) -> (&'a Rank, Entry<'a>) {
        (&self.listing.rank, self.entry)
    }

    /// Its own code, as it is reported.
    fn code(&self) -> Option<&'a str> {
        match self.entry {
            Entry::SingleUse(pool) => Some(pool.code.as_str()),
            Entry::Automatic | Entry::OwnCode => self.listing.code.as_deref(),
        }
    }
}

pub(crate) struct Candidates<'a> {
    /// A promotion occurs once for each of its codes that was entered, or else once.
    pub promotions: Vec<Candidate<'a>>,
    lines: Vec<usize>,
    catalog: &'a Catalog,
    entered: &'a Entered<'a>,
}

impl<'a> Candidates<'a> {
    pub(crate) fn find(
        catalog: &'a Catalog,
        request: &Request<'a>,
        facts: &Facts<'_>,
        entered: &'a Entered<'a>,
    ) -> Self {
        let (promotions, lines) = match request.explain {
            Explain::Nothing => {
                let cart_keys = catalog.index.cart_keys(facts, false);
                let mut line_keys = LineKeys::new();
                catalog.index.find_line_keys(request.cart, facts, &mut line_keys);
                Self::from_index(
                    catalog.index.lookup(&cart_keys, line_keys, facts, request.at),
                    facts,
                )
            }
            Explain::NearMisses | Explain::Everything => {
                (Self::every_automatic(catalog, facts), Vec::new())
            }
        };
        Self { promotions, lines, catalog, entered }.with_those_entered(facts)
    }

    /// The promotions on items that a line with these hits may take part in, alone or with others.
    pub(crate) fn for_product(
        catalog: &'a Catalog,
        hits: Hits<'a>,
        facts: &Facts<'_>,
        entered: &'a Entered<'a>,
    ) -> Self {
        let (promotions, lines) = Self::from_index(hits, facts);
        let mut candidates = Self { promotions, lines, catalog, entered }.with_those_entered(facts);
        candidates.promotions.retain(|candidate| {
            candidate.listing.deal().is_some_and(|deal| deal.target == Target::Items)
        });
        candidates
    }

    /// Without those that the ledger leaves out, and the members of such campaigns.
    pub(crate) fn known_to(mut self, ledger: &dyn Ledger) -> Self {
        let is_left_out = |listing| ledger.leaves_out(listing);
        self.promotions.retain(|Candidate { listing, .. }| {
            !is_left_out(listing) && !self.catalog.campaign_of(listing).is_some_and(is_left_out)
        });
        self
    }

    fn with_those_entered(mut self, facts: &Facts<'_>) -> Self {
        for (listing, entry) in self.entered.owners() {
            let (promotions, candidate) = (&mut self.promotions, Candidate::new(listing, entry));
            let at = promotions.partition_point(|other| other.order() < candidate.order());
            promotions.insert(at, candidate);
        }
        self.add_members_of_entered_campaigns(facts);
        self
    }

    fn add_members_of_entered_campaigns(&mut self, facts: &Facts<'_>) {
        let (catalog, before) = (self.catalog, self.promotions.len());
        for (campaign, _) in self.entered.owners().filter(|(listing, _)| listing.is_campaign) {
            let members = catalog.members(campaign.id()).take_while(|_| facts.effort.spend(20));
            let automatic = members.filter(|member| member.automatic);
            self.promotions
                .extend(automatic.map(|member| Candidate::new(member, Entry::Automatic)));
        }
        if self.promotions.len() > before {
            self.promotions.sort_by_key(Candidate::order);
            self.promotions.dedup_by_key(|candidate| candidate.order());
        }
    }

    fn every_automatic(catalog: &'a Catalog, facts: &Facts<'_>) -> Vec<Candidate<'a>> {
        let needs_no_code = |listing: &Listing| {
            listing.automatic
                && catalog.campaign_of(listing).is_none_or(|campaign| campaign.automatic)
        };
        let listings = catalog.listings.values().take_while(|_| facts.effort.spend(20));
        let mut promotions: Vec<_> = listings
            .filter(|listing| !listing.is_campaign && needs_no_code(listing))
            .map(|listing| Candidate::new(listing, Entry::Automatic))
            .collect();
        promotions.sort_by_cached_key(|candidate| candidate.listing.rank);
        promotions
    }

    fn from_index(mut hits: Hits<'a>, facts: &Facts<'_>) -> (Vec<Candidate<'a>>, Vec<usize>) {
        if hits.promotions.len() > FEW {
            hits.promotions.iter().for_each(|(listing, _)| listing.fetch());
            hits.promotions.iter().for_each(|(listing, _)| listing.fetch_rules());
        }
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
        (promotions, hits.lines)
    }

    /// A member's campaign, unless that is missing or its code was not entered.
    pub(crate) fn campaign_of(&self, member: &Listing) -> Option<Candidate<'a>> {
        let campaign = self.catalog.campaign_of(member)?;
        let codes = self.entered.owners().filter(|(owner, _)| std::ptr::eq(*owner, campaign));
        let entry = codes.map(|(_, entry)| entry).min();
        Some(Candidate::new(campaign, entry.or(campaign.automatic.then_some(Entry::Automatic))?))
    }

    pub(crate) fn has_members(&self, campaign: &Listing) -> bool {
        self.catalog.members(campaign.id()).any(|member| member.automatic)
    }

    /// The code to report it under: its own, or else its campaign's.
    #[inline]
    pub(crate) fn code(&self, candidate: &Candidate<'a>) -> Option<&'a str> {
        candidate.code().or_else(|| {
            candidate
                .listing
                .campaign_id()
                .and_then(|_| self.campaign_of(candidate.listing)?.code())
        })
    }

    /// The only lines that can be its targets, if the index could tell.
    pub(crate) fn likely_lines(&self, candidate: &Candidate<'_>) -> Option<&[usize]> {
        candidate.lines.clone().map(|part| &self.lines[part])
    }
}
