//! Blocking work, kept off the async threads and within bounds.

use std::sync::Arc;
use std::time::Duration;

use haggle_domain::MerchantId;
use haggle_store::{Cancellation, Session, Store};
use tokio::runtime::Handle;
use tokio::time::{sleep, timeout};

use super::lane::{Lane, LaneSize};
use crate::{Error, Result};

/// A lost race means that another write succeeded, so even the unluckiest gets its turn soon.
pub(crate) const MAX_ATTEMPTS: usize = 200;

/// Cancelling costs a connection, so work that was abandoned gets this long to end by itself.
const GRACE: Duration = Duration::from_millis(100);

/// Some of the pool's connections, which no other lane can take.
#[derive(Clone)]
pub(crate) struct Database {
    pub store: Store,
    lane: Arc<Lane>,
    /// Whose share of the lane the work counts against.
    merchant: Option<MerchantId>,
    deadline: Duration,
}

/// Cancels the work if it is dropped before that has ended.
struct Awaited(Option<Cancellation>);

impl Drop for Awaited {
    fn drop(&mut self) {
        let (Some(work), Ok(runtime)) = (self.0.take(), Handle::try_current()) else { return };
        runtime.spawn(async move {
            sleep(GRACE).await;
            if let Ok(Err(error)) = tokio::task::spawn_blocking(move || work.cancel()).await {
                tracing::debug!(%error, "abandoned work could not be cancelled");
            }
        });
    }
}

impl Database {
    pub(crate) fn new(store: Store, size: LaneSize) -> Self {
        let lane = Arc::new(Self::lane(size));
        Self { store, lane, merchant: None, deadline: size.longest_wait }
    }

    /// A lane to wait for within [`Self::in_time`]. That deadline comes first, so that a stalled
    /// database is not taken for a busy server.
    pub(crate) fn lane(size: LaneSize) -> Lane {
        Lane::new(LaneSize { longest_wait: size.longest_wait.saturating_mul(2), ..size })
    }

    pub(crate) fn of(&self, merchant: &MerchantId) -> Self {
        Self { merchant: Some(merchant.clone()), ..self.clone() }
    }

    /// For work that rightly takes as long as its data is large.
    pub(crate) fn patient(self) -> Self {
        self.within(Duration::from_secs(3600))
    }

    pub(crate) fn within(self, deadline: Duration) -> Self {
        Self { deadline, ..self }
    }

    pub(crate) fn deadline(&self) -> Duration {
        self.deadline
    }

    /// The work is cancelled when its deadline passes, or its caller stops waiting.
    pub(crate) async fn run<T: Send + 'static>(
        self,
        work: impl FnOnce(&Store) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let run = async {
            let turn = self.lane.turn(self.merchant.as_ref()).await?;
            let (store, cancellation) = self.store.cancellable();
            let mut awaited = Awaited(Some(cancellation));
            let ended = tokio::task::spawn_blocking(move || (work(&store), turn).0).await;
            awaited.0 = None;
            ended.map_err(|panic| Error::Internal(panic.into()))?
        };
        self.in_time(run).await?
    }

    pub(crate) async fn in_time<T>(&self, wait: impl Future<Output = T>) -> Result<T> {
        let late = |_| Error::Unavailable("the database did not answer in time".into());
        timeout(self.deadline, wait).await.map_err(late)
    }

    pub(crate) async fn query<T: Send + 'static>(
        self,
        work: impl FnOnce(&mut Session<'_>) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.run(|store| store.query(work)).await
    }

    pub(crate) async fn snapshot<T: Send + 'static>(
        self,
        work: impl FnOnce(&mut Session<'_>) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.run(|store| store.snapshot(work)).await
    }

    /// One transaction, begun again for as long as it loses races.
    pub(crate) async fn write<T: Send + 'static>(
        self,
        mut work: impl FnMut(&mut Session<'_>) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.run(move |store| {
            let mut attempts = (0..MAX_ATTEMPTS).map(|_| store.write(&mut work));
            attempts
                .find(|result| !matches!(result, Err(Error::Contended)))
                .unwrap_or(Err(Error::Contended))
        })
        .await
    }
}
