//! Each merchant's promotions in memory, from which quotes are priced.
//!
//! A merchant's cache is loaded on first use and then catches up: it reads what was written since
//! its revision, and swaps in a new snapshot. Quotes go on with the old one meanwhile.

mod merchant;
mod moment;
mod reader;
mod retirement;
mod snapshot;
mod watch;

use std::sync::Arc;
use std::time::Duration;

use foldhash::HashMap;
use haggle_domain::MerchantId;
use merchant::MerchantCache;
use moment::Latest;
pub(crate) use moment::Moment;
use parking_lot::RwLock;
pub(crate) use snapshot::Snapshot;

use crate::{App, Error, Result};

pub(crate) struct Caches {
    merchants: RwLock<HashMap<MerchantId, Arc<MerchantCache>>>,
    /// When the last poll that succeeded began.
    polled: Latest,
    stale_for: Duration,
    idle_for: Duration,
}

/// What a server holds in memory, over all merchants.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct CacheSize {
    pub merchants: usize,
    pub promotions: usize,
    /// Those left out of pricing because this release cannot read them.
    pub unreadable: usize,
}

impl Caches {
    pub(crate) fn new(stale_for: Duration, idle_for: Duration) -> Self {
        let caches =
            Self { merchants: RwLock::default(), polled: Latest::default(), stale_for, idle_for };
        caches.polled.note(Moment::now());
        caches
    }

    fn get(&self, merchant: &MerchantId) -> Option<Arc<MerchantCache>> {
        self.merchants.read().get(merchant).cloned()
    }

    fn get_or_add(&self, merchant: &MerchantId) -> Arc<MerchantCache> {
        let cache = self.get(merchant).unwrap_or_else(|| {
            let new = || Arc::new(MerchantCache::new(merchant.clone()));
            self.merchants.write().entry(merchant.clone()).or_insert_with(new).clone()
        });
        // As coarse as the polls, so that a busy merchant's quotes do not all write one word.
        if cache.used.get() < self.polled.get() {
            cache.used.note(self.polled.get());
        }
        cache
    }

    fn all(&self) -> Vec<Arc<MerchantCache>> {
        self.merchants.read().values().cloned().collect()
    }

    /// The merchant's snapshot, if this server has one.
    pub(crate) fn peek(&self, merchant: &MerchantId) -> Option<Arc<Snapshot>> {
        self.get(merchant)?.read_since(Moment::default())
    }

    /// Fails once the database has been silent for longer than memory may be trusted.
    pub(crate) fn check_fresh(&self) -> Result<()> {
        self.check_age(self.silence())
    }

    fn check_age(&self, age: Duration) -> Result<()> {
        if age <= self.stale_for {
            return Ok(());
        }
        Err(Error::Unavailable("what is in memory is too old to use".into()))
    }

    fn silence(&self) -> Duration {
        Moment::now().since(self.polled.get())
    }
}

impl App {
    /// How long ago the most outdated merchant's cache was last known to be current.
    pub fn copy_age(&self) -> Duration {
        let (caches, now) = (&self.0.caches, Moment::now());
        let lag = |cache: Arc<MerchantCache>| {
            Some(cache.lag(&*cache.read_since(Moment::default())?, now))
        };
        caches.all().into_iter().filter_map(lag).fold(caches.silence(), Duration::max)
    }

    pub fn cache_size(&self) -> CacheSize {
        let caches = self.0.caches.all();
        let snapshots = caches.iter().filter_map(|cache| cache.read_since(Moment::default()));
        snapshots.fold(CacheSize::default(), |size, snapshot| CacheSize {
            merchants: size.merchants + 1,
            promotions: size.promotions + snapshot.catalog.len(),
            unreadable: size.unreadable + snapshot.unreadable,
        })
    }

    /// Whether the database has answered lately.
    pub fn is_ready(&self) -> bool {
        self.0.caches.silence() < Duration::from_secs(2)
    }

    /// Whether quotes can be priced, if only from memory while the database is away.
    pub fn can_quote(&self) -> bool {
        let has_some =
            || self.0.caches.all().iter().any(|it| it.read_since(Moment::default()).is_some());
        self.0.caches.check_fresh().is_ok() && (self.is_ready() || has_some())
    }

    /// The merchant's promotions as a quote may see them: with this server's own writes, and never
    /// older than memory may be trusted.
    pub(crate) async fn snapshot(&self, merchant: &MerchantId) -> Result<Arc<Snapshot>> {
        let (caches, now) = (&self.0.caches, Moment::now());
        caches.check_age(now.since(caches.polled.get()))?;
        let cache = caches.get_or_add(merchant);
        let own_write = cache.unread_write.get();
        match cache.read_since(own_write) {
            Some(snapshot) => caches.check_age(cache.lag(&snapshot, now)).map(|()| snapshot),
            None => Box::pin(self.snapshot_since(merchant, own_write)).await,
        }
    }

    /// With all that was committed before that moment, usage included.
    pub(crate) async fn snapshot_since(
        &self,
        merchant: &MerchantId,
        moment: Moment,
    ) -> Result<Arc<Snapshot>> {
        let cache = self.0.caches.get_or_add(merchant);
        match cache.read_since(moment) {
            Some(snapshot) => Ok(snapshot),
            None => Box::pin(cache.catch_up(self.checkout(merchant), moment, self.now())).await,
        }
    }

    /// Makes a committed write show in this server's next quote. The write stands even if that
    /// fails; quotes then have to catch up first.
    pub(crate) async fn show_write(&self, merchant: &MerchantId) {
        let written = Moment::now();
        if let Some(cache) = self.0.caches.get(merchant)
            && let Err(error) =
                cache.catch_up(self.0.refreshing.of(merchant), written, self.now()).await
        {
            error.log();
            cache.unread_write.note(written);
        }
    }

    /// Lets go of idle merchants, and of promotions that are long gone. Idleness is counted in
    /// polls that succeeded, so nothing goes while it could not be loaded again.
    pub(crate) fn trim_caches(&self) {
        let caches = &self.0.caches;
        for cache in caches.all() {
            if caches.polled.get().since(cache.used.get()) > caches.idle_for {
                caches.merchants.write().remove(&cache.merchant);
            } else {
                cache.trim(self.now());
            }
        }
    }
}
