//! The loop: ask the domain, look up what it needs, and ask again.

use std::sync::atomic::Ordering;
use std::sync::{Arc, LazyLock};

use haggle_domain::MerchantId;
use haggle_domain::checkout::{Checkout, KnownFacts, NeededFacts, Unanswered};
use haggle_domain::pricing::Effort;
use haggle_store::{Store, StoredFacts};

use super::batches::Batches;
use crate::cache::{Moment, Snapshot};
use crate::sharing::database::MAX_ATTEMPTS;
use crate::{App, Error, Result};

/// Concurrent requests of a merchant share its round trips.
pub(crate) struct FactReader(Arc<Batches<NeededFacts, StoredFacts>>);

impl Default for FactReader {
    fn default() -> Self {
        Self(Batches::new(read_facts))
    }
}

fn read_facts(
    store: &Store,
    merchant: &MerchantId,
    needs: &[NeededFacts],
) -> Result<Vec<StoredFacts>> {
    Ok(store.read_facts(merchant, needs)?)
}

/// What one request knows so far.
pub(super) struct Lookup<'a> {
    app: &'a App,
    merchant: &'a MerchantId,
    pub snapshot: Arc<Snapshot>,
    /// Boxed, since most requests read nothing.
    pub stored: Option<Box<StoredFacts>>,
}

impl<'a> Lookup<'a> {
    pub(super) fn new(app: &'a App, merchant: &'a MerchantId, snapshot: Arc<Snapshot>) -> Self {
        Self { app, merchant, snapshot, stored: None }
    }

    /// On this thread if it is brief, as nearly every question is; else in the queue for heavy work.
    pub(super) async fn answer<T>(
        &mut self,
        mut ask: impl FnMut(&Checkout<'_>) -> Result<T, Unanswered>,
    ) -> Result<T> {
        for _ in 0..MAX_ATTEMPTS {
            let mut answer = self.ask(&mut ask, Effort::brief());
            if matches!(answer, Err(Unanswered::TakesLong)) {
                let ask = || self.ask(&mut ask, Effort::full());
                answer = Box::pin(self.app.0.heavy_quotes.compute(self.merchant, ask)).await?;
            }
            match answer {
                Ok(answer) => return Ok(answer),
                Err(Unanswered::Needs(needed)) => Box::pin(self.read(*needed)).await?,
                Err(Unanswered::Refused(refusal)) => return Err(refusal.into()),
                Err(other) => return Err(Error::Internal(format!("{other:?}").into())),
            }
        }
        Err(Error::Contended)
    }

    /// Unlike a quote, what is asked about an order sees every edit that is committed.
    pub(super) async fn answer_exactly<T>(
        &mut self,
        mut ask: impl FnMut(&Checkout<'_>) -> Result<T, Unanswered>,
    ) -> Result<T> {
        for _ in 0..MAX_ATTEMPTS {
            let answer = self.answer(&mut ask).await;
            let Some(stored) = self.stored.as_deref() else { return answer };
            if stored.revision.is_none_or(|revision| revision == self.snapshot.revision) {
                return answer;
            }
            let asked = stored.known.asked.clone();
            self.snapshot = self.app.snapshot_since(self.merchant, Moment::now()).await?;
            Box::pin(self.read(asked)).await?;
        }
        Err(Error::Contended)
    }

    fn ask<T>(&self, ask: impl FnOnce(&Checkout<'_>) -> T, effort: Effort) -> T {
        let Snapshot { catalog, counters, forgotten_until, revision, .. } = &*self.snapshot;
        static NOTHING: LazyLock<KnownFacts> = LazyLock::new(KnownFacts::default);
        let usage = |id| counters.usage(id);
        let facts = self.stored.as_ref().map_or(&*NOTHING, |stored| &stored.known);
        let checkout = Checkout::new(catalog, &usage, facts, &effort)
            .forgotten_until(*forgotten_until)
            .at_revision(revision.number);
        let answer = ask(&checkout);
        if checkout.is_unproven() {
            self.app.0.unproven_quotes.fetch_add(1, Ordering::Relaxed);
        }
        answer
    }

    pub(super) async fn read(&mut self, needed: NeededFacts) -> Result<()> {
        let (app, merchant) = (self.app, self.merchant);
        let wants_all_versions = needed.versions.as_ref().is_some_and(|it| it.keys.is_none());
        let mut stored = if needed.ended_promotions.is_some() || wants_all_versions {
            // The past can be large, and no checkout waits for it.
            let owner = merchant.clone();
            app.office(merchant).run(move |store| read_facts(store, &owner, &[needed])).await?.pop()
        } else {
            Some(app.0.fact_reader.0.submit(app.checkout(merchant), merchant, needed).await?.1)
        };
        if let Some(KnownFacts { order: Some(order), order_cart, .. }) =
            stored.as_mut().map(|it| &mut it.known)
        {
            order_cart.take_if(|_| !app.keeps_cart_from(order.redeemed_at));
        }
        self.stored = stored.map(Box::new);
        Ok(())
    }
}
