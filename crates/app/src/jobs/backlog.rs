//! Working off what every merchant has waiting, a batch each in turn.

use haggle_domain::MerchantId;
use haggle_store::{Backlog, Session, Store};

use super::turns::{each_of, write_for};
use crate::{App, Result};

impl App {
    /// `work` does one batch for one merchant, and says whether there may be more.
    pub(crate) async fn clear_backlog(
        &self,
        backlog: Backlog,
        work: impl Fn(&Store, &MerchantId) -> Result<bool> + Send + Sync + 'static,
    ) -> Result<()> {
        let find = move |session: &mut Session<'_>| Ok(session.merchants_with(backlog)?);
        self.in_turns(find, 1, move |store, group| each_of(group, |merchant| work(store, merchant)))
            .await
    }

    /// Gives every merchant's events their positions, and adds their orders to the sales totals.
    pub async fn file_outboxes(&self) -> Result<()> {
        const GROUP: usize = 100;
        let find = |session: &mut Session<'_>| Ok(session.merchants_with(Backlog::Outbox)?);
        let file = |store: &Store, group: &[MerchantId]| {
            write_for(store, group, |session| Ok(session.file_outboxes(group)?))
        };
        self.in_turns(find, GROUP, file).await
    }

    /// Counts in reports the orders that release 0.1.0 wrote or changed.
    pub(crate) async fn tally_old_orders(&self) -> Result<()> {
        let tally = |store: &Store, merchant: &_| {
            Ok(store.write(|session| session.tally_orders(merchant))?)
        };
        self.clear_backlog(Backlog::UntalliedOrders, tally).await
    }

    /// Files what the merchant has committed so far, for a read that must see it.
    pub(crate) async fn file_outbox(&self, merchant: &MerchantId) -> Result<()> {
        let (database, merchant) = (self.office(merchant), merchant.clone());
        let file = database.run(move |store| {
            let mut has_more =
                store.query(|session| session.has_backlog(Backlog::Outbox, &merchant))?;
            while has_more {
                has_more = store.write(|session| session.file_outbox(&merchant))?;
            }
            Ok(())
        });
        file.await
    }
}
