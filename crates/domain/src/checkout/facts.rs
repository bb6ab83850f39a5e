//! What a checkout may have to look up. A kind of fact is a field of each of the two structs.

use std::collections::{BTreeMap, BTreeSet};

use jiff::Timestamp;

use crate::cart::Cart;
use crate::promotion::{Promotion, Usage, VersionKey};
use crate::redemption::{Amendment, History, Redemption, ReturnReceipt};
use crate::{AmendmentId, Code, CodeTerms, CustomerId, OrderId, PromotionId, ReturnId};

/// What to look up. With an `order`, all of it must be read at one moment, since the counts
/// include that order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct NeededFacts {
    pub order: Option<OrderId>,
    /// When this order was last released.
    pub release: Option<OrderId>,
    pub amendment: Option<(OrderId, AmendmentId)>,
    /// That return of the order, and the order's cart.
    pub order_return: Option<ReturnId>,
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
    /// As `promotions`, but a deleted one as it last was.
    pub even_deleted: BTreeSet<PromotionId>,
    /// The revision that the promotions were at.
    pub revision_at: Option<Timestamp>,
    pub versions: Option<VersionsAt>,
    /// Which of these were neither a draft, paused, archived nor deleted at a revision.
    pub were_live: Option<(u64, BTreeSet<PromotionId>)>,
}

/// The question of what stood at a revision, of the promotions that have been written since.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct VersionsAt {
    pub revision: u64,
    /// Those that have one of these keys, or without them all.
    pub keys: Option<BTreeSet<VersionKey>>,
    /// And these in any case.
    pub ids: BTreeSet<PromotionId>,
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
    pub order_return: Option<ReturnReceipt>,
    pub order_cart: Option<Cart>,
    pub codes: Vec<KnownCode>,
    pub customer_uses: BTreeMap<CustomerId, BTreeMap<PromotionId, u64>>,
    pub period_uses: BTreeMap<UsesInPeriod, u64>,
    /// One for each that was asked for, and for each promotion below.
    pub counters: BTreeMap<PromotionId, Usage>,
    pub promotions: Vec<Promotion>,
    /// Also has today's state of each of `versions`.
    pub even_deleted: BTreeMap<PromotionId, Promotion>,
    pub revision_at: u64,
    pub versions: BTreeMap<PromotionId, Promotion>,
    pub were_live: BTreeSet<PromotionId>,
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
        self.order_return = more.order_return.or(self.order_return);
        self.even_deleted.extend(more.even_deleted);
        self.revision_at = more.revision_at.or(self.revision_at);
        self.versions = match (self.versions, more.versions) {
            (Some(known), Some(more)) if known.revision == more.revision => Some(known.and(more)),
            (known, more) => more.or(known),
        };
        self.were_live = match (self.were_live, more.were_live) {
            (Some((at, known)), Some((same, more))) if at == same => Some((at, &known | &more)),
            (known, more) => more.or(known),
        };
        self
    }
}

impl VersionsAt {
    fn and(self, more: Self) -> Self {
        let keys = self.keys.zip(more.keys).map(|(known, more)| &known | &more);
        Self { keys, ids: &self.ids | &more.ids, ..self }
    }
}

impl KnownFacts {
    pub(super) fn uses_ever(&self, customer: &CustomerId, promotion: PromotionId) -> u64 {
        self.customer_uses.get(customer).and_then(|uses| uses.get(&promotion)).map_or(0, |n| *n)
    }
}
