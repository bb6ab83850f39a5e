//! One merchant's copy.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use arc_swap::ArcSwapOption;
use foldhash::HashMap;
use haggle_domain::pricing::{Catalog, Listing};
use haggle_domain::promotion::{Promotion, Usage};
use haggle_domain::{MerchantId, PromotionId};
use haggle_store::{Counter, Horizon, Session};
use parking_lot::RwLock;
use tokio::sync::Mutex;

use crate::Result;
use crate::database::Database;

/// The promotions as they were at one revision.
#[derive(Default)]
pub(crate) struct Snapshot {
    pub catalog: Catalog,
    pub revision: u64,
}

pub(crate) struct MerchantCopy {
    pub(super) merchant: MerchantId,
    snapshot: ArcSwapOption<Snapshot>,
    /// Apart from the catalog, so that a redemption does not touch the index.
    counters: RwLock<HashMap<PromotionId, Counter>>,
    /// How far the counters have been read. Whoever catches up holds the lock.
    horizon: Arc<Mutex<Option<Horizon>>>,
    /// A revision that this server wrote, and then failed to read back.
    required: AtomicU64,
    /// Set when a poll finds news, and cleared just before they are read.
    pub(super) behind: AtomicBool,
}

impl MerchantCopy {
    pub(super) fn new(merchant: MerchantId) -> Self {
        Self {
            merchant,
            snapshot: ArcSwapOption::empty(),
            counters: RwLock::default(),
            horizon: Arc::default(),
            required: AtomicU64::new(0),
            behind: AtomicBool::new(false),
        }
    }

    /// Only kept current for promotions with a total limit or a budget.
    pub(crate) fn usage(&self, id: PromotionId) -> Usage {
        self.counters.read().get(&id).map(|counter| counter.usage).unwrap_or_default()
    }

    /// Readings arrive from polls and from this server's own writes, in any order.
    pub(crate) fn note_counters(&self, readings: &[Counter]) {
        let mut counters = self.counters.write();
        for reading in readings {
            let known = counters.entry(reading.promotion_id).or_insert(*reading);
            if reading.version > known.version {
                *known = *reading;
            }
        }
    }

    pub(super) fn current(&self, revision: u64) -> Option<Arc<Snapshot>> {
        let revision = revision.max(self.required.load(Ordering::Acquire));
        self.snapshot.load_full().filter(|snapshot| snapshot.revision >= revision)
    }

    pub(super) fn require(&self, revision: u64) {
        self.required.fetch_max(revision, Ordering::AcqRel);
    }

    pub(super) fn is_catching_up(&self) -> bool {
        self.horizon.try_lock().is_err()
    }

    /// Reads what is new, unless someone who was ahead in the queue has reached `enough` already.
    pub(super) async fn catch_up(
        self: &Arc<Self>,
        database: &Database,
        enough: Option<u64>,
    ) -> Result<Arc<Snapshot>> {
        let mut horizon = database.in_time(self.horizon.clone().lock_owned()).await?;
        if let Some(snapshot) = enough.and_then(|revision| self.current(revision)) {
            return Ok(snapshot);
        }
        let copy = self.clone();
        database.snapshot(move |session| copy.read_news(session, &mut horizon)).await
    }

    fn read_news(
        &self,
        session: &mut Session<'_>,
        horizon: &mut Option<Horizon>,
    ) -> Result<Arc<Snapshot>> {
        let now = session.horizon()?;
        let revision = session.revision(&self.merchant)?;
        let mut snapshot = self.snapshot.load_full().unwrap_or_default();
        if revision != snapshot.revision {
            // A database that was restored from a backup is behind us, and is read afresh.
            if revision < snapshot.revision {
                (snapshot, *horizon) = (Arc::default(), None);
                self.counters.write().clear();
                self.required.store(0, Ordering::Release);
            }
            let (mut changed, mut removed) = (Vec::new(), Vec::new());
            session.revised_since(&self.merchant, snapshot.revision, |page| {
                removed.extend(page.deleted);
                for promotion in &page.promotions {
                    match self.listing(promotion) {
                        Some(listing) => changed.push(listing),
                        None => removed.push(promotion.id),
                    }
                }
            })?;
            snapshot =
                Arc::new(Snapshot { catalog: snapshot.catalog.with(changed, removed), revision });
        }
        // The counters first, so that no quote meets a new limit without them.
        self.note_counters(&session.limited_counters(&self.merchant, horizon.zip(Some(now)))?);
        self.snapshot.store(Some(snapshot.clone()));
        *horizon = Some(now);
        Ok(snapshot)
    }

    /// One promotion that was spoilt in the database must not stop the merchant's checkout.
    fn listing(&self, promotion: &Promotion) -> Option<Listing> {
        let report = |faults: &_| {
            tracing::error!(merchant = ?self.merchant.as_str(), promotion = %promotion.id, %faults, "left out of pricing");
        };
        Listing::new(promotion).inspect_err(report).ok()
    }
}
