//! Blocking work, kept off the async threads and within bounds.

use std::sync::Arc;
use std::time::Duration;

use haggle_store::{Session, Store};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::timeout;

use crate::{Error, Result};

/// How many requests may wait for a connection. More would only wait until their deadline.
const MAX_WAITING: usize = 512;

/// A lost race means that another write succeeded, so even the unluckiest gets its turn soon.
pub(crate) const MAX_ATTEMPTS: usize = 200;

/// A fixed number of workers with a bounded queue in front. Past that, load is shed.
#[derive(Clone)]
pub(crate) struct Lane {
    workers: Arc<Semaphore>,
    places: Arc<Semaphore>,
    deadline: Duration,
}

/// Holds a worker's place until it is dropped.
pub(crate) struct Turn(#[allow(dead_code)] [OwnedSemaphorePermit; 2]);

impl Lane {
    pub(crate) fn new(workers: usize, waiting: usize, deadline: Duration) -> Self {
        let semaphore = |permits| Arc::new(Semaphore::new(permits));
        Self { workers: semaphore(workers), places: semaphore(workers + waiting), deadline }
    }

    pub(crate) async fn turn(&self) -> Result<Turn> {
        let place = self.places.clone().try_acquire_owned().map_err(|_| Error::Overloaded)?;
        let worker = timeout(self.deadline, self.workers.clone().acquire_owned()).await;
        Ok(Turn([place, worker.ok().and_then(Result::ok).ok_or(Error::Overloaded)?]))
    }

    /// Computes on this thread, after handing its other tasks to another.
    pub(crate) async fn compute<T>(&self, work: impl FnOnce() -> T) -> Result<T> {
        let _turn = self.turn().await?;
        Ok(tokio::task::block_in_place(work))
    }
}

#[derive(Clone)]
pub(crate) struct Database {
    pub store: Store,
    lane: Lane,
    deadline: Duration,
}

impl Database {
    pub(crate) fn new(store: Store, connections: u32, deadline: Duration) -> Self {
        Self { store, lane: Lane::new(connections as usize, MAX_WAITING, deadline), deadline }
    }

    /// The same connections, for work that rightly takes as long as its data is large.
    pub(crate) fn patient(&self) -> Self {
        self.within(Duration::from_secs(3600))
    }

    pub(crate) fn within(&self, deadline: Duration) -> Self {
        Self { deadline, ..self.clone() }
    }

    /// Work that has begun runs to its end, even if its caller has stopped waiting.
    pub(crate) async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Store) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let run = async {
            let (turn, store) = (self.lane.turn().await?, self.store.clone());
            let task = tokio::task::spawn_blocking(move || (work(&store), turn).0);
            task.await.map_err(|panic| Error::Internal(panic.into()))?
        };
        self.in_time(run).await?
    }

    pub(crate) async fn in_time<T>(&self, wait: impl Future<Output = T>) -> Result<T> {
        let late = |_| Error::Unavailable("the database did not answer in time".into());
        timeout(self.deadline, wait).await.map_err(late)
    }

    pub(crate) async fn query<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Session<'_>) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.run(|store| store.query(work)).await
    }

    pub(crate) async fn snapshot<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Session<'_>) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.run(|store| store.snapshot(work)).await
    }

    /// One transaction, begun again for as long as it loses races.
    pub(crate) async fn write<T: Send + 'static>(
        &self,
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
