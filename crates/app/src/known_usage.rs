//! The calculator's ledger: what was read from the database, over what the cache remembers.
//!
//! It notes what it had to assume. Its user then decides whether that will do, or reads it and
//! prices again.

use foldhash::HashSet;
use haggle_domain::cart::Cart;
use haggle_domain::money::Amount;
use haggle_domain::pricing::{Catalog, CodeBar, Ledger, SingleUseCode};
use haggle_domain::promotion::Usage;
use haggle_domain::redemption::RedemptionStatus;
use haggle_domain::{Code, PromotionId};
use haggle_store::StoredCode;
use parking_lot::Mutex;

use crate::cache::Snapshot;
use crate::stored_usage::StoredUsage;

/// The entered codes that only the database can know.
pub(crate) fn unknown_codes(entered: &[Code], catalog: &Catalog) -> Vec<Code> {
    entered
        .iter()
        .filter(|code| could_be_meant(code) && !catalog.holds_code(code))
        .cloned()
        .collect()
}

/// A tab or a line break spoils a code, but not its loose form.
fn could_be_meant(entered: &Code) -> bool {
    entered.is_well_formed() || entered.loose().is_some_and(|loose| loose.is_well_formed())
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
    cart: Option<&'a Cart>,
    assumed: Mutex<Assumed>,
}

impl<'a> KnownUsage<'a> {
    pub(crate) fn new(snapshot: &'a Snapshot, stored: &'a StoredUsage) -> Self {
        Self { snapshot, stored, cart: None, assumed: Mutex::default() }
    }

    /// Without a cart, a code that is tied to a customer is someone else's.
    pub(crate) fn for_cart(self, cart: &'a Cart) -> Self {
        Self { cart: Some(cart), ..self }
    }

    fn pool_code(&self, code: &Code) -> Option<&StoredCode> {
        self.stored.codes.iter().find(|found| found.code == *code && found.is_single_use())
    }

    /// Whether the order whose place this cart is to take has it.
    fn is_orders_own(&self, found: &StoredCode) -> bool {
        let own = self.stored.own_uses.get(&found.promotion_id).and_then(|own| own.code.as_deref());
        own == Some(found.code.as_str())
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
        let found = self.pool_code(code)?;
        let used = found.order_id.is_some() && !self.is_orders_own(found);
        Some(SingleUseCode { promotion_id: found.promotion_id, used })
    }

    fn bar(&self, code: &Code) -> Option<CodeBar> {
        let (found, at) = (self.pool_code(code)?, self.stored.at);
        let shopper = self.cart.into_iter().flat_map(Cart::customer_ids);
        // A hold that has run out has no claim to it, though it has not been swept yet.
        let status = self.stored.order.as_ref().map(|order| order.redemption.status_at(at));
        if self.is_orders_own(found) && status != Some(RedemptionStatus::Expired) {
            found.terms.bar_to_keeping(shopper)
        } else {
            found.terms.bar(shopper, at)
        }
    }

    fn loose_matches(&self, loose: &Code) -> Vec<Code> {
        let codes = self.stored.codes.iter().map(|found| &found.code);
        codes.filter(|code| code.loose().as_ref() == Some(loose)).cloned().collect()
    }
}
