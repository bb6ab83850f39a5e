//! Doing a job for every merchant who has some, a bounded amount each in turn.
//!
//! Merchants go in groups, since a transaction each would take seconds for a few thousand.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use foldhash::HashSet;
use haggle_domain::MerchantId;
use haggle_store::{Session, Store};

use crate::{App, Error, Result};

/// How soon a long run lets in the merchants who have had work since it began.
const LOOK_AGAIN_AFTER: Duration = Duration::from_secs(1);
/// A group holds locks of several merchants, so it must not wait long for one of them.
const GROUP_LOCK_WAIT: Duration = Duration::from_millis(50);
const LOCK_WAIT: Duration = Duration::from_millis(250);

/// Writes for a group, or gives up soon if a row is locked.
pub(crate) fn write_for<T>(
    store: &Store,
    group: &[MerchantId],
    work: impl FnOnce(&mut Session<'_>) -> Result<T>,
) -> Result<T> {
    store.write(|session| {
        session.wait_for_locks(if group.len() > 1 { GROUP_LOCK_WAIT } else { LOCK_WAIT })?;
        work(session)
    })
}

/// Those of a group for whom `work` says that there may be more.
pub(crate) fn each_of(
    group: &[MerchantId],
    mut work: impl FnMut(&MerchantId) -> Result<bool>,
) -> Result<Vec<MerchantId>> {
    let more = |merchant: &MerchantId| {
        work(merchant).map(|more| more.then(|| merchant.clone())).transpose()
    };
    group.iter().filter_map(more).collect()
}

impl App {
    /// `work` gives those of its group who may have more. A group that fails is tried again in
    /// halves, so one merchant's failure stops no other's work.
    pub(crate) async fn in_turns(
        &self,
        find: impl Fn(&mut Session<'_>) -> Result<Vec<MerchantId>> + Clone + Send + 'static,
        group_size: usize,
        work: impl Fn(&Store, &[MerchantId]) -> Result<Vec<MerchantId>> + Send + Sync + 'static,
    ) -> Result<()> {
        let (work, mut outcome, mut failed) = (Arc::new(work), Ok(()), HashSet::default());
        let (mut merchants, mut looked_at) =
            (self.0.background.clone().query(find.clone()).await?, Instant::now());
        while !merchants.is_empty() {
            let mut groups: VecDeque<_> = merchants.chunks(group_size).map(<[_]>::to_vec).collect();
            merchants.clear();
            while let Some(mut group) = groups.pop_front() {
                let (database, work, members) =
                    (self.0.background.of(&group[0]), work.clone(), group.clone());
                // The first look at what release 0.1.0 stored takes in all of it.
                match database.patient().run(move |store| work(store, &members)).await {
                    Ok(with_more) => merchants.extend(with_more),
                    Err(error @ Error::Unavailable(_)) if !self.is_ready() => return Err(error),
                    Err(_) if group.len() > 1 => {
                        groups.extend([group.split_off(group.len() / 2), group])
                    }
                    Err(error) => {
                        failed.extend(group);
                        // In a race, another server is at it.
                        if !matches!(error, Error::Contended) {
                            outcome = Err(error);
                        }
                    }
                }
            }
            if !merchants.is_empty() && looked_at.elapsed() > LOOK_AGAIN_AFTER {
                (merchants, looked_at) =
                    (self.0.background.clone().query(find.clone()).await?, Instant::now());
                merchants.retain(|merchant| !failed.contains(merchant));
            }
        }
        outcome
    }
}
