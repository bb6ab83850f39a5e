//! The life of one call's codes: opened, filled a chunk at a time, and then finished or discarded.

use haggle_domain::promotion::{Change, Event, HistoryEntry, Promotion, Trigger};
use haggle_domain::{MerchantId, PromotionId};
use haggle_store::BatchId;
use jiff::{SignedDuration, Timestamp};
use tokio::sync::mpsc;
use uuid::Uuid;

use crate::promotions::writer::Writer;
use crate::{App, Caller, Error, Result};

/// Codes per transaction: a few hundredths of a second for checkouts to wait on SQLite.
pub(super) const CHUNK: usize = 20_000;

/// A call with more has to wait its turn.
pub(super) const FEW_CODES: usize = 1_000;

#[derive(Clone)]
pub(super) struct Batch {
    pub merchant: MerchantId,
    pub promotion_id: PromotionId,
    pub id: BatchId,
}

impl Batch {
    pub(super) fn new(merchant: MerchantId, promotion_id: PromotionId) -> Self {
        Self { merchant, promotion_id, id: BatchId(Uuid::now_v7()) }
    }

    pub(super) fn open(&self, writer: &mut Writer<'_, '_>, size: u32) -> Result<()> {
        check_takes_codes(&writer.load(self.promotion_id, "")?, writer.now)?;
        Ok(writer.session.open_batch(
            writer.merchant,
            self.promotion_id,
            self.id,
            size,
            writer.now,
        )?)
    }
}

pub(super) fn check_takes_codes(promotion: &Promotion, now: Timestamp) -> Result<()> {
    promotion.check_editable(now)?;
    if promotion.definition.trigger() == Trigger::Code {
        Ok(())
    } else {
        Err(Error::NotTriggeredByCode)
    }
}

/// It fails once no one listens, which ends the work.
pub(super) fn report<T>(listener: &mpsc::UnboundedSender<Result<T>>, progress: T) -> Result<()> {
    listener.send(Ok(progress)).map_err(|_| Error::NotFound("caller any more"))
}

impl App {
    /// Makes its codes work, and says so in the history. False if the batch is no longer open.
    pub(super) async fn finish_batch(
        &self,
        caller: &Caller,
        batch: &Batch,
        size: u32,
        event: Event,
    ) -> Result<bool> {
        let (Batch { merchant, promotion_id, id }, database) =
            (batch.clone(), self.office(&batch.merchant));
        let finish = self.write_promotions(&database, caller, merchant, move |writer| {
            let before = writer.session.pool_size(writer.merchant, promotion_id, false)?;
            if !writer.session.finish_batch(writer.merchant, id, writer.now)? {
                return Ok(false);
            }
            writer.session.restore_taken_codes(writer.merchant, promotion_id, id)?;
            let (before, after) = (before.to_string(), (before + u64::from(size)).to_string());
            let changes = vec![Change { field: "codes".into(), before, after }];
            let entry = HistoryEntry { changes, ..writer.history(event) };
            writer.session.add_history(writer.merchant, promotion_id, writer.revision, &entry)?;
            Ok(true)
        });
        finish.await
    }

    pub(super) async fn discard_batch(&self, merchant: MerchantId, id: BatchId) -> Result<()> {
        self.office(&merchant)
            .patient()
            .write(move |session| Ok(session.discard_batch(&merchant, id)?))
            .await
    }

    /// Frees the codes of calls whose server died.
    pub async fn discard_stalled_codes(&self) -> Result<()> {
        let idle_since = self.now() - SignedDuration::from_mins(10);
        let stalled = self
            .0
            .background
            .clone()
            .query(move |session| Ok(session.stalled_batches(idle_since)?));
        for (merchant, id) in stalled.await? {
            self.discard_batch(merchant, id).await?;
        }
        Ok(())
    }
}
