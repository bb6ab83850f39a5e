//! Announcing promotions' starts and ends, and pruning old events.

use std::time::Duration;

use haggle_domain::MerchantId;
use haggle_store::{Backlog, Session, Store};
use jiff::Timestamp;

use crate::jobs::turns::{each_of, write_for};
use crate::{App, Result};

/// Merchants in one transaction, whose edits wait for it.
const GROUP: usize = 8;
/// However briefly events are kept, one that a webhook waits for stays this long.
const KEEP_AWAITED_FOR: Duration = Duration::from_secs(7 * 24 * 3600);

impl App {
    /// Posts `promotion.started` and `promotion.ended` for all that are due.
    pub async fn announce_milestones(&self) -> Result<()> {
        let app = self.clone();
        let find =
            move |session: &mut Session<'_>| Ok(session.merchants_with_milestones(app.now())?);
        let app = self.clone();
        let announce = move |store: &Store, group: &[MerchantId]| {
            let now = app.now();
            write_for(store, group, |session| {
                each_of(group, |merchant| Ok(session.announce_milestones(merchant, now)?))
            })
        };
        self.in_turns(find, GROUP, announce).await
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
