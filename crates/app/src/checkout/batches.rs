//! One trip to the database for many requests of a merchant.
//!
//! Nothing waits for company: a request that finds a worker free goes at once, and those that come
//! while all are busy go together.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use foldhash::HashMap;
use futures_util::future::join_all;
use haggle_domain::MerchantId;
use haggle_store::Store;
use parking_lot::Mutex;
use tokio::sync::oneshot;

use crate::sharing::database::Database;
use crate::{Error, Result};

/// Batches under way for one merchant.
const WORKERS: usize = 2;
/// A batch that takes longer may be waiting for a lock, so its worker goes on without it.
const PATIENCE: Duration = Duration::from_millis(50);
const MAX_BATCH: usize = 64;
const MAX_WAITING: usize = 512;

/// Gives one reply for each request, in order.
type Work<Request, Reply> = fn(&Store, &MerchantId, &[Request]) -> Result<Vec<Reply>>;
type Waiting<Request, Reply> = (Request, oneshot::Sender<Result<(Request, Reply)>>);

pub(super) struct Batches<Request, Reply> {
    work: Work<Request, Reply>,
    queues: Mutex<HashMap<MerchantId, Queue<Request, Reply>>>,
}

struct Queue<Request, Reply> {
    waiting: VecDeque<Waiting<Request, Reply>>,
    workers: usize,
}

impl<Request: Send + 'static, Reply: Send + 'static> Batches<Request, Reply> {
    pub(super) fn new(work: Work<Request, Reply>) -> Arc<Self> {
        Arc::new(Self { work, queues: Mutex::default() })
    }

    /// Gives the request back with its reply.
    pub(super) async fn submit(
        self: &Arc<Self>,
        database: Database,
        merchant: &MerchantId,
        request: Request,
    ) -> Result<(Request, Reply)> {
        let (sender, reply) = oneshot::channel();
        if self.join(merchant, (request, sender))? {
            tokio::spawn(self.clone().work_off(database.clone(), merchant.clone()));
        }
        database.in_time(reply).await?.map_err(|gone| Error::Internal(gone.into()))?
    }

    /// Says whether to start a worker.
    fn join(&self, merchant: &MerchantId, waiting: Waiting<Request, Reply>) -> Result<bool> {
        let mut queues = self.queues.lock();
        let new = || Queue { waiting: VecDeque::new(), workers: 0 };
        let queue = queues.entry(merchant.clone()).or_insert_with(new);
        if queue.waiting.len() >= MAX_WAITING {
            return Err(Error::Overloaded);
        }
        queue.waiting.push_back(waiting);
        // A worker that has yet to take an earlier request takes this one too.
        let starts = queue.workers < WORKERS && queue.waiting.len() % MAX_BATCH == 1;
        queue.workers += usize::from(starts);
        Ok(starts)
    }

    /// None, and the worker's end, when nobody waits.
    fn take(&self, merchant: &MerchantId) -> Option<Vec<Waiting<Request, Reply>>> {
        let mut queues = self.queues.lock();
        let queue = queues.get_mut(merchant)?;
        queue.waiting.retain(|(_, caller)| !caller.is_closed());
        if !queue.waiting.is_empty() {
            return Some(queue.waiting.drain(..queue.waiting.len().min(MAX_BATCH)).collect());
        }
        queue.workers -= 1;
        if queue.workers == 0 {
            queues.remove(merchant);
        }
        None
    }

    async fn work_off(self: Arc<Self>, database: Database, merchant: MerchantId) {
        loop {
            // The requests that have already arrived get to the queue first.
            tokio::task::yield_now().await;
            let Some(batch) = self.take(&merchant) else { return };
            let mut run = Box::pin(Self::run(self.work, database.clone(), merchant.clone(), batch));
            if tokio::time::timeout(PATIENCE, &mut run).await.is_err() {
                tokio::spawn(run);
            }
        }
    }

    async fn run(
        work: Work<Request, Reply>,
        database: Database,
        merchant: MerchantId,
        batch: Vec<Waiting<Request, Reply>>,
    ) {
        let (requests, mut callers): (Vec<_>, Vec<_>) = batch.into_iter().unzip();
        let run = database.run(move |store| {
            let replies = match work(store, &merchant, &requests) {
                Ok(replies) => replies.into_iter().map(Ok).collect(),
                Err(error @ (Error::Overloaded | Error::Unavailable(_))) => return Err(error),
                Err(error) if requests.len() == 1 => vec![Err(error)],
                // It may have failed for one request's sake, which must not cost the others theirs.
                Err(_) => Vec::from_iter(requests.chunks(1).map(|alone| {
                    work(store, &merchant, alone)?.pop().ok_or(Error::Internal("no reply".into()))
                })),
            };
            let with_request = |(request, reply): (_, Result<_>)| Ok((request, reply?));
            Ok(Vec::from_iter(requests.into_iter().zip(replies).map(with_request)))
        });
        let replies = tokio::select! {
            biased;
            replies = run => replies,
            _ = join_all(callers.iter_mut().map(oneshot::Sender::closed)) => return,
        };
        let for_all = |error| callers.iter().map(|_| Err(copy(&error))).collect();
        let replies = replies.unwrap_or_else(for_all);
        callers.into_iter().zip(replies).for_each(|(caller, reply)| _ = caller.send(reply));
    }
}

fn copy(error: &Error) -> Error {
    match error {
        Error::Overloaded => Error::Overloaded,
        Error::Unavailable(cause) => Error::Unavailable(cause.to_string().into()),
        other => Error::Internal(format!("{other:?}").into()),
    }
}
