//! Promotions that were probably meant to work together, and do not.

use jiff::Timestamp;

use super::listing::Listing;
use super::promotions::Catalog;
use crate::promotion::{Deal, Promotion, Stage, Warning};
use crate::text::fold;

/// Of a campaign's members, which are compared in pairs.
const MAX_COMPARED: usize = 200;

impl Catalog {
    /// How it would go with the live promotions, if it were live. This looks through all of them.
    pub fn clashes(&self, promotion: &Promotion, now: Timestamp) -> Vec<Warning> {
        let live = Promotion { stage: Stage::Published, archived: false, ..promotion.clone() };
        let Ok(listing) = Listing::new(&live) else { return Vec::new() };
        let is_other = |other: &&Listing| {
            other.id() != promotion.id
                && other.terms.as_ref().is_some_and(|it| it.ends_at.is_none_or(|end| now < end))
        };
        let campaign = listing.campaign_id().unwrap_or(promotion.id);
        let members: Vec<_> = self.members(campaign).filter(is_other).take(MAX_COMPARED).collect();
        let firsts = if listing.is_campaign { members.clone() } else { vec![&listing] };
        let mut pairs = firsts.iter().flat_map(|a| members.iter().map(move |b| (*a, *b)));
        let apart = pairs.find(|(a, b)| a.id() != b.id() && exclude_each_other(a, b));
        let name = |member: &Listing| member.name().preferred().to_owned();
        let apart = apart.map(|(a, b)| Warning::MembersDoNotCombine(name(a), name(b)));

        let others = self.listings.values().map(AsRef::as_ref).filter(is_other);
        let misspelt = listing.deal().and_then(|deal| in_other_case(deal, others));
        apart.into_iter().chain(misspelt).collect()
    }
}

/// A name that both have says that it is meant.
fn exclude_each_other(a: &Listing, b: &Listing) -> bool {
    a.deal().zip(b.deal()).is_some_and(|(a, b)| {
        !a.combines_with(b) && names(a).all(|name| names(b).all(|other| other != name))
    })
}

/// Each after its field.
fn names(deal: &Deal) -> impl Iterator<Item = (&'static str, &str)> {
    let per_order = deal.combining.one_per_order().iter().map(|name| ("one_per_order", &**name));
    deal.combining.one_per_unit().map(|name| ("one_per_unit", name)).into_iter().chain(per_order)
}

fn in_other_case<'a>(deal: &Deal, others: impl Iterator<Item = &'a Listing>) -> Option<Warning> {
    let ours: Vec<_> = names(deal).map(|(field, name)| (field, name, fold(name))).collect();
    let others = others.take_while(|_| !ours.is_empty()).filter_map(Listing::deal);
    others.flat_map(names).find_map(|(field, theirs)| {
        let (_, ours, _) = ours.iter().find(|(our_field, name, folded)| {
            *our_field == field && *name != theirs && *folded == fold(theirs)
        })?;
        Some(Warning::NameInOtherCase { field, ours: (*ours).into(), theirs: theirs.into() })
    })
}
