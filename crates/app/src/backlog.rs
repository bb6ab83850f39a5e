//! Working off what every merchant has waiting, a batch each in turn.

use haggle_domain::MerchantId;
use haggle_store::{Backlog, Store};

use crate::{App, Error, Result};

impl App {
    /// `work` does one batch, and says whether there may be more. One merchant's failure stops no
    /// other's work.
    pub(crate) async fn clear_backlog(
        &self,
        backlog: Backlog,
        work: impl Fn(&Store, &MerchantId) -> Result<bool> + Copy + Send + 'static,
    ) -> Result<()> {
        let (mut last, mut has_more, mut outcome) = (None, false, Ok(()));
        loop {
            let next = self
                .0
                .background
                .clone()
                .query(move |session| Ok(session.next_merchant_with(backlog, last.as_ref())?));
            last = next.await?;
            let Some(merchant) = last.clone() else {
                if !std::mem::take(&mut has_more) {
                    return outcome;
                }
                continue;
            };
            match self.0.background.of(&merchant).run(move |store| work(store, &merchant)).await {
                Ok(more) => has_more |= more,
                // Another server is at it.
                Err(Error::Contended) => {}
                Err(error) => outcome = Err(error),
            }
        }
    }

    /// Gives every merchant's events their positions, and adds their orders to the sales totals.
    pub async fn file_outboxes(&self) -> Result<()> {
        self.clear_backlog(Backlog::Outbox, |store, merchant| {
            Ok(store.write(|session| session.file_outbox(merchant))?)
        })
        .await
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
