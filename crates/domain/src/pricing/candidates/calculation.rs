//! What every step of one quote's calculation needs.

use super::admission::Admission;
use super::entered::Entry;
use super::find::{Candidate, Candidates};
use super::known_matches::KnownMatches;
use crate::effort::Effort;
use crate::pricing::{Explain, Ledger, Reason, Request};
use crate::rule::Facts;

pub(crate) struct Calculation<'a> {
    pub request: &'a Request<'a>,
    pub candidates: &'a Candidates<'a>,
    pub admission: Admission<'a>,
    pub wants_hints: bool,
    pub matches: KnownMatches,
}

impl<'a> Calculation<'a> {
    pub(crate) fn new(
        request: &'a Request<'a>,
        candidates: &'a Candidates<'a>,
        ledger: &'a dyn Ledger,
        facts: Facts<'a>,
        wants_hints: bool,
    ) -> Self {
        let admission =
            Admission { facts, at: request.at, currency: Some(request.cart.currency), ledger };
        Self { request, candidates, admission, wants_hints, matches: KnownMatches::default() }
    }

    pub(crate) fn effort(&self) -> &'a Effort {
        self.admission.facts.effort
    }

    /// Whether it was asked for by its own code, or the request wants such reasons explained.
    pub(crate) fn reports(&self, candidate: &Candidate<'_>, reason: Reason) -> bool {
        candidate.entry != Entry::Automatic
            || match self.request.explain {
                Explain::Nothing => false,
                Explain::NearMisses => reason.is_near_miss(),
                Explain::Everything => true,
            }
    }

    /// Members also answer for their campaign's code, should none of them apply.
    pub(crate) fn may_report(&self, candidate: &Candidate<'_>, reason: Reason) -> bool {
        self.reports(candidate, reason)
            || (candidate.listing.campaign_id().is_some() && self.answers_for_a_code(candidate))
    }

    pub(crate) fn answers_for_a_code(&self, member: &Candidate<'_>) -> bool {
        self.candidates
            .campaign_of(member.listing)
            .is_some_and(|campaign| campaign.entry != Entry::Automatic)
    }
}
