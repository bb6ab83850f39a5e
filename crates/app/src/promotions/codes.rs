//! Pools of single-use codes.

use compact_str::CompactString;
use futures_util::stream::{self, BoxStream, StreamExt};
use haggle_domain::promotion::{Change, Event, HistoryEntry, Trigger};
use haggle_domain::text::fold;
use haggle_domain::{Code, Faults, MerchantId, PromotionId};
use haggle_store::{BatchId, PoolCode};
use jiff::SignedDuration;
use rand::RngExt;
use tokio::sync::mpsc;
use uuid::Uuid;

use super::read::find;
use crate::paging::{Cursor, Pager};
use crate::random::{self, CODE_ALPHABET, CODE_LENGTH};
use crate::{App, Caller, Error, Page, PageRequest, Permission, Result, csv_row};

const MAX_CODES: u32 = 1_000_000;
/// At most one guess in this many may hit one of the codes of a prefix and length.
const MIN_ODDS: u64 = 10_000;
/// Codes per transaction: a few hundredths of a second for checkouts to wait on SQLite.
const CHUNK: usize = 20_000;
const EXPORT_PAGE: u16 = 10_000;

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

/// A checked order.
#[derive(Clone)]
struct Mint {
    count: u32,
    prefix: CompactString,
    length: u32,
}

const BASE: u64 = CODE_ALPHABET.len() as u64;
/// As many characters as one `u64` can stand for.
const MAX_SORTED_LENGTH: u32 = 12;

impl Mint {
    fn new(order: &CodeOrder) -> Result<Self, Faults> {
        let mut faults = Faults::default();
        let count = u32::try_from(order.count).unwrap_or_default();
        if !(1..=MAX_CODES).contains(&count) {
            faults.add("count", format_args!("must be from 1 to the limit of {MAX_CODES}"));
        }
        // No leading sign, so that a spreadsheet never takes a code for a formula.
        let prefix = fold(&order.prefix[..order.prefix.floor_char_boundary(1024)]);
        if prefix.starts_with('-')
            || prefix.contains(|c: char| !c.is_alphanumeric() && !"-_".contains(c))
        {
            faults
                .add("prefix", r#"may hold letters, digits, "-" and "_", and not start with "-""#);
        }
        let length = if order.length == 0 {
            CODE_LENGTH
        } else {
            order.length.try_into().unwrap_or_default()
        };
        let shortest = (u64::from(count.clamp(1, MAX_CODES)) * MIN_ODDS).ilog(BASE) + 1;
        if length < shortest {
            faults.add(
                "length",
                format_args!("must be at least {shortest}, or {count} codes could be guessed"),
            );
        } else if prefix.chars().count() + length as usize > Code::MAX_CHARS {
            faults.add(
                "length",
                format_args!("with the prefix is over the limit of {}", Code::MAX_CHARS),
            );
        }
        faults.or(Self { count, prefix, length })
    }

    /// Random numbers that stand for the codes' first characters. Sorted codes go into an index
    /// several times faster than scattered ones.
    fn draw(&self, count: u32) -> Vec<u64> {
        let (mut rng, range) = (rand::rng(), BASE.pow(self.length.min(MAX_SORTED_LENGTH)));
        let mut numbers: Vec<_> = (0..count).map(|_| rng.random_range(..range)).collect();
        numbers.sort_unstable();
        numbers
    }

    fn spell(&self, mut number: u64) -> CompactString {
        let sorted = self.length.min(MAX_SORTED_LENGTH);
        let mut letters = [0; MAX_SORTED_LENGTH as usize];
        let letters = &mut letters[..sorted as usize];
        for letter in letters.iter_mut().rev() {
            *letter = CODE_ALPHABET[usize::try_from(number % BASE).unwrap_or_default()];
            number /= BASE;
        }
        let mut code = self.prefix.clone();
        code.push_str(str::from_utf8(letters).unwrap_or_default());
        if self.length > sorted {
            code.push_str(&random::code(self.length - sorted));
        }
        code
    }
}

/// One call's batch.
#[derive(Clone)]
struct Batch {
    merchant: MerchantId,
    promotion_id: PromotionId,
    id: BatchId,
    mint: Mint,
}

impl Batch {
    fn progress(&self, generated: u32, done: bool) -> CodeProgress {
        CodeProgress { batch_id: self.id, count: self.mint.count, generated, done }
    }
}

impl App {
    /// Starts making codes. Dropping the receiver before the last message undoes them all.
    pub async fn generate_codes(
        &self,
        caller: &Caller,
        id: PromotionId,
        order: &CodeOrder,
    ) -> Result<mpsc::UnboundedReceiver<Result<CodeProgress>>> {
        let merchant = caller.require(Permission::PromotionUpdate)?;
        let (batch_id, mint) = (BatchId(Uuid::now_v7()), Mint::new(order)?);
        let Mint { count, prefix, length } = mint.clone();
        self.write_promotions(&self.office(&merchant), caller, merchant.clone(), move |writer| {
            let promotion = writer.load(id, "")?;
            promotion.check_editable(writer.now)?;
            if promotion.definition.trigger() != Trigger::Code {
                return Err(Error::NotTriggeredByCode);
            }
            writer.session.open_batch(writer.merchant, id, batch_id, count, writer.now)?;
            let most = BASE.saturating_pow(length) / MIN_ODDS;
            if writer.session.shape_batch(writer.merchant, batch_id, (&prefix, length), most)? {
                return Ok(());
            }
            let cause = format_args!(
                "leaves room for {most} codes with this prefix, counting those that exist; more \
                 could be guessed, so make them longer or use another prefix"
            );
            Err(Faults::one("length", cause).into())
        })
        .await?;

        // At most some fifty messages, so the channel needs no bound.
        let (progress, receiver) = mpsc::unbounded_channel();
        let (app, caller) = (self.clone(), caller.clone());
        tokio::spawn(async move {
            let batch = Batch { merchant, promotion_id: id, id: batch_id, mint };
            let result = app.fill_batch(&caller, &batch, &progress).await;
            if result.is_err() {
                // If this fails too, the batch stays inert until it is swept.
                let _ = app.discard_batch(batch.merchant, batch.id).await;
            }
            let _ = progress.send(result);
        });
        Ok(receiver)
    }

    async fn fill_batch(
        &self,
        caller: &Caller,
        batch: &Batch,
        progress: &mpsc::UnboundedSender<Result<CodeProgress>>,
    ) -> Result<CodeProgress> {
        let gone = || Error::NotFound("promotion any more");
        let mut generated = 0;
        // A second round makes up for the few codes that were drawn twice, or were taken.
        while generated < batch.mint.count {
            let numbers =
                tokio::task::block_in_place(|| batch.mint.draw(batch.mint.count - generated));
            let before = generated;
            for numbers in numbers.chunks(CHUNK) {
                progress
                    .send(Ok(batch.progress(generated, false)))
                    .map_err(|_| Error::NotFound("caller any more"))?;
                let (batch, numbers, now) = (batch.clone(), numbers.to_vec(), self.now());
                let database = self.office(&batch.merchant);
                let add = database.write(move |session| {
                    let codes: Vec<_> =
                        numbers.iter().map(|number| batch.mint.spell(*number)).collect();
                    Ok(session.add_codes(
                        &batch.merchant,
                        batch.promotion_id,
                        batch.id,
                        &codes,
                        now,
                    )?)
                });
                generated += u32::try_from(add.await?.ok_or_else(gone)?).unwrap_or(u32::MAX);
            }
            if generated == before && batch.mint.count - generated > 10 {
                return Err(Faults::one("length", "leaves no free codes with this prefix").into());
            }
        }

        let Batch { promotion_id, id, .. } = *batch;
        self.write_promotions(
            &self.office(&batch.merchant),
            caller,
            batch.merchant.clone(),
            move |writer| {
                let before = writer.session.pool_size(writer.merchant, promotion_id, false)?;
                if !writer.session.finish_batch(writer.merchant, id, writer.now)? {
                    return Err(gone());
                }
                let after = (before + u64::from(generated)).to_string();
                let changes =
                    vec![Change { field: "codes".into(), before: before.to_string(), after }];
                let entry = HistoryEntry { changes, ..writer.history(Event::CodesGenerated) };
                Ok(writer.session.add_history(
                    writer.merchant,
                    promotion_id,
                    writer.revision,
                    &entry,
                )?)
            },
        )
        .await?;
        Ok(batch.progress(generated, true))
    }

    async fn discard_batch(&self, merchant: MerchantId, id: BatchId) -> Result<()> {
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

    /// In ascending order.
    pub async fn list_codes(
        &self,
        caller: &Caller,
        id: PromotionId,
        batch: Option<BatchId>,
        page: &PageRequest,
    ) -> Result<Page<PoolCode>> {
        let merchant = caller.require(Permission::PromotionView)?;
        let pager = Pager::new(page, ("codes", &merchant, id, batch))?;
        let after = pager.after(|cursor| cursor.text.parse().ok())?;
        let codes = self.codes_after(merchant, id, batch, after, pager.limit()).await?;
        Ok(pager.page(codes, |last| Cursor::of(&last.code)))
    }

    /// All of the codes as CSV, a chunk of whole rows at a time.
    pub async fn export_codes(
        &self,
        caller: &Caller,
        id: PromotionId,
        batch: Option<BatchId>,
    ) -> Result<BoxStream<'static, Result<String>>> {
        let (app, merchant) = (self.clone(), caller.require(Permission::PromotionView)?);
        // Read now, so that a missing promotion is an error and not an empty file.
        let first = self.codes_after(merchant.clone(), id, batch, None, EXPORT_PAGE).await?;
        let pages = stream::try_unfold(first, move |page| {
            let (app, merchant) = (app.clone(), merchant.clone());
            async move {
                let Some(last) = page.last().map(|last| last.code.clone()) else { return Ok(None) };
                let next = app.codes_after(merchant, id, batch, Some(last), EXPORT_PAGE).await?;
                let row = |code: &PoolCode| match &code.order_id {
                    Some(order) => csv_row([code.code.as_str(), "true", order.as_str()]),
                    None => csv_row([code.code.as_str(), "false", ""]),
                };
                Ok(Some((page.iter().map(row).collect(), next)))
            }
        });
        Ok(stream::iter([Ok(csv_row(["code", "used", "order_id"]))]).chain(pages).boxed())
    }

    pub async fn count_codes(&self, caller: &Caller, id: PromotionId) -> Result<u64> {
        let merchant = caller.require(Permission::PromotionView)?;
        self.office(&merchant)
            .query(move |session| Ok(session.pool_size(&merchant, id, false)?))
            .await
    }

    async fn codes_after(
        &self,
        merchant: MerchantId,
        id: PromotionId,
        batch: Option<BatchId>,
        after: Option<Code>,
        limit: u16,
    ) -> Result<Vec<PoolCode>> {
        let list = self.office(&merchant).snapshot(move |session| {
            find(session, &merchant, id)?;
            Ok(session.list_pool_codes(&merchant, id, batch, after.as_ref(), limit)?)
        });
        list.await
    }
}
