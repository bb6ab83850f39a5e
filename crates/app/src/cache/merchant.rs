//! One merchant's cache: its latest snapshot, and how far that can be trusted.

use std::sync::Arc;
use std::time::Duration;

use arc_swap::ArcSwapOption;
use haggle_domain::MerchantId;
use jiff::Timestamp;
use tokio::sync::Mutex;

use super::moment::Latest;
use super::reader::Reader;
use super::{Moment, Snapshot};
use crate::sharing::database::Database;
use crate::{Error, Result};

pub(super) struct MerchantCache {
    pub merchant: MerchantId,
    snapshot: ArcSwapOption<Snapshot>,
    /// Whoever catches up holds the lock.
    reader: Arc<Mutex<Reader>>,
    /// When a poll last found news for it.
    news: Latest,
    /// The last poll that found none, before the news that it has yet to read.
    current_until: Latest,
    /// When this server last wrote, and then failed to read that back.
    pub unread_write: Latest,
    pub used: Latest,
}

impl MerchantCache {
    pub(super) fn new(merchant: MerchantId) -> Self {
        let (snapshot, reader, news, current_until, unread_write, used) = Default::default();
        Self { merchant, snapshot, reader, news, current_until, unread_write, used }
    }

    /// The snapshot, if it holds every write from before that moment.
    pub(super) fn read_since(&self, moment: Moment) -> Option<Arc<Snapshot>> {
        self.snapshot.load_full().filter(|snapshot| snapshot.read_at >= moment)
    }

    pub(super) fn note_news(&self, previous_poll: Moment) {
        if !self.is_behind() {
            self.current_until.note(previous_poll);
        }
        self.news.note(Moment::now());
    }

    pub(super) fn is_behind(&self) -> bool {
        self.read_since(self.news.get()).is_none()
    }

    /// For how long a snapshot has lacked something that a poll has found.
    pub(super) fn lag(&self, snapshot: &Snapshot, now: Moment) -> Duration {
        if snapshot.read_at >= self.news.get() {
            return Duration::ZERO;
        }
        now.since(self.current_until.get().max(snapshot.read_at))
    }

    pub(super) fn is_catching_up(&self) -> bool {
        self.reader.try_lock().is_err()
    }

    /// Reads every write from before `moment`, unless someone who was ahead in the queue has.
    pub(super) async fn catch_up(
        self: &Arc<Self>,
        database: Database,
        moment: Moment,
        now: Timestamp,
    ) -> Result<Arc<Snapshot>> {
        let mut reader = database.in_time(self.reader.clone().lock_owned()).await?;
        if let Some(snapshot) = self.read_since(moment) {
            return Ok(snapshot);
        }
        let cache = self.clone();
        let read = database.clone().patient().snapshot(move |session| {
            let last = cache.snapshot.load_full();
            let next = Arc::new(reader.read(session, &cache.merchant, last.as_deref(), now)?);
            cache.snapshot.store(Some(next.clone()));
            Ok(next)
        });
        // In a task of its own, or a load that takes longer than any caller waits would never end.
        database
            .in_time(tokio::spawn(read))
            .await?
            .map_err(|panic| Error::Internal(panic.into()))?
    }

    /// Lets go of the promotions that time alone has left long gone.
    pub(super) fn trim(&self, now: Timestamp) {
        if let (Ok(mut reader), Some(last)) = (self.reader.try_lock(), self.snapshot.load_full()) {
            let mut next = (*last).clone();
            reader.trim(&mut next, now);
            self.snapshot.store(Some(Arc::new(next)));
        }
    }
}
