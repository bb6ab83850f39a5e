//! What a server's watches share: one query a tick for all of them, and one read of what is new for
//! all of a merchant's.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use foldhash::HashMap;
use haggle_domain::MerchantId;
use parking_lot::Mutex;
use tokio::sync::{OnceCell, watch};

use super::Stretch;
use crate::sharing::fair_pool::{FairPool, Part};
use crate::{App, Error, Result};

const POLL_EVERY: Duration = Duration::from_millis(200);
/// Of one merchant, on one server.
const MAX_WATCHES: usize = 1000;
const MAX_WATCHES_IN_ALL: usize = 10_000;

/// How far a merchant's events have come since the poll before.
pub(super) struct News {
    pub after: i64,
    pub last: i64,
    /// Of all types. The first watch to want them reads them.
    pub events: OnceCell<Stretch>,
}

impl News {
    fn new(after: i64, last: i64) -> Arc<Self> {
        Arc::new(Self { after, last, events: OnceCell::new() })
    }
}

pub(crate) struct Watchers {
    places: Arc<FairPool>,
    merchants: Mutex<HashMap<MerchantId, watch::Sender<Arc<News>>>>,
    have_ended: AtomicBool,
}

impl Default for Watchers {
    fn default() -> Self {
        let (merchants, have_ended) = Default::default();
        Self { places: FairPool::new(MAX_WATCHES_IN_ALL, 1), merchants, have_ended }
    }
}

impl Watchers {
    pub(super) fn join(
        &self,
        merchant: &MerchantId,
        position: i64,
    ) -> Result<(watch::Receiver<Arc<News>>, Part)> {
        self.check_open()?;
        let place = self.places.try_take(&Some(merchant.clone()), 1).ok_or(Error::Overloaded)?;
        let mut merchants = self.merchants.lock();
        let first = || watch::Sender::new(News::new(position, position));
        let news = merchants.entry(merchant.clone()).or_insert_with(first);
        if news.receiver_count() < MAX_WATCHES {
            Ok((news.subscribe(), place))
        } else {
            Err(Error::Overloaded)
        }
    }

    pub(super) fn check_open(&self) -> Result<()> {
        if self.have_ended.load(Ordering::Relaxed) { Err(Error::Draining) } else { Ok(()) }
    }

    fn watched(&self) -> Vec<MerchantId> {
        let mut merchants = self.merchants.lock();
        merchants.retain(|_, news| !news.is_closed());
        merchants.keys().cloned().collect()
    }

    /// Without news too it lets go of the last events, whose customers may be erased.
    fn tell(&self, merchant: &MerchantId, last: i64) {
        if let Some(news) = self.merchants.lock().get(merchant) {
            news.send_if_modified(|news| {
                *news = News::new(news.last, last);
                news.after != last
            });
        }
    }
}

impl App {
    /// Ends every watch, and refuses new ones, so that their clients go to another server.
    pub fn end_watches(&self) {
        self.0.watchers.have_ended.store(true, Ordering::Relaxed);
    }

    /// Runs until it is dropped.
    pub(crate) async fn wake_watches(self) {
        loop {
            tokio::time::sleep(POLL_EVERY).await;
            let watched = self.0.watchers.watched();
            if watched.is_empty() {
                continue;
            }
            let poll = self
                .0
                .background
                .clone()
                .query(move |session| Ok(session.last_positions(&watched)?));
            // A poll that fails loses nothing, and an absent database is logged elsewhere.
            for (merchant, last) in poll.await.unwrap_or_default() {
                self.0.watchers.tell(&merchant, last);
            }
        }
    }
}
