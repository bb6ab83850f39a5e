//! Working off what every merchant has waiting, a batch each in turn.

use std::time::Instant;

use haggle_domain::MerchantId;
use haggle_store::{Backlog, Session, Store};

use super::turns::{each_of, write_for};
use crate::{App, Error, Result};

/// Does some of one merchant's backlog, and says whether there may be more.
type Batch = fn(&mut Session<'_>, &MerchantId) -> Result<bool, haggle_store::Error>;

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

    pub(crate) async fn enter_journals(&self) -> Result<()> {
        const GROUP: usize = 16;
        let find = |session: &mut Session<'_>| Ok(session.merchants_with(Backlog::Journal)?);
        let enter = |store: &Store, group: &[MerchantId]| {
            write_for(store, group, |session| {
                each_of(group, |merchant| Ok(session.enter_journal(merchant)?))
            })
        };
        self.in_turns(find, GROUP, enter).await
    }

    /// Adds what earlier releases left out of the orders that they wrote or changed.
    pub(crate) async fn complete_old_orders(&self) -> Result<()> {
        let tally: Batch = |session, merchant| session.tally_orders(merchant);
        let histories: Batch = |session, merchant| session.store_histories(merchant);
        for (backlog, batch) in
            [(Backlog::UntalliedOrders, tally), (Backlog::OrdersWithoutHistory, histories)]
        {
            let work = move |store: &Store, merchant: &_| {
                Ok(store.write(|session| batch(session, merchant))?)
            };
            self.clear_backlog(backlog, work).await?;
        }
        Ok(())
    }

    /// For a read that must see all of it. Just after an upgrade there may be more old orders than one
    /// request can wait for.
    pub(crate) async fn catch_up(
        &self,
        merchant: &MerchantId,
        backlog: Backlog,
        batch: Batch,
    ) -> Result<()> {
        let (database, began, owner) = (self.office(merchant), Instant::now(), merchant.clone());
        let mut has_more = database
            .clone()
            .query(move |session| Ok(session.has_backlog(backlog, &owner)?))
            .await?;
        while has_more {
            if began.elapsed() > database.deadline() / 2 {
                return Err(Error::ReportsNotReady);
            }
            let owner = merchant.clone();
            has_more = database.clone().write(move |session| Ok(batch(session, &owner)?)).await?;
        }
        Ok(())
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
