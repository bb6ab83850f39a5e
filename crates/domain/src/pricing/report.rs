//! From how each candidate fared to what the caller is told: reasons, and hints.

use foldhash::HashSet;

use super::choice::Choice;
use super::contest::{Contest, Note};
use super::rejection::Miss;
use super::{Applied, Catalog, Hint, Listing};
use crate::text::{Excerpt, list};

const MAX_HINTS: usize = 20;

/// Takes the promotion, unless it is an unknown code, its code and why it gave nothing.
pub(super) trait OnRejected: FnMut(Option<&Listing>, Option<&str>, Miss<'_>) {}

impl<F: FnMut(Option<&Listing>, Option<&str>, Miss<'_>)> OnRejected for F {}

impl<'a> Contest<'a> {
    /// Reports the rejections in order of application. `notes` are of those that were not admitted.
    pub(super) fn report(
        &self,
        catalog: &Catalog,
        choice: Choice<'a>,
        mut notes: Vec<Note<'a>>,
        on_rejected: &mut impl OnRejected,
    ) -> (Vec<Applied>, Vec<Hint>) {
        let Choice { winner, mut others } = choice;
        if notes.is_empty() && others.is_empty() && winner.notes.is_empty() {
            return (winner.applied, Vec::new());
        }
        let has_lost = |note: &&mut Note<'a>| matches!(note.outcome, Ok(()) | Err(Miss::Outbid(_)));
        for lost in others.iter_mut().filter(has_lost) {
            (lost.outcome, lost.lack) = (Err(Miss::NotCombinable { winner: "" }), None);
        }
        notes.extend(winner.notes.into_iter().chain(others));
        notes.sort_by_key(|note| note.candidate.order());

        let applied = winner.applied;
        let campaigns: HashSet<_> = applied.iter().filter_map(|own| own.campaign_id).collect();
        for Note { candidate, outcome, .. } in &notes {
            let (Err(miss), listing) = (*outcome, candidate.listing) else { continue };
            let code_gave_nothing = || {
                listing.campaign_id().is_some_and(|id| !campaigns.contains(&id))
                    && self.answers_for_a_code(candidate)
            };
            if self.reports(candidate, miss.reason()) || code_gave_nothing() {
                let has_lost = matches!(miss, Miss::NotCombinable { winner: "" });
                let winner = if has_lost {
                    self.who_beat(listing, &applied, catalog)
                } else {
                    String::new()
                };
                let miss = if has_lost { Miss::NotCombinable { winner: &winner } } else { miss };
                on_rejected(Some(listing), self.candidates.code(candidate), miss);
            }
        }
        (applied, self.nearest_hints(&notes))
    }

    /// Those of the winners that it does not go with: `"Lunch", "Happy hour" and 4 more`.
    fn who_beat(&self, loser: &Listing, applied: &[Applied], catalog: &Catalog) -> String {
        const SHOWN: usize = 3;
        let mut winners: Vec<_> = Vec::new();
        if let Some(own) = loser.deal().filter(|deal| !deal.combining.stands_alone()) {
            let is_in_the_way = |other: &&Applied| {
                let deal = catalog.get(other.promotion_id).and_then(Listing::deal);
                self.effort().spend(2) && deal.is_some_and(|deal| !deal.combines_with(own))
            };
            winners.extend(applied.iter().filter(is_in_the_way));
        }
        let count = if winners.is_empty() { applied.len() } else { winners.len() };
        winners.extend(applied.iter().take(if winners.is_empty() { SHOWN } else { 0 }));
        let names = winners.iter().take(SHOWN).map(|own| Excerpt(own.name.preferred()).to_string());
        list(names.chain((count > SHOWN).then(|| format!("{} more", count - SHOWN))), "and")
    }

    fn nearest_hints(&self, notes: &[Note<'a>]) -> Vec<Hint> {
        let mut lacks: Vec<_> = notes
            .iter()
            .filter_map(|note| Some((note.candidate.listing, note.lack.as_deref()?)))
            .collect();
        lacks.sort_by_key(|(_, lack)| lack.distance());
        let nearest = lacks.into_iter().take(MAX_HINTS);
        nearest.map(|(listing, lack)| lack.hint(listing, self.request.cart)).collect()
    }
}
