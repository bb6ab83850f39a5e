//! Reading from the database what memory cannot know about a cart: its order, its single-use codes
//! and its customer's uses.

use std::sync::Arc;

use foldhash::HashMap;
use haggle_domain::pricing::{Applied, Catalog, Listing};
use haggle_domain::promotion::{Promotion, Trigger, Usage};
use haggle_domain::redemption::{RedemptionStatus, Use};
use haggle_domain::{Code, CustomerId, MerchantId, OrderId, PromotionId};
use haggle_store::{Counter, Recorded, Session, StoredCode};
use jiff::Timestamp;

use crate::cache::Snapshot;
use crate::{App, Result};

/// What to read.
#[derive(Clone, Default)]
pub(crate) struct UsageQuery {
    pub order: Option<OrderId>,
    /// The order is committed, and is priced again as of when it was redeemed.
    pub amending: bool,
    pub codes: Vec<Code>,
    /// The customer's id and its aliases.
    pub customer: Vec<CustomerId>,
    pub counters: Vec<PromotionId>,
}

/// What the database held at one moment.
pub(crate) struct StoredUsage {
    /// The instant to price at.
    pub at: Timestamp,
    pub order: Option<Recorded>,
    /// What that order counts for, if this cart is to take its place.
    pub own_uses: HashMap<PromotionId, Use>,
    /// The entered codes and those like them, whether single-use or a promotion's own.
    pub codes: Vec<StoredCode>,
    /// Of whichever of the customer's ids has most, without the order's own.
    pub customer_uses: Option<HashMap<PromotionId, u64>>,
    pub counters: HashMap<PromotionId, Usage>,
    pub readings: Vec<Counter>,
    /// What an order that is being amended got, as if nothing had stopped it since.
    still_running: Vec<Listing>,
    /// The promotions that did not exist, or did not have their code, when that order was redeemed.
    too_young: Vec<PromotionId>,
}

impl UsageQuery {
    pub(crate) fn is_empty(&self) -> bool {
        self.order.is_none()
            && self.codes.is_empty()
            && self.customer.is_empty()
            && self.counters.is_empty()
    }

    /// With an order, call it in a transaction, so that it agrees with the counters that include it.
    pub(crate) fn read(
        mut self,
        session: &mut Session<'_>,
        merchant: &MerchantId,
        snapshot: &Snapshot,
        at: Timestamp,
    ) -> Result<StoredUsage> {
        let mut stored = StoredUsage::nothing(at);
        if let Some(order) = &self.order {
            stored.read_order(session, merchant, order, self.amending)?;
            self.counters.extend(stored.own_uses.keys());
        }
        for code in &self.codes {
            stored.codes.extend(session.codes_like(merchant, code)?);
        }
        if self.amending {
            stored.read_what_it_got(session, merchant, &self.codes)?;
        }
        for customer in &self.customer {
            stored.read_customer(session, merchant, customer, &snapshot.catalog)?;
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
    pub(crate) fn nothing(at: Timestamp) -> Self {
        let (own_uses, codes, counters, readings, still_running, too_young) = Default::default();
        Self {
            at,
            order: None,
            own_uses,
            codes,
            customer_uses: None,
            counters,
            readings,
            still_running,
            too_young,
        }
    }

    /// Whether any of it is a thing that a hold can take.
    pub(crate) fn has_a_limit(&self) -> bool {
        !self.counters.is_empty()
            || self.customer_uses.is_some()
            || self.codes.iter().any(StoredCode::is_single_use)
    }

    fn read_order(
        &mut self,
        session: &mut Session<'_>,
        merchant: &MerchantId,
        id: &OrderId,
        amending: bool,
    ) -> Result<()> {
        self.order = session.redemption(merchant, id)?;
        let replaceable =
            if amending { RedemptionStatus::Committed } else { RedemptionStatus::Held };
        let Some(Recorded { redemption: order, .. }) = &self.order else { return Ok(()) };
        if order.status != replaceable {
            return Ok(());
        }
        self.own_uses = order.uses().into_iter().map(|used| (used.promotion_id, used)).collect();
        Ok(())
    }

    /// For an amendment. Call it once the order and the entered codes are read.
    fn read_what_it_got(
        &mut self,
        session: &mut Session<'_>,
        merchant: &MerchantId,
        entered: &[Code],
    ) -> Result<()> {
        let order = self.order.as_ref().map(|recorded| &recorded.redemption);
        let Some(order) = order.filter(|order| order.status == RedemptionStatus::Committed) else {
            return Ok(());
        };
        let got: Vec<_> = self.own_uses.keys().copied().collect();
        let mut got = session.readable_promotions(merchant, &got)?.0;
        let displaced = give_back_codes(&mut got, &order.quote.applied, entered, &self.codes);
        let running = got.into_iter().map(Promotion::still_running);
        self.still_running = running.filter_map(|running| Listing::new(&running).ok()).collect();
        self.too_young = session.promotions_created_after(merchant, order.redeemed_at)?;
        self.too_young.extend(displaced);
        self.too_young.retain(|id| !self.own_uses.contains_key(id));
        self.at = order.redeemed_at;
        Ok(())
    }

    fn read_customer(
        &mut self,
        session: &mut Session<'_>,
        merchant: &MerchantId,
        customer: &CustomerId,
        catalog: &Catalog,
    ) -> Result<()> {
        let own_order = self.order.as_ref().filter(|order| {
            order.redemption.customer_id.as_ref() == Some(customer)
                || order.aliases().contains(customer)
        });
        let most = self.customer_uses.get_or_insert_default();
        for (id, ever) in session.customer_uses(merchant, customer)? {
            let own = own_order
                .filter(|_| self.own_uses.contains_key(&id))
                .map(|order| &order.redemption.order_id);
            let ever = ever.saturating_sub(own.is_some().into());
            let listing =
                self.still_running.iter().find(|listing| listing.id() == id).or(catalog.get(id));
            // Under the limit in all, they are under it in any period.
            let period = listing
                .filter(|listing| {
                    listing.per_customer_limit().is_some_and(|limit| ever >= limit.into())
                })
                .and_then(|listing| listing.period_around(self.at));
            let uses = match period {
                Some(period) => {
                    session.customer_uses_within(merchant, customer, id, period, own)?
                }
                None => ever,
            };
            most.entry(id).and_modify(|most| *most = uses.max(*most)).or_insert(uses);
        }
        Ok(())
    }
}

/// A code is changed when it has leaked, or taken over, which must not cost an order its discount. So
/// each promotion gets back the entered code that unlocked it, unless it has another and that code
/// has a new owner. Gives the promotions that took a code over.
fn give_back_codes(
    got: &mut [Promotion],
    applied: &[Applied],
    entered: &[Code],
    stored: &[StoredCode],
) -> Vec<PromotionId> {
    let mut displaced = Vec::new();
    for applied in applied.iter().filter(|own| !own.single_use && !own.campaign_single_use) {
        let loose = applied.code.as_deref().and_then(Code::entered).and_then(|code| code.loose());
        if loose.is_none() || entered.iter().all(|code| code.loose() != loose) {
            continue;
        }
        let needing_a_code = |id| {
            got.iter().position(|own| own.id == id && own.definition.trigger() == Trigger::Code)
        };
        let owner = needing_a_code(applied.promotion_id)
            .or_else(|| needing_a_code(applied.campaign_id?))
            .and_then(|at| got.get_mut(at));
        let new_owner = stored.iter().find(|code| code.code.loose() == loose);
        if let Some(owner) =
            owner.filter(|owner| new_owner.is_none() || owner.definition.code.is_none())
        {
            owner.definition.code = applied.code.as_deref().map(Into::into);
            displaced.extend(new_owner.map(|code| code.promotion_id));
        }
    }
    displaced
}

impl App {
    /// The snapshot with the promotions that only this cart needs.
    pub(crate) async fn completed(
        &self,
        merchant: &MerchantId,
        snapshot: Arc<Snapshot>,
        stored: &StoredUsage,
    ) -> Result<Arc<Snapshot>> {
        let owners: Vec<_> = stored.codes.iter().map(|found| found.promotion_id).collect();
        let snapshot = self.recall(merchant, snapshot, &owners, stored.at).await?;
        if stored.still_running.is_empty() && stored.too_young.is_empty() {
            return Ok(snapshot);
        }
        let catalog = snapshot
            .catalog
            .with(stored.still_running.iter().cloned(), stored.too_young.iter().copied());
        Ok(Arc::new(snapshot.with_catalog(catalog)))
    }
}
