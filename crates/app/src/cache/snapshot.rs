//! One merchant's promotions as they were at one revision.

use std::sync::Arc;

use foldhash::HashMap;
use haggle_domain::PromotionId;
use haggle_domain::pricing::Catalog;
use haggle_domain::promotion::Usage;
use haggle_store::{Counter, Revision};
use jiff::Timestamp;
use parking_lot::RwLock;

use super::Moment;

#[derive(Clone, Default)]
pub(crate) struct Snapshot {
    pub catalog: Catalog,
    pub revision: Revision,
    /// Apart from the catalog, so that a redemption does not touch the index. The snapshots of one
    /// life of the database share them.
    pub counters: Arc<Counters>,
    /// Promotions that ended or were archived by this instant may be missing from the catalog.
    pub forgotten_until: Option<Timestamp>,
    /// How many are left out because this release cannot read them.
    pub(super) unreadable: usize,
    /// It holds every write that was committed before this.
    pub(super) read_at: Moment,
}

/// Only kept current for promotions with a total limit or a budget.
#[derive(Default)]
pub(crate) struct Counters(RwLock<HashMap<PromotionId, Counter>>);

impl Counters {
    pub(crate) fn usage(&self, id: PromotionId) -> Usage {
        self.0.read().get(&id).map(|counter| counter.usage).unwrap_or_default()
    }

    /// Readings arrive from polls and from this server's own writes, in any order.
    pub(crate) fn note(&self, readings: &[Counter]) {
        let mut counters = self.0.write();
        for reading in readings {
            let known = counters.entry(reading.promotion_id).or_insert(*reading);
            if reading.version > known.version {
                *known = *reading;
            }
        }
    }

    pub(super) fn forget(&self, ids: &[PromotionId]) {
        let mut counters = self.0.write();
        ids.iter().for_each(|id| _ = counters.remove(id));
    }
}
