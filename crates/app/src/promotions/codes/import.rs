//! Adding a shop's existing codes to a pool.
//!
//! An import surveys its codes, and stores the new ones as one batch. If another call has got at
//! one of them meanwhile, it takes back what it stored and starts again. So a retry that meets its
//! first attempt waits for that to end, and then finds nothing left to do.

use std::sync::Arc;
use std::time::{Duration, Instant};

use haggle_domain::promotion::Event;
use haggle_domain::{Faults, MerchantId, PromotionId};
use haggle_store::BatchId;
use jiff::SignedDuration;
use tokio::sync::mpsc;
use tokio::task::block_in_place;
use tokio::time::sleep;

use super::batch::{Batch, CHUNK, check_takes_codes, report};
use super::incoming::{CodeSource, Incoming};
use super::owner::Owners;
use super::survey::Survey;
use crate::promotions::read::find;
use crate::{App, Caller, Error, Permission, Result};

/// A batch that is in the way and has not grown for this long has lost its server. If it has not
/// after all, its import starts again.
const ABANDONED_AFTER: SignedDuration = SignedDuration::from_secs(15);
const LONGEST_WAIT: Duration = Duration::from_secs(600);
const LOOK_AGAIN_AFTER: Duration = Duration::from_millis(500);
/// Another process finds SQLite's lock free only by trying, at first every 25 ms or sooner.
const PAUSE_FOR_OTHER_WRITERS: Duration = Duration::from_millis(30);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImportProgress {
    /// Of the new codes or, if there are none, the latest that has any of the others.
    pub batch_id: Option<BatchId>,
    /// Different codes in the request.
    pub count: usize,
    /// Those that were in the pool already.
    pub unchanged: usize,
    /// The others, as far as they are stored.
    pub imported: usize,
    /// Those of the imported that the file calls used or disabled.
    pub disabled: usize,
    /// Until then none of the new codes works.
    pub done: bool,
}

/// One call.
struct Import {
    app: App,
    caller: Caller,
    merchant: MerchantId,
    promotion_id: PromotionId,
    codes: Arc<Vec<Incoming>>,
    /// A few messages a second, for minutes at most, so it needs no bound.
    listener: mpsc::UnboundedSender<Result<ImportProgress>>,
    started: Instant,
}

impl App {
    /// Starts importing. Dropping the receiver before the last message undoes it all.
    pub async fn import_codes(
        &self,
        caller: &Caller,
        id: PromotionId,
        source: Result<CodeSource<'_>, Faults>,
    ) -> Result<mpsc::UnboundedReceiver<Result<ImportProgress>>> {
        let (merchant, source) = (caller.require(Permission::PromotionUpdate)?, source?);
        let owner = merchant.clone();
        let promotion =
            self.office(&merchant).snapshot(move |session| find(session, &owner, id)).await?;
        check_takes_codes(&promotion, self.now())?;
        let turn = if source.is_large() {
            Some(self.0.code_batches.turn(Some(&merchant)).await?)
        } else {
            None
        };
        let codes = Arc::new(block_in_place(|| source.read(promotion.definition.schedule.zone()))?);

        let (listener, receiver) = mpsc::unbounded_channel();
        let (app, caller, started) = (self.clone(), caller.clone(), Instant::now());
        let import = Import { app, caller, merchant, promotion_id: id, codes, listener, started };
        tokio::spawn(async move {
            let _ = import.listener.send(import.run().await);
            drop(turn);
        });
        Ok(receiver)
    }
}

impl Import {
    async fn run(&self) -> Result<ImportProgress> {
        loop {
            let survey = self.survey().await?;
            if let Some(other) = survey.in_the_way {
                self.outwait(other).await?;
                continue;
            }
            let unchanged = self.codes.len() - survey.new.len();
            let progress = ImportProgress { unchanged, ..self.nothing_yet() };
            if survey.new.is_empty() {
                return Ok(ImportProgress {
                    batch_id: survey.latest_batch,
                    done: true,
                    ..progress
                });
            }
            let batch = Batch::new(self.merchant.clone(), self.promotion_id);
            let stored = self.store(&batch, &survey.new, progress).await;
            if let Ok(Some(done)) = stored {
                return Ok(done);
            }
            // If this fails too, the batch stays inert until a retry or the sweep removes it.
            let discarded = self.app.discard_batch(batch.merchant, batch.id).await;
            stored.and(discarded)?;
        }
    }

    fn nothing_yet(&self) -> ImportProgress {
        ImportProgress { count: self.codes.len(), ..ImportProgress::default() }
    }

    /// Tells the caller that the import is alive, and ends one that others keep holding up.
    fn still_looking(&self) -> Result<()> {
        if self.started.elapsed() > LONGEST_WAIT {
            return Err(Error::Contended);
        }
        report(&self.listener, self.nothing_yet())
    }

    async fn survey(&self) -> Result<Survey> {
        let mut survey =
            Survey::new(self.promotion_id, Owners::new(&self.caller, self.merchant.clone()));
        for start in (0..self.codes.len()).step_by(CHUNK) {
            self.still_looking()?;
            let (codes, part) = (self.codes.clone(), start..self.codes.len().min(start + CHUNK));
            let look = self
                .app
                .office(&self.merchant)
                .query(move |session| survey.add(session, &codes, part).map(|()| survey));
            survey = look.await?;
            if survey.has_seen_enough() {
                break;
            }
        }
        survey.unless_refused()
    }

    /// Until another call's batch is finished or gone.
    async fn outwait(&self, other: BatchId) -> Result<()> {
        loop {
            let merchant = self.merchant.clone();
            let look = self
                .app
                .office(&merchant)
                .query(move |session| Ok(session.batch_idle_since(&merchant, other)?));
            match look.await? {
                None => return Ok(()),
                Some(since) if self.app.now().duration_since(since) > ABANDONED_AFTER => {
                    return self.app.discard_batch(self.merchant.clone(), other).await;
                }
                Some(_) => sleep(LOOK_AGAIN_AFTER).await,
            }
            self.still_looking()?;
        }
    }

    /// None if another call has taken one of the codes, or the batch.
    async fn store(
        &self,
        batch: &Batch,
        new: &[usize],
        mut progress: ImportProgress,
    ) -> Result<Option<ImportProgress>> {
        let (app, size) = (&self.app, u32::try_from(new.len()).unwrap_or(u32::MAX));
        let (database, opened) = (app.office(&self.merchant), batch.clone());
        app.write_promotions(&database, &self.caller, self.merchant.clone(), move |writer| {
            opened.open(writer, size)
        })
        .await?;
        progress.batch_id = Some(batch.id);
        for positions in new.chunks(CHUNK) {
            report(&self.listener, progress)?;
            if progress.imported > 0 && database.store.has_one_writer() {
                sleep(PAUSE_FOR_OTHER_WRITERS).await;
            }
            if !self.store_chunk(batch.clone(), positions.to_vec()).await? {
                return Ok(None);
            }
            progress.imported += positions.len();
            progress.disabled +=
                positions.iter().filter(|at| self.codes[**at].terms.disabled).count();
        }
        let is_finished = app.finish_batch(&self.caller, batch, size, Event::CodesImported).await?;
        Ok(is_finished.then_some(ImportProgress { done: true, ..progress }))
    }

    /// Whole or not at all, so that of two imports that meet, only one has to give way.
    async fn store_chunk(&self, batch: Batch, positions: Vec<usize>) -> Result<bool> {
        let (codes, clock) = (self.codes.clone(), self.app.0.clock.clone());
        let write = self.app.office(&self.merchant).write(move |session| {
            let chunk: Vec<_> =
                positions.iter().map(|at| (&codes[*at].code, &codes[*at].terms)).collect();
            let added = session.add_codes_with_terms(
                &batch.merchant,
                batch.promotion_id,
                batch.id,
                &chunk,
                clock.now(),
            )?;
            let is_whole = added == Some(chunk.len());
            if !is_whole {
                session.roll_back_at_end();
            }
            Ok(is_whole)
        });
        write.await
    }
}
