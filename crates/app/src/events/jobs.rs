//! Announcing promotions' starts and ends, and pruning old events.

use std::time::{Duration, Instant};

use haggle_store::{Backlog, Store};
use jiff::Timestamp;

use crate::{App, Result};

/// How long a merchant with very many milestones at once can keep others from being noticed.
const LOOK_AGAIN_AFTER: Duration = Duration::from_secs(1);
/// However briefly events are kept, one that a webhook waits for stays this long.
const KEEP_AWAITED_FOR: Duration = Duration::from_secs(7 * 24 * 3600);

impl App {
    /// Posts `promotion.started` and `promotion.ended` for all that are due.
    pub async fn announce_milestones(&self) -> Result<()> {
        let mut outcome = Ok(());
        loop {
            let (now, began) = (self.now(), Instant::now());
            let due = self
                .0
                .background
                .clone()
                .query(move |session| Ok(session.merchants_with_milestones(now)?));
            let mut merchants = due.await?;
            loop {
                for merchant in std::mem::take(&mut merchants) {
                    // The first look at what release 0.1.0 stored takes in all of it.
                    let (database, owner) =
                        (self.0.background.of(&merchant).patient(), merchant.clone());
                    match database
                        .write(move |session| Ok(session.announce_milestones(&owner, now)?))
                        .await
                    {
                        Ok(has_more) => merchants.extend(has_more.then_some(merchant)),
                        Err(error) => outcome = Err(error),
                    }
                }
                if merchants.is_empty() {
                    return outcome;
                }
                if began.elapsed() > LOOK_AGAIN_AFTER {
                    break;
                }
            }
        }
    }

    /// Drops every merchant's events that are past their time, and their deliveries.
    pub async fn prune_events(&self) -> Result<()> {
        let ago =
            |span| self.now().checked_sub(span).unwrap_or_default().max(Timestamp::UNIX_EPOCH);
        let (before, awaited_before) = (ago(self.0.keep_events_for), ago(KEEP_AWAITED_FOR));
        let prune = move |store: &Store, merchant: &_| {
            let due =
                store.query(|session| session.prunable_events(merchant, before, awaited_before))?;
            let Some(through) = due else { return Ok(false) };
            store.write(|session| session.prune_events(merchant, through))?;
            Ok(true)
        };
        self.clear_backlog(Backlog::Events, prune).await
    }
}
