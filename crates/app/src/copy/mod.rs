//! Each merchant's promotions in memory, from which quotes are priced.
//!
//! A copy is loaded on first use and then only ever catches up: it reads what was written since
//! its revision, and swaps in a new catalog. Quotes go on with the old one meanwhile.

mod merchant;
mod watch;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use foldhash::HashMap;
use haggle_domain::MerchantId;
pub(crate) use merchant::{MerchantCopy, Snapshot};
use parking_lot::RwLock;

use crate::{App, Error, Result};

pub(crate) struct Copies {
    merchants: RwLock<HashMap<MerchantId, Arc<MerchantCopy>>>,
    started: Instant,
    /// When the last poll that succeeded began, in milliseconds after `started`.
    polled: AtomicU64,
    stale_for: Duration,
}

impl Copies {
    pub(crate) fn new(stale_for: Duration) -> Self {
        Self {
            merchants: RwLock::default(),
            started: Instant::now(),
            polled: AtomicU64::new(0),
            stale_for,
        }
    }

    /// The copy, if this server has one.
    pub(crate) fn get(&self, merchant: &MerchantId) -> Option<Arc<MerchantCopy>> {
        self.merchants.read().get(merchant).cloned()
    }

    fn get_or_add(&self, merchant: &MerchantId) -> Arc<MerchantCopy> {
        self.get(merchant).unwrap_or_else(|| {
            let new = || Arc::new(MerchantCopy::new(merchant.clone()));
            self.merchants.write().entry(merchant.clone()).or_insert_with(new).clone()
        })
    }

    /// Fails once the database has been silent for longer than memory may be trusted.
    pub(crate) fn check_fresh(&self) -> Result<()> {
        if self.age() <= self.stale_for {
            return Ok(());
        }
        Err(Error::Unavailable("the copy in memory is too old to use".into()))
    }

    fn age(&self) -> Duration {
        self.started
            .elapsed()
            .saturating_sub(Duration::from_millis(self.polled.load(Ordering::Relaxed)))
    }

    fn note_poll(&self, began: Instant) {
        let millis = began.duration_since(self.started).as_millis();
        self.polled.fetch_max(millis.try_into().unwrap_or(u64::MAX), Ordering::Relaxed);
    }
}

impl App {
    /// How long ago the copies in memory were last known to be current.
    pub fn copy_age(&self) -> Duration {
        self.0.copies.age()
    }

    /// Whether the database has answered lately.
    pub fn is_ready(&self) -> bool {
        self.copy_age() < Duration::from_secs(2)
    }

    /// The merchant's copy, at `revision` or later.
    pub(crate) async fn copy(
        &self,
        merchant: &MerchantId,
        revision: u64,
    ) -> Result<(Arc<MerchantCopy>, Arc<Snapshot>)> {
        let copy = self.0.copies.get_or_add(merchant);
        let snapshot = match copy.current(revision) {
            Some(snapshot) => snapshot,
            None => Box::pin(copy.catch_up(&self.checkout(merchant), Some(revision))).await?,
        };
        Ok((copy, snapshot))
    }

    /// The merchant's copy with all that is committed, usage included.
    pub(crate) async fn current_copy(
        &self,
        merchant: &MerchantId,
    ) -> Result<(Arc<MerchantCopy>, Arc<Snapshot>)> {
        let copy = self.0.copies.get_or_add(merchant);
        let snapshot = copy.catch_up(&self.checkout(merchant), None).await?;
        Ok((copy, snapshot))
    }

    /// Makes a committed write show in this server's next quote. The write stands even if that
    /// fails; quotes then have to catch up first.
    pub(crate) async fn show_write(&self, merchant: &MerchantId, revision: u64) {
        if let Some(copy) = self.0.copies.get(merchant)
            && let Err(error) = copy.catch_up(&self.checkout(merchant), Some(revision)).await
        {
            error.log();
            copy.require(revision);
        }
    }
}
