//! Learning of other processes' writes. Polling is what is relied on; a notification only brings
//! the next poll forward.

use std::sync::{Arc, Weak};
use std::time::Duration;

use foldhash::HashMap;
use haggle_domain::MerchantId;
use haggle_store::{Horizon, Store};
use tokio::sync::Notify;
use tokio::time::timeout;

use super::{MerchantCache, Moment};
use crate::{App, Result};

const POLL_EVERY: Duration = Duration::from_millis(200);
const POLL_DEADLINE: Duration = Duration::from_secs(5);
const LISTEN_EVERY: Duration = Duration::from_millis(20);

impl App {
    /// Runs until it is dropped. `horizon` is from before any cache was loaded or key remembered.
    pub(crate) async fn watch(self, mut horizon: Horizon) {
        let notice = Arc::new(Notify::new());
        let (store, wake) = (self.0.polling.store.clone(), Arc::downgrade(&notice));
        std::thread::spawn(move || listen(&store, &wake));

        let (mut behind, mut was_away) = (HashMap::default(), false);
        loop {
            let result = self.poll(&mut horizon, &mut behind).await;
            match (&result, was_away) {
                (Err(error), false) => error.log(),
                (Ok(()), true) => tracing::info!("the database is back"),
                _ => {}
            }
            was_away = result.is_err();
            let _ = timeout(POLL_EVERY, notice.notified()).await;
        }
    }

    async fn poll(
        &self,
        horizon: &mut Horizon,
        behind: &mut HashMap<MerchantId, Arc<MerchantCache>>,
    ) -> Result<()> {
        let (caches, began, since) = (&self.0.caches, Moment::now(), *horizon);
        let database = self.0.polling.clone().within(POLL_DEADLINE);
        let changes = database.query(move |session| Ok(session.changes_since(since)?)).await?;
        *horizon = changes.horizon;
        if horizon.life() != since.life() {
            tracing::info!(
                "the database has restarted, recovered or failed over; reading everything again"
            );
            let stale = std::mem::take(&mut *caches.merchants.write());
            tokio::task::spawn_blocking(|| drop(stale));
            self.0.access.keys.forget_all();
            behind.clear();
        }
        changes.revoked_keys.into_iter().for_each(|id| self.0.access.keys.revoke(id));
        for cache in changes.merchants.iter().filter_map(|merchant| caches.get(merchant)) {
            cache.note_news(caches.polled.get());
            behind.insert(cache.merchant.clone(), cache);
        }
        caches.polled.note(began);

        // Each stays on the list until it has caught up, since no later poll finds its news again.
        behind.retain(|merchant, cache| cache.is_behind() && caches.get(merchant).is_some());
        for cache in behind.values().filter(|cache| !cache.is_catching_up()).cloned() {
            let (database, now) = (self.0.refreshing.of(&cache.merchant), self.now());
            let refresh =
                async move { cache.catch_up(database.patient(), Moment::now(), now).await };
            tokio::spawn(async { refresh.await.inspect_err(|error| error.log()).is_ok() });
        }
        Ok(())
    }
}

/// Listens for as long as someone watches, and connects again whenever the connection is lost.
fn listen(store: &Store, watcher: &Weak<Notify>) {
    while watcher.strong_count() > 0 {
        let mut listener = match store.listen() {
            Ok(None) => return,
            Ok(listener) => listener,
            Err(_) => None,
        };
        while let (Some(Ok(heard)), Some(watcher)) =
            (listener.as_mut().map(|l| l.heard()), watcher.upgrade())
        {
            if heard {
                watcher.notify_one();
            }
            std::thread::sleep(LISTEN_EVERY);
        }
        std::thread::sleep(Duration::from_secs(1));
    }
}
