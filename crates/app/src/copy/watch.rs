//! Learning of other processes' writes. Polling is what is relied on; a notification only brings
//! the next poll forward.

use std::sync::atomic::Ordering;
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use haggle_store::{Horizon, Store};
use tokio::sync::Notify;
use tokio::time::timeout;

use super::MerchantCopy;
use crate::{App, Result};

const POLL_EVERY: Duration = Duration::from_millis(200);
const POLL_DEADLINE: Duration = Duration::from_secs(5);
const LISTEN_EVERY: Duration = Duration::from_millis(20);

impl App {
    /// Runs until it is dropped. `horizon` is from before any copy was loaded or key remembered.
    pub(crate) async fn watch(self, mut horizon: Horizon) {
        let notice = Arc::new(Notify::new());
        let (store, wake) = (self.0.background.store.clone(), Arc::downgrade(&notice));
        std::thread::spawn(move || listen(&store, &wake));

        let (mut behind, mut was_away) = (Vec::new(), false);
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

    async fn poll(&self, horizon: &mut Horizon, behind: &mut Vec<Arc<MerchantCopy>>) -> Result<()> {
        let (began, since) = (Instant::now(), *horizon);
        let database = self.0.background.clone().within(POLL_DEADLINE);
        let changes = database.query(move |session| Ok(session.changes_since(since)?)).await?;
        *horizon = changes.horizon;
        changes.revoked_keys.into_iter().for_each(|id| self.0.access.keys.revoke(id));
        self.0.copies.note_poll(began);

        let changed = changes.merchants.iter().filter_map(|merchant| self.0.copies.get(merchant));
        behind.extend(changed.filter(|copy| !copy.behind.swap(true, Ordering::AcqRel)));
        // One that is busy may have read too early for this change, so it stays on the list.
        for copy in behind.extract_if(.., |copy| !copy.is_catching_up()) {
            tokio::spawn(self.clone().refresh(copy));
        }
        Ok(())
    }

    /// Tries until it succeeds, because the poll that found the change will not find it again.
    async fn refresh(self, copy: Arc<MerchantCopy>) {
        loop {
            copy.behind.store(false, Ordering::Release);
            let Err(error) =
                copy.catch_up(&self.0.refreshing.of(&copy.merchant).patient(), None).await
            else {
                return;
            };
            error.log();
            if copy.behind.swap(true, Ordering::AcqRel) {
                return;
            }
            tokio::time::sleep(POLL_EVERY).await;
        }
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
