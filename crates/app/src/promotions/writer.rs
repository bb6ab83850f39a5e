//! What every write to promotions has in common: its turn, its history, and showing in quotes.

use haggle_domain::promotion::{Event, HistoryEntry, Promotion, Trigger};
use haggle_domain::{Faults, MerchantId, PromotionId};
use haggle_store::{PromotionWrite, Session};
use jiff::Timestamp;

use crate::sharing::database::Database;
use crate::{App, Caller, Error, Result, random};

const MAX_LIVE_PROMOTIONS: u32 = 250_000;

/// A transaction that has the merchant's promotions to itself.
pub(super) struct Writer<'a, 'c> {
    pub session: &'a mut Session<'c>,
    pub merchant: &'a MerchantId,
    pub revision: u64,
    pub now: Timestamp,
    actor: &'a str,
}

impl App {
    pub(super) async fn write_promotions<T: Send + 'static>(
        &self,
        database: &Database,
        caller: &Caller,
        merchant: MerchantId,
        mut work: impl FnMut(&mut Writer<'_, '_>) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let turn = self.0.edits.turn(Some(&merchant)).await?;
        let (owner, actor, clock) =
            (merchant.clone(), caller.actor().to_owned(), self.0.clock.clone());
        let write = database.clone().write(move |session| {
            let revision = session.next_revision(&owner)?;
            let mut writer =
                Writer { session, merchant: &owner, revision, now: clock.now(), actor: &actor };
            Ok((work(&mut writer)?, session.is_rehearsal()))
        });
        let (result, was_rehearsal) = write.await?;
        drop(turn);
        if !was_rehearsal {
            self.show_write(&merchant).await;
        }
        Ok(result)
    }
}

impl Writer<'_, '_> {
    /// The promotion, if it exists and still has the etag that its editor saw.
    pub(super) fn load(&mut self, id: PromotionId, etag: &str) -> Result<Promotion> {
        let promotion =
            self.session.promotion(self.merchant, id)?.ok_or(Error::NotFound("promotion"))?;
        if etag.is_empty() || etag == promotion.etag() {
            Ok(promotion)
        } else {
            Err(Error::StaleEtag)
        }
    }

    pub(super) fn history(&self, event: Event) -> HistoryEntry {
        HistoryEntry { at: self.now, actor: self.actor.to_owned(), event, changes: Vec::new() }
    }

    /// Stores one change, unless it is none.
    pub(super) fn save(
        &mut self,
        before: Option<Promotion>,
        after: Promotion,
        event: Event,
    ) -> Result<Promotion> {
        if before.as_ref() == Some(&after) {
            return Ok(after);
        }
        let write = self.prepare(before, after, event)?;
        self.save_all(std::slice::from_ref(&write))??;
        match self.check_campaigns(std::slice::from_ref(&write))? {
            Some((_, faults)) => Err(faults.into()),
            None => Ok(write.after),
        }
    }

    /// Checks what only the database can tell, and stamps the change.
    pub(super) fn prepare(
        &mut self,
        before: Option<Promotion>,
        mut after: Promotion,
        event: Event,
    ) -> Result<PromotionWrite> {
        if let Some(before) = &before {
            self.check_holdout_kept(before, &after)?;
        }
        if let Some(old) = before.as_ref().map(|before| &before.definition) {
            if old.currency() != after.definition.currency() {
                self.recount(&mut after)?;
            }
            let turns_automatic =
                (old.trigger(), after.definition.trigger()) == (Trigger::Code, Trigger::Automatic);
            if turns_automatic && self.session.pool_size(self.merchant, after.id, true)? > 0 {
                return Err(Faults::one(
                    "trigger",
                    "cannot be AUTOMATIC, because it has single-use codes",
                )
                .into());
            }
        }
        (after.revision, after.updated_at) = (self.revision, self.now);
        let changes = after.changes_since(before.as_ref(), self.now);
        Ok(PromotionWrite {
            before,
            after,
            history: HistoryEntry { changes, ..self.history(event) },
        })
    }

    /// Another percentage would put the customers of past orders into the wrong groups.
    pub(super) fn check_holdout_kept(
        &mut self,
        before: &Promotion,
        after: &Promotion,
    ) -> Result<()> {
        if before.definition.holdout_percent != after.definition.holdout_percent
            && !self.session.times_live(self.merchant, before, self.now)?.is_empty()
        {
            let cause =
                "cannot change once the promotion has been live; duplicate it, and change the copy";
            return Err(Faults::one("holdout_percent", cause).into());
        }
        Ok(())
    }

    /// A budget counts every order in its currency, also those from before it had one.
    pub(super) fn recount(&mut self, promotion: &mut Promotion) -> Result<()> {
        if let Some(currency) = promotion.definition.currency() {
            promotion.usage.spent =
                self.session.recount_spent(self.merchant, promotion.id, currency)?;
        }
        Ok(promotion.check_limits()?)
    }

    /// The inner error is the store's own, which says whose code or name was taken.
    pub(super) fn save_all(
        &mut self,
        writes: &[PromotionWrite],
    ) -> Result<Result<(), haggle_store::Error>> {
        let saved = self.session.save_promotions(self.merchant, writes);
        let adds_one =
            |write: &PromotionWrite| write.before.as_ref().is_none_or(|before| before.archived);
        if saved.is_ok()
            && writes.iter().any(adds_one)
            && self.session.has_more_live_promotions(
                self.merchant,
                MAX_LIVE_PROMOTIONS,
                self.now,
            )?
        {
            return Err(Error::TooManyPromotions(MAX_LIVE_PROMOTIONS));
        }
        Ok(saved)
    }

    /// A generated code that nothing holds yet.
    pub(super) fn unused_code(&mut self) -> Result<String> {
        loop {
            let code = random::code(random::CODE_LENGTH);
            if !self.session.is_code_taken(self.merchant, &code)? {
                return Ok(code);
            }
        }
    }
}
