//! Finding the webhooks that are due, and giving each a round of its own, so that none waits for
//! another's receiver.

use std::sync::Arc;
use std::time::Duration;

use foldhash::HashSet;
use haggle_store::WebhookId;
use parking_lot::Mutex;
use tokio::task::JoinSet;
use tokio::time::sleep;

use crate::sharing::fair_pool::FairPool;
use crate::{App, Error, Result};

const POLL_EVERY: Duration = Duration::from_millis(500);
/// Between polls, however quickly rounds end.
const BREATH: Duration = Duration::from_millis(20);
/// Rounds at once. Failing webhooks have as many again, so that they can never take all.
const MAX_ROUNDS: usize = 200;
/// A round has one connection, and this many more while the server has them to spare.
const WIDER_BY: usize = 7;
const SPARE_CONNECTIONS: usize = 256;

struct Dispatcher {
    app: App,
    rounds: JoinSet<Result<()>>,
    healthy: Arc<FairPool>,
    failing: Arc<FairPool>,
    spare: Arc<FairPool>,
    /// Those with a round, which may not have its lease yet.
    busy: Arc<Mutex<HashSet<WebhookId>>>,
}

impl Dispatcher {
    fn new(app: App) -> Self {
        let [healthy, failing, spare] =
            [MAX_ROUNDS, MAX_ROUNDS, SPARE_CONNECTIONS].map(|count| FairPool::new(count, 1));
        Self { app, rounds: JoinSet::new(), healthy, failing, spare, busy: Arc::default() }
    }

    async fn start_rounds(&mut self) -> Result<()> {
        let now = self.app.now();
        let due = self
            .app
            .0
            .background
            .clone()
            .query(move |session| Ok(session.due_webhooks(now, 2 * MAX_ROUNDS)?));
        for due in due.await? {
            let places = if due.is_failing { &self.failing } else { &self.healthy };
            let holder = Some(due.merchant.clone());
            let Some(place) = places.try_take(&holder, 1) else { continue };
            if !self.busy.lock().insert(due.id) {
                continue;
            }
            let spare = (!due.is_failing).then(|| self.spare.try_take(&holder, WIDER_BY)).flatten();
            let (app, busy, id) = (self.app.clone(), self.busy.clone(), due.id);
            self.rounds.spawn(async move {
                let width = if spare.is_some() { 1 + WIDER_BY } else { 1 };
                let outcome = app.send_round(due, width).await;
                // A database that fails at once must not be asked again at once.
                if outcome.is_err() {
                    sleep(POLL_EVERY).await;
                }
                busy.lock().remove(&id);
                drop((place, spare));
                outcome
            });
        }
        Ok(())
    }
}

impl App {
    /// Sends until nothing is due. A server's jobs do so all the time.
    pub async fn deliver_webhooks(&self) -> Result<()> {
        self.file_outboxes().await?;
        let mut dispatcher = Dispatcher::new(self.clone());
        loop {
            dispatcher.start_rounds().await?;
            if dispatcher.rounds.is_empty() {
                return Ok(());
            }
            std::mem::take(&mut dispatcher.rounds)
                .join_all()
                .await
                .into_iter()
                .collect::<Result<()>>()?;
        }
    }

    /// Runs until it is dropped.
    pub(crate) async fn dispatch_webhooks(self) {
        let mut dispatcher = Dispatcher::new(self.clone());
        loop {
            self.log_job(dispatcher.start_rounds().await);
            // A round that ends may have left more to send.
            let first = tokio::select! {
                Some(ended) = dispatcher.rounds.join_next() => Some(ended),
                () = sleep(POLL_EVERY) => None,
            };
            sleep(BREATH).await;
            for ended in
                first.into_iter().chain(std::iter::from_fn(|| dispatcher.rounds.try_join_next()))
            {
                self.log_job(ended.unwrap_or_else(|panic| Err(Error::Internal(panic.into()))));
            }
        }
    }
}
