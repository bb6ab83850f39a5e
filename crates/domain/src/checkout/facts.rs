//! What a checkout may have to look up. A kind of fact is a field of each of the two structs.

use std::collections::{BTreeMap, BTreeSet};

use jiff::Timestamp;

use crate::promotion::{Promotion, Usage};
use crate::redemption::{Amendment, History, Redemption};
use crate::{AmendmentId, Code, CodeTerms, CustomerId, OrderId, PromotionId};

/// What to look up. With an `order`, all of it must be read at one moment, since the counts
/// include that order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct NeededFacts {
    pub order: Option<OrderId>,
    /// When this order was last released.
    pub release: Option<OrderId>,
    pub amendment: Option<(OrderId, AmendmentId)>,
    /// Each as it is spelt, or else those with its [loose form](Code::loose).
    pub codes: BTreeSet<Code>,
    /// How often each has ever used each promotion.
    pub customers: BTreeSet<CustomerId>,
    pub periods: BTreeSet<UsesInPeriod>,
    pub counters: BTreeSet<PromotionId>,
    /// Each with its counter.
    pub promotions: BTreeSet<PromotionId>,
    /// The same for the automatic ones that ran at the first instant and had ended by the second.
    pub ended_promotions: Option<(Timestamp, Timestamp)>,
    /// The ids of the promotions that were created after this.
    pub created_after: Option<Timestamp>,
}

/// What was found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct KnownFacts {
    /// Whatever was asked for, and is not below, does not exist.
    pub asked: NeededFacts,
    pub order: Option<Redemption>,
    /// The other ids of that order's customer.
    pub order_aliases: Vec<CustomerId>,
    pub order_history: History,
    pub released_at: Option<Timestamp>,
    pub amendment: Option<Amendment>,
    pub codes: Vec<KnownCode>,
    pub customer_uses: BTreeMap<CustomerId, BTreeMap<PromotionId, u64>>,
    pub period_uses: BTreeMap<UsesInPeriod, u64>,
    /// One for each that was asked for, and for each of `promotions`.
    pub counters: BTreeMap<PromotionId, Usage>,
    pub promotions: Vec<Promotion>,
    pub created_after: Vec<PromotionId>,
}

/// The question of how many of a customer's orders in one period used a promotion.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct UsesInPeriod {
    pub customer: CustomerId,
    pub promotion: PromotionId,
    pub from: Timestamp,
    pub until: Timestamp,
    pub except: Option<OrderId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct KnownCode {
    pub code: Code,
    pub promotion_id: PromotionId,
    /// Those of a single-use code. A promotion's own code has none.
    pub terms: Option<CodeTerms>,
    /// The held or committed order that has it.
    pub order_id: Option<OrderId>,
}

impl KnownCode {
    pub fn new(code: Code, promotion_id: PromotionId) -> Self {
        Self { code, promotion_id, terms: None, order_id: None }
    }
}

impl NeededFacts {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    #[must_use]
    pub(super) fn and(mut self, more: Self) -> Self {
        self.order = more.order.or(self.order);
        self.release = more.release.or(self.release);
        self.amendment = more.amendment.or(self.amendment);
        self.codes.extend(more.codes);
        self.customers.extend(more.customers);
        self.periods.extend(more.periods);
        self.counters.extend(more.counters);
        self.promotions.extend(more.promotions);
        self.ended_promotions = more.ended_promotions.or(self.ended_promotions);
        self.created_after = more.created_after.or(self.created_after);
        self
    }
}

impl KnownFacts {
    pub(super) fn uses_ever(&self, customer: &CustomerId, promotion: PromotionId) -> u64 {
        self.customer_uses.get(customer).and_then(|uses| uses.get(&promotion)).map_or(0, |n| *n)
    }
}
