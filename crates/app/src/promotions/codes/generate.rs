//! Making a batch of random codes.

use haggle_domain::promotion::Event;
use haggle_domain::{CodeTerms, Faults, PromotionId, Unchecked};
use haggle_store::BatchId;
use tokio::sync::mpsc;

use super::batch::{Batch, CHUNK, FEW_CODES, report};
use super::mint::Mint;
use crate::{App, Caller, Error, Permission, Result};

/// Single-use codes to make.
#[derive(Clone, Debug, Default)]
pub struct CodeOrder {
    pub count: i32,
    pub prefix: String,
    /// Of the random part. Zero for the default.
    pub length: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CodeProgress {
    pub batch_id: BatchId,
    pub count: u32,
    pub generated: u32,
    /// Until then none of the codes works.
    pub done: bool,
}

/// One call.
#[derive(Clone)]
struct Generation {
    batch: Batch,
    mint: Mint,
    terms: CodeTerms,
}

impl Generation {
    fn progress(&self, generated: u32, done: bool) -> CodeProgress {
        CodeProgress { batch_id: self.batch.id, count: self.mint.count, generated, done }
    }
}

fn gone() -> Error {
    Error::NotFound("promotion any more")
}

impl App {
    /// [`Self::generate_codes_with_terms`] that anyone may use.
    pub async fn generate_codes(
        &self,
        caller: &Caller,
        id: PromotionId,
        order: &CodeOrder,
    ) -> Result<mpsc::UnboundedReceiver<Result<CodeProgress>>> {
        self.generate_codes_with_terms(caller, id, order, Unchecked::default()).await
    }

    /// Starts making codes. Dropping the receiver before the last message undoes them all.
    pub async fn generate_codes_with_terms(
        &self,
        caller: &Caller,
        id: PromotionId,
        order: &CodeOrder,
        terms: Unchecked<CodeTerms>,
    ) -> Result<mpsc::UnboundedReceiver<Result<CodeProgress>>> {
        let merchant = caller.require(Permission::PromotionUpdate)?;
        let Unchecked { value: terms, mut faults } = terms;
        if terms.expires_at.is_some_and(|end| end <= self.now()) {
            faults.add("expires_at", "has passed, so the codes would never work");
        }
        let job =
            Generation { batch: Batch::new(merchant, id), mint: Mint::new(order, faults)?, terms };
        let turn = match job.mint.count as usize > FEW_CODES {
            true => Some(self.0.code_batches.turn(Some(&job.batch.merchant)).await?),
            false => None,
        };
        self.open_unguessable(caller, job.clone()).await?;

        // At most some fifty messages, so the channel needs no bound.
        let (progress, receiver) = mpsc::unbounded_channel();
        let (app, caller) = (self.clone(), caller.clone());
        tokio::spawn(async move {
            let result = app.generate(&caller, &job, &progress).await;
            if result.is_err() {
                // If this fails too, the batch stays inert until it is swept.
                let _ = app.discard_batch(job.batch.merchant, job.batch.id).await;
            }
            let _ = progress.send(result);
            drop(turn);
        });
        Ok(receiver)
    }

    async fn open_unguessable(&self, caller: &Caller, job: Generation) -> Result<()> {
        let (Generation { batch, mint, .. }, merchant) = (job.clone(), job.batch.merchant);
        let database = self.office(&merchant);
        let open = self.write_promotions(&database, caller, merchant, move |writer| {
            batch.open(writer, mint.count)?;
            let most = mint.room();
            if writer.session.shape_batch(
                writer.merchant,
                batch.id,
                (&mint.prefix, mint.length),
                most,
            )? {
                return Ok(());
            }
            let cause = format_args!(
                "leaves room for {most} codes with this prefix, counting those that exist; more \
                 could be guessed, so make them longer or use another prefix"
            );
            Err(Faults::one("length", cause).into())
        });
        open.await
    }

    async fn generate(
        &self,
        caller: &Caller,
        job: &Generation,
        progress: &mpsc::UnboundedSender<Result<CodeProgress>>,
    ) -> Result<CodeProgress> {
        let mut generated = 0;
        // A second round makes up for the few codes that were drawn twice, or were taken.
        while generated < job.mint.count {
            let numbers = tokio::task::block_in_place(|| job.mint.draw(job.mint.count - generated));
            let before = generated;
            for numbers in numbers.chunks(CHUNK) {
                report(progress, job.progress(generated, false))?;
                generated += self.add_drawn(job.clone(), numbers.to_vec()).await?;
            }
            if generated == before && job.mint.count - generated > 10 {
                return Err(Faults::one("length", "leaves no free codes with this prefix").into());
            }
        }
        let is_finished =
            self.finish_batch(caller, &job.batch, generated, Event::CodesGenerated).await?;
        is_finished.then(|| job.progress(generated, true)).ok_or_else(gone)
    }

    /// Counts those that were free.
    async fn add_drawn(&self, job: Generation, numbers: Vec<u64>) -> Result<u32> {
        let (Generation { batch, mint, terms }, now) = (job, self.now());
        let add = self.office(&batch.merchant).write(move |session| {
            let codes: Vec<_> = numbers.iter().map(|number| mint.spell(*number)).collect();
            let codes: Vec<_> = codes.iter().map(|code| (code, &terms)).collect();
            Ok(session.add_codes_with_terms(
                &batch.merchant,
                batch.promotion_id,
                batch.id,
                &codes,
                now,
            )?)
        });
        Ok(u32::try_from(add.await?.ok_or_else(gone)?).unwrap_or(u32::MAX))
    }
}
