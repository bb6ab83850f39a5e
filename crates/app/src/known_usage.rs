//! The calculator's ledger: what was read from the database, over what the cache remembers.
//!
//! It notes what it had to assume. Its user then decides whether that will do, or reads it and
//! prices again.

use foldhash::HashSet;
use haggle_domain::money::Amount;
use haggle_domain::pricing::{Catalog, Ledger, SingleUseCode};
use haggle_domain::promotion::Usage;
use haggle_domain::{Code, PromotionId};
use parking_lot::Mutex;

use crate::cache::Snapshot;
use crate::stored_usage::StoredUsage;

/// The entered codes that only the database can know.
pub(crate) fn unknown_codes(entered: &[Code], catalog: &Catalog) -> Vec<Code> {
    entered
        .iter()
        .filter(|code| code.is_well_formed() && !catalog.holds_code(code))
        .cloned()
        .collect()
}

/// The promotions whose usage was taken from the cache, or taken to be zero.
#[derive(Default)]
pub(crate) struct Assumed {
    pub counters: HashSet<PromotionId>,
    pub customer_uses: HashSet<PromotionId>,
}

impl Assumed {
    pub(crate) fn is_empty(&self) -> bool {
        self.counters.is_empty() && self.customer_uses.is_empty()
    }
}

pub(crate) struct KnownUsage<'a> {
    snapshot: &'a Snapshot,
    stored: &'a StoredUsage,
    assumed: Mutex<Assumed>,
}

impl<'a> KnownUsage<'a> {
    pub(crate) fn new(snapshot: &'a Snapshot, stored: &'a StoredUsage) -> Self {
        Self { snapshot, stored, assumed: Mutex::default() }
    }

    pub(crate) fn into_assumed(self) -> Assumed {
        self.assumed.into_inner()
    }
}

impl Ledger for KnownUsage<'_> {
    fn usage(&self, promotion: PromotionId) -> Usage {
        let Some(mut usage) = self.stored.counters.get(&promotion).copied() else {
            self.assumed.lock().counters.insert(promotion);
            return self.snapshot.counters.usage(promotion);
        };
        if let (Some(own), Some(order)) = (self.stored.own_uses.get(&promotion), &self.stored.order)
        {
            let currency =
                self.snapshot.catalog.get(promotion).and_then(|listing| listing.currency());
            let counted = currency == Some(order.redemption.quote.currency);
            usage.count = usage.count.saturating_sub(1);
            usage.spent =
                usage.spent.saturating_sub(if counted { own.amount } else { Amount::ZERO });
        }
        usage
    }

    fn customer_uses(&self, promotion: PromotionId) -> u64 {
        let Some(uses) = &self.stored.customer_uses else {
            self.assumed.lock().customer_uses.insert(promotion);
            return 0;
        };
        uses.get(&promotion).copied().unwrap_or_default()
    }

    fn single_use_code(&self, code: &Code) -> Option<SingleUseCode> {
        let found = self.stored.codes.iter().find(|found| found.code == *code)?;
        let own = self.stored.own_uses.get(&found.promotion_id).and_then(|own| own.code.as_deref());
        let used = found.order_id.is_some() && own != Some(code.as_str());
        Some(SingleUseCode { promotion_id: found.promotion_id, used })
    }
}
