//! The calculator's ledger: what was read from the database, over what the cache remembers.
//!
//! It notes what it had to assume. Its user then decides whether that will do, or reads it and
//! prices again.

use foldhash::{HashMap, HashSet};
use haggle_domain::money::Amount;
use haggle_domain::pricing::{Catalog, Ledger, SingleUseCode};
use haggle_domain::promotion::Usage;
use haggle_domain::redemption::{RedemptionStatus, Use};
use haggle_domain::{Code, CustomerId, MerchantId, OrderId, PromotionId};
use haggle_store::{Counter, PoolCode, Recorded, Session};
use parking_lot::Mutex;

use crate::Result;
use crate::cache::Snapshot;

/// What to read.
#[derive(Clone, Default)]
pub(crate) struct UsageQuery {
    pub order: Option<OrderId>,
    pub codes: Vec<Code>,
    pub customer: Option<CustomerId>,
    pub counters: Vec<PromotionId>,
    /// Also look for the codes among those of promotions that have left memory.
    pub forgotten_codes: bool,
}

/// What the database held at one moment.
#[derive(Default)]
pub(crate) struct StoredUsage {
    pub order: Option<Recorded>,
    codes: Vec<PoolCode>,
    /// The promotions that have the codes.
    pub code_owners: Vec<PromotionId>,
    customer: Option<(CustomerId, HashMap<PromotionId, u64>)>,
    pub readings: Vec<Counter>,
    counters: HashMap<PromotionId, Usage>,
    /// What the order's own hold counts for.
    held: HashMap<PromotionId, Use>,
}

impl UsageQuery {
    pub(crate) fn is_empty(&self) -> bool {
        self.order.is_none()
            && self.codes.is_empty()
            && self.customer.is_none()
            && self.counters.is_empty()
    }

    /// Call it in a snapshot, so that the hold and the counters that include it agree.
    pub(crate) fn read(
        mut self,
        session: &mut Session<'_>,
        merchant: &MerchantId,
    ) -> Result<StoredUsage> {
        let mut stored = StoredUsage::default();
        if let Some(order) = &self.order {
            stored.order = session.redemption(merchant, order)?;
        }
        if let Some(hold) =
            stored.order.as_ref().filter(|o| o.redemption.status == RedemptionStatus::Held)
        {
            stored.held =
                hold.redemption.uses().into_iter().map(|used| (used.promotion_id, used)).collect();
            self.counters.extend(stored.held.keys());
        }
        stored.codes = session.find_pool_codes(merchant, &self.codes)?;
        for code in self.codes.iter().filter(|_| self.forgotten_codes) {
            let owner = match stored.codes.iter().find(|found| found.code == *code) {
                Some(found) => Some(found.promotion_id),
                None => session.code_owner(merchant, code)?,
            };
            stored.code_owners.extend(owner);
        }
        if let Some(customer) = self.customer {
            let uses = session.customer_uses(merchant, &customer)?;
            stored.customer = Some((customer, uses.into_iter().collect()));
        }
        stored.counters = self.counters.iter().map(|id| (*id, Usage::default())).collect();
        stored.readings = session.counters(merchant, &self.counters)?;
        stored
            .counters
            .extend(stored.readings.iter().map(|counter| (counter.promotion_id, counter.usage)));
        Ok(stored)
    }
}

impl StoredUsage {
    /// Whether any of it is a thing that a hold can take.
    pub(crate) fn has_a_limit(&self) -> bool {
        !self.counters.is_empty() || self.customer.is_some() || !self.codes.is_empty()
    }
}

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
        if let (Some(held), Some(order)) = (self.stored.held.get(&promotion), &self.stored.order) {
            let currency =
                self.snapshot.catalog.get(promotion).and_then(|listing| listing.currency());
            let counted = currency == Some(order.redemption.quote.currency);
            usage.count = usage.count.saturating_sub(1);
            usage.spent =
                usage.spent.saturating_sub(if counted { held.amount } else { Amount::ZERO });
        }
        usage
    }

    fn customer_uses(&self, promotion: PromotionId) -> u64 {
        let Some((customer, uses)) = &self.stored.customer else {
            self.assumed.lock().customer_uses.insert(promotion);
            return 0;
        };
        let holder =
            self.stored.order.as_ref().and_then(|order| order.redemption.customer_id.as_ref());
        let is_held = holder == Some(customer) && self.stored.held.contains_key(&promotion);
        uses.get(&promotion).map_or(0, |uses| uses.saturating_sub(is_held.into()))
    }

    fn single_use_code(&self, code: &Code) -> Option<SingleUseCode> {
        let found = self.stored.codes.iter().find(|found| found.code == *code)?;
        let held = self.stored.held.get(&found.promotion_id).and_then(|held| held.code.as_deref());
        let used = found.order_id.is_some() && held != Some(code.as_str());
        Some(SingleUseCode { promotion_id: found.promotion_id, used })
    }
}
