//! Workers that merchants share fairly.

use std::sync::{Arc, Weak};
use std::time::Duration;

use foldhash::HashMap;
use haggle_domain::MerchantId;
use parking_lot::Mutex;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::timeout;

use crate::{Error, Result};

#[derive(Clone, Copy)]
pub(crate) struct LaneSize {
    pub workers: usize,
    /// How many of them one merchant may have.
    pub share: usize,
    /// How many of one merchant's requests may wait. More are shed.
    pub waiting: usize,
    pub longest_wait: Duration,
}

/// A request first waits among its own merchant's, so a flood is only ever in its own way.
pub(crate) struct Lane {
    size: LaneSize,
    workers: Arc<Semaphore>,
    /// Of the merchants that are in the lane. None is for work that is no merchant's.
    shares: Mutex<HashMap<Option<MerchantId>, Weak<Share>>>,
}

struct Share {
    places: Arc<Semaphore>,
    workers: Arc<Semaphore>,
}

/// Holds a worker until it is dropped.
pub(crate) struct Turn {
    _permits: [OwnedSemaphorePermit; 3],
    _share: Arc<Share>,
}

/// Tells work on another thread whether its caller still waits.
pub(crate) struct Wanted(Weak<()>);

impl Wanted {
    pub(crate) fn check(&self) -> Result<()> {
        if self.0.strong_count() > 0 { Ok(()) } else { Err(Error::NotFound("caller any more")) }
    }
}

impl Lane {
    pub(crate) fn new(size: LaneSize) -> Self {
        Self { size, workers: Arc::new(Semaphore::new(size.workers)), shares: Mutex::default() }
    }

    pub(crate) async fn turn(&self, merchant: Option<&MerchantId>) -> Result<Turn> {
        let share = self.share(merchant.cloned());
        let place = share.places.clone().try_acquire_owned().map_err(|_| Error::Overloaded)?;
        let wait = async {
            let of_share = share.workers.clone().acquire_owned().await.ok()?;
            Some([self.workers.clone().acquire_owned().await.ok()?, of_share, place])
        };
        let permits = timeout(self.size.longest_wait, wait).await.ok().flatten();
        Ok(Turn { _permits: permits.ok_or(Error::Overloaded)?, _share: share })
    }

    /// Computes on this thread, after handing its other tasks to another.
    pub(crate) async fn compute<T>(
        &self,
        merchant: &MerchantId,
        work: impl FnOnce() -> T,
    ) -> Result<T> {
        let _turn = self.turn(Some(merchant)).await?;
        Ok(tokio::task::block_in_place(work))
    }

    /// For work that is worth stopping when nobody waits for it any more.
    pub(crate) async fn compute_while_wanted<T: Send + 'static>(
        &self,
        merchant: &MerchantId,
        work: impl FnOnce(&Wanted) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (turn, waiter) = (self.turn(Some(merchant)).await?, Arc::new(()));
        let wanted = Wanted(Arc::downgrade(&waiter));
        let ended = tokio::task::spawn_blocking(move || (work(&wanted), turn).0).await;
        drop(waiter);
        ended.map_err(|panic| Error::Internal(panic.into()))?
    }

    fn share(&self, merchant: Option<MerchantId>) -> Arc<Share> {
        let mut shares = self.shares.lock();
        if let Some(share) = shares.get(&merchant).and_then(Weak::upgrade) {
            return share;
        }
        // Instead of growing, so that the map follows those who are here and not all who ever were.
        if shares.len() == shares.capacity() {
            shares.retain(|_, share| share.strong_count() > 0);
        }
        let LaneSize { share, waiting, .. } = self.size;
        let [places, workers] =
            [share + waiting, share].map(|count| Arc::new(Semaphore::new(count)));
        let share = Arc::new(Share { places, workers });
        shares.insert(merchant, Arc::downgrade(&share));
        share
    }
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;

    #[tokio::test]
    async fn a_merchant_that_floods_waits_and_is_shed_alone() {
        let longest_wait = Duration::from_secs(60);
        let lane = Lane::new(LaneSize { workers: 2, share: 1, waiting: 1, longest_wait });
        let [flood, other] = ["flood", "other"].map(MerchantId::from_stored);
        let first = lane.turn(Some(&flood)).await.unwrap();
        let mut second = Box::pin(lane.turn(Some(&flood)));
        assert!((&mut second).now_or_never().is_none());
        assert!(matches!(lane.turn(Some(&flood)).await, Err(Error::Overloaded)));
        assert!(lane.turn(Some(&other)).await.is_ok());
        drop(first);
        assert!(second.await.is_ok());
    }
}
