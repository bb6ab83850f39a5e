//! The nearest shortfalls, as hints.

use compact_str::CompactString;

use super::english;
use crate::cart::{Cart, Goods};
use crate::pricing::discount::attempt::Note;
use crate::pricing::discount::shortfall::Shortfall;
use crate::pricing::{Hint, Listing};
use crate::rule::{BuiltIn, Fact};

const MAX_HINTS: usize = 20;
/// Of each kind, in one hint.
const MAX_IDS: usize = 100;

pub(crate) fn nearest(notes: &[Note<'_>], cart: &Cart) -> Vec<Hint> {
    let short =
        notes.iter().filter_map(|note| Some((note.candidate.listing, note.shortfall.as_deref()?)));
    let mut short: Vec<_> = short.collect();
    short.sort_by_key(|(_, shortfall)| shortfall.distance());
    short
        .into_iter()
        .take(MAX_HINTS)
        .map(|(listing, shortfall)| hint(shortfall, listing, cart))
        .collect()
}

fn hint(shortfall: &Shortfall<'_>, listing: &Listing, cart: &Cart) -> Hint {
    let product = shortfall.line.and_then(|line| match &cart.lines[cart.line_order[line]].goods {
        Goods::Item { product_id, .. } if !product_id.is_empty() => Some(product_id.clone()),
        _ => None,
    });
    Hint {
        promotion_id: listing.id(),
        name: listing.name.clone(),
        kind: shortfall.kind,
        message: english::hint(shortfall, listing, cart.currency),
        missing_amount: (!shortfall.amount.is_zero()).then_some(shortfall.amount),
        missing_quantity: (!shortfall.quantity.is_zero()).then_some(shortfall.quantity),
        value: shortfall.tier.map(|tier| tier.value),
        product_ids: product.map_or_else(|| ids(shortfall, BuiltIn::ItemProduct), |id| vec![id]),
        variant_ids: ids(shortfall, BuiltIn::ItemVariant),
        group_ids: ids(shortfall, BuiltIn::ItemGroups),
    }
}

fn ids(shortfall: &Shortfall<'_>, of: BuiltIn) -> Vec<CompactString> {
    let mut ids = Vec::new();
    for rule in shortfall.rules.iter().copied().flatten() {
        rule.each_wanted(&mut |test| {
            if matches!(test.fact, Fact::BuiltIn(fact) if fact == of) {
                ids.extend(test.required_as_written().take(MAX_IDS));
            }
        });
    }
    ids.sort_unstable();
    ids.dedup();
    ids.truncate(MAX_IDS);
    ids
}
