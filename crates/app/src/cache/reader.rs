//! Reading what is new of one merchant.

use foldhash::HashSet;
use haggle_domain::pricing::Listing;
use haggle_domain::{MerchantId, PromotionId};
use haggle_store::{Horizon, Revised, Session};
use jiff::Timestamp;

use super::retirement::Retirements;
use super::{Moment, Snapshot};
use crate::Result;

/// What is carried from one read to the next.
#[derive(Default)]
pub(super) struct Reader {
    /// How far the counters have been read.
    horizon: Option<Horizon>,
    retirements: Retirements,
    unreadable: HashSet<PromotionId>,
}

impl Reader {
    /// Call it in a snapshot of the database.
    pub(super) fn read(
        &mut self,
        session: &mut Session<'_>,
        merchant: &MerchantId,
        last: Option<&Snapshot>,
        now: Timestamp,
    ) -> Result<Snapshot> {
        let read_at = Moment::now();
        let (horizon, revision) = (session.horizon()?, session.exact_revision(merchant)?);
        // After a failover or a restore, what was read before may never have happened.
        let holds = |last: &&Snapshot| {
            last.revision.life == revision.life && last.revision.number <= revision.number
        };
        let mut next = last.filter(holds).cloned().unwrap_or_else(|| {
            *self = Self::default();
            Snapshot::default()
        });

        let mut changed = Vec::new();
        if revision.number != next.revision.number {
            changed = self.read_promotions(session, merchant, &mut next, now)?;
        }
        let mut counters = session.limited_counters(merchant, self.horizon.zip(Some(horizon)))?;
        if self.horizon.is_some() {
            // One that had been forgotten lost its counter, which may not have moved since.
            counters.extend(session.counters(merchant, &changed)?);
        }
        counters.retain(|counter| next.catalog.get(counter.promotion_id).is_some());
        next.counters.note(&counters);
        self.horizon = Some(horizon);
        Ok(Snapshot { revision, read_at, unreadable: self.unreadable.len(), ..next })
    }

    /// Gives those that changed and have a counter to keep.
    fn read_promotions(
        &mut self,
        session: &mut Session<'_>,
        merchant: &MerchantId,
        snapshot: &mut Snapshot,
        now: Timestamp,
    ) -> Result<Vec<PromotionId>> {
        let (mut listings, mut removed, mut limited) = (Vec::new(), Vec::new(), Vec::new());
        let mut left_out = Vec::new();
        let take = |Revised { promotions, deleted }| {
            removed.extend(deleted);
            for promotion in &promotions {
                let limits = &promotion.definition.limits;
                limited.extend(
                    (limits.total.is_some() || limits.budget.is_some()).then_some(promotion.id),
                );
                self.unreadable.remove(&promotion.id);
                self.retirements.note(promotion);
                match Listing::new(promotion) {
                    // Boxed, so that the catalog gets the memory of each as it takes it.
                    Ok(listing) => listings.push(Box::new(listing)),
                    Err(faults) => left_out.push((promotion.id, faults.to_string())),
                }
            }
        };
        let unreadable =
            session.readable_revised_since(merchant, snapshot.revision.number, take)?;
        removed.iter().for_each(|id| _ = self.unreadable.remove(id));
        // One promotion that this release cannot price must not stop the merchant's checkout.
        for (id, cause) in
            left_out.into_iter().chain(unreadable.into_iter().map(|row| (row.id, row.cause)))
        {
            tracing::error!(merchant = ?merchant.as_str(), promotion = %id, ?cause, "left out of pricing");
            self.unreadable.insert(id);
            removed.push(id);
        }
        removed.iter().for_each(|id| self.retirements.remove(*id));
        snapshot.counters.forget(&removed);
        snapshot.catalog =
            snapshot.catalog.with(listings.into_iter().map(|listing| *listing), removed);
        self.trim(snapshot, now);
        Ok(limited)
    }

    pub(super) fn trim(&mut self, snapshot: &mut Snapshot, now: Timestamp) {
        self.retirements.trim(snapshot, now);
    }
}
