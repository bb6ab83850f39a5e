//! Promotions that are over. The latest stay in memory, and the rest are read when a cart asks.

use std::collections::BTreeSet;

use foldhash::HashMap;
use haggle_domain::PromotionId;
use haggle_domain::promotion::Promotion;
use jiff::Timestamp;

use super::Snapshot;

/// How many of a merchant's ended and archived promotions stay in memory.
const KEPT: usize = 1_000;

/// When each promotion in the catalog ends or was archived, if ever.
#[derive(Default)]
pub(super) struct Retirements {
    in_order: BTreeSet<(Timestamp, PromotionId)>,
    by_id: HashMap<PromotionId, Timestamp>,
}

impl Retirements {
    pub(super) fn note(&mut self, promotion: &Promotion) {
        self.remove(promotion.id);
        let archived_at = promotion.archived.then_some(promotion.updated_at);
        if let Some(at) = archived_at.into_iter().chain(promotion.definition.schedule.ends_at).min()
        {
            self.in_order.insert((at, promotion.id));
            self.by_id.insert(promotion.id, at);
        }
    }

    pub(super) fn remove(&mut self, id: PromotionId) {
        if let Some(at) = self.by_id.remove(&id) {
            self.in_order.remove(&(at, id));
        }
    }

    /// Takes those that are too long gone out of the snapshot.
    pub(super) fn trim(&mut self, snapshot: &mut Snapshot, now: Timestamp) {
        let over = self.in_order.range(..=(now, PromotionId(uuid::Uuid::max())));
        let gone: Vec<_> = over.rev().skip(KEPT).copied().collect();
        let Some(&(latest, _)) = gone.first() else { return };
        let ids: Vec<_> = gone.into_iter().map(|(_, id)| id).collect();
        ids.iter().for_each(|id| self.remove(*id));
        snapshot.counters.forget(&ids);
        snapshot.catalog = snapshot.catalog.with([], ids);
        snapshot.forgotten_until = snapshot.forgotten_until.max(Some(latest));
    }
}
