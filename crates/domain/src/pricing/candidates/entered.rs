//! Whose the entered codes are.

use crate::Code;
use crate::pricing::{Catalog, CodeBar, Ledger, Listing};

/// How a promotion came to take part. Of several codes for one promotion, the first in this order
/// counts, so that no single-use code is spent while another code would do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Entry<'a> {
    Automatic,
    OwnCode,
    SingleUse(&'a PoolCode),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PoolCode {
    pub used: bool,
    pub bar: Option<CodeBar>,
    pub code: Code,
}

/// A promotion with its single-use code, or with None for its own.
type Owner<'a> = (&'a Listing, Option<PoolCode>);

#[derive(Default)]
pub(crate) struct Entered<'a> {
    owners: Vec<Owner<'a>>,
    pub unknown: Vec<&'a Code>,
}

impl<'a> Entered<'a> {
    pub(crate) fn look_up(codes: &'a [Code], catalog: &'a Catalog, ledger: &dyn Ledger) -> Self {
        let mut entered = Self::default();
        for code in codes {
            let owner = owner(code, catalog, ledger)
                .or_else(|| owner(&sole_loose_match(code, catalog, ledger)?, catalog, ledger));
            // Two spellings of one code count once.
            let is_known = |(listing, pool): &Owner<'_>| {
                entered.owners.iter().any(|known| known.0.id() == listing.id() && known.1 == *pool)
            };
            match owner {
                Some(owner) if is_known(&owner) => {}
                Some(owner) => entered.owners.push(owner),
                None => entered.unknown.push(code),
            }
        }
        entered
    }

    pub(crate) fn owners(&self) -> impl Iterator<Item = (&'a Listing, Entry<'_>)> {
        let entry = |pool| Option::map_or(pool, Entry::OwnCode, Entry::SingleUse);
        self.owners.iter().map(move |(listing, pool)| (*listing, entry(pool.as_ref())))
    }
}

fn owner<'a>(code: &Code, catalog: &'a Catalog, ledger: &dyn Ledger) -> Option<Owner<'a>> {
    let (id, pool) = match catalog.codes.get(code) {
        Some(id) => (*id, None),
        None => {
            let single = ledger.single_use_code(code)?;
            let bar = if single.used { None } else { ledger.bar(code) };
            (single.promotion_id, Some(PoolCode { used: single.used, bar, code: code.clone() }))
        }
    };
    Some((catalog.get(id).filter(|it| !it.automatic && !ledger.leaves_out(it))?, pool))
}

fn sole_loose_match(code: &Code, catalog: &Catalog, ledger: &dyn Ledger) -> Option<Code> {
    let loose = code.loose().filter(Code::is_well_formed)?;
    let mut matches = ledger.loose_matches(&loose);
    matches.extend(catalog.loose_matches(&loose).take(2).cloned());
    matches.pop().filter(|last| matches.iter().all(|other| other == last))
}
