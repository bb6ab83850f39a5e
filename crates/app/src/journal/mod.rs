//! Listing, exporting and adding up the journal. Each page is a turn of its own, so a long read
//! holds up none of the merchant's other work.

mod csv;

use std::collections::BTreeSet;
use std::sync::Arc;

use futures_util::stream::{self, BoxStream, StreamExt};
use haggle_domain::journal::{Entry, Grouping, Summary, SummaryRow};
use haggle_domain::text::check_prose;
use haggle_domain::{Faults, MerchantId, PromotionId};
use haggle_store::{Backlog, JournalPlace, MetadataFilter};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use crate::paging::{Cursor, Pager};
use crate::{App, Caller, Error, ListItem, Page, PageRequest, Permission, Result};

const PAGE: u16 = 2_000;
/// A change that commits later than this after it was made is booked later too.
const OPEN_FOR: SignedDuration = SignedDuration::from_secs(30);
const MAX_DAYS: i64 = 3_660;

/// Every part that is set must hold.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct JournalQuery {
    pub from: Option<Timestamp>,
    /// The first instant that is left out.
    pub until: Option<Timestamp>,
    /// In which days are counted. Default: UTC.
    pub zone: Option<TimeZone>,
    /// A campaign stands for its members.
    pub promotion_id: Option<PromotionId>,
    pub location_id: Option<String>,
    /// Of the promotions, as it is today.
    pub metadata: Vec<MetadataFilter>,
}

/// A query that the journal is ready for.
struct Reading {
    merchant: MerchantId,
    query: JournalQuery,
    promotions: Option<BTreeSet<PromotionId>>,
}

impl JournalQuery {
    fn checked(self) -> Result<Self, Faults> {
        let mut faults = Faults::default();
        match self.from.zip(self.until).map(|(from, until)| until.duration_since(from)) {
            Some(length) if !length.is_positive() => faults.add("until", "must not be before from"),
            Some(length) if length.as_hours() > 24 * MAX_DAYS => {
                faults.add(
                    "until",
                    "is more than ten years after from; leave both out to get everything",
                );
            }
            _ => {}
        }
        faults.check(
            "location_id",
            check_prose(self.location_id.as_deref().unwrap_or_default(), 256),
        );
        faults.or(self)
    }

    fn start(&self) -> JournalPlace {
        (self.from.unwrap_or_default().max(Timestamp::UNIX_EPOCH), 0)
    }

    fn end(&self) -> Timestamp {
        self.until.unwrap_or(Timestamp::MAX).max(Timestamp::UNIX_EPOCH)
    }

    fn zone(&self) -> TimeZone {
        self.zone.clone().unwrap_or(TimeZone::UTC)
    }
}

impl App {
    /// Oldest first. An entry is whole, also where a promotion picked it.
    pub async fn list_journal(
        &self,
        caller: &Caller,
        query: Result<JournalQuery, Faults>,
        page: &PageRequest,
    ) -> Result<Page<Entry>> {
        let (reading, bytes_of) = (self.open_journal(caller, query).await?, self.bytes_of());
        let JournalQuery { from, until, promotion_id, location_id, metadata, .. } = &reading.query;
        let pager = Pager::new(
            page,
            ("journal", &reading.merchant, from, until, promotion_id, location_id, metadata),
        )?;
        let after = pager.after_time()?.unwrap_or(reading.query.start());
        let entries = self.journal_page(&reading, after, pager.limit(), |entries| entries).await?;
        let cursor = |entry: &Entry| Cursor::at(entry.booked_at, entry.number);
        let is_wanted = |entry: &&Entry| {
            reading
                .promotions
                .as_ref()
                .is_none_or(|ids| entry.figures.sources().any(|it| it.is_among(ids)))
        };
        let read = |some: &[Entry]| {
            Ok(some.iter().map(|it| Some(it).filter(is_wanted).cloned()).collect())
        };
        let mut page =
            pager.fill(&entries, cursor, |it| bytes_of(ListItem::JournalEntry(it)), read)?;
        // The store ends a page of large entries early.
        if let Some(last) = entries.last().filter(|_| page.next_token.is_empty())
            && self
                .journal_page(&reading, (last.booked_at, last.number), 1, |more| !more.is_empty())
                .await?
        {
            page.next_token = pager.token(&cursor(last));
        }
        Ok(page)
    }

    /// As CSV, some whole rows at a time, each time with when the last of them was booked.
    pub async fn export_journal(
        &self,
        caller: &Caller,
        query: Result<JournalQuery, Faults>,
    ) -> Result<BoxStream<'static, Result<(String, Option<Timestamp>)>>> {
        let (app, reading) = (self.clone(), self.open_journal(caller, query).await?);
        let turn = self.0.journal_exports.try_take(&caller.holder(), 1).ok_or(Error::Overloaded)?;
        let pages = stream::try_unfold((reading.query.start(), turn), move |(after, turn)| {
            let (app, reading, writing) = (app.clone(), reading.clone(), reading.clone());
            let write = move |entries: Vec<Entry>| {
                let (mut chunks, zone) = (vec![String::new()], writing.query.zone());
                for entry in &entries {
                    add_to_chunks(&mut chunks, |rows| {
                        csv::add_rows(rows, entry, &zone, writing.promotions.as_ref())
                    });
                }
                entries.last().map(|last| (chunks, (last.booked_at, last.number)))
            };
            async move {
                let page = app.journal_page(&reading, after, PAGE, write).await?;
                Ok(page.map(|(chunks, last)| ((chunks, last.0), (last, turn))))
            }
        });
        let chunks = pages.flat_map(|page: Result<(Vec<String>, _)>| {
            stream::iter(match page {
                Ok((chunks, at)) => {
                    Vec::from_iter(chunks.into_iter().map(|rows| Ok((rows, Some(at)))))
                }
                Err(error) => vec![Err(error)],
            })
        });
        Ok(stream::iter([Ok((csv::HEADER.into(), None))]).chain(chunks).boxed())
    }

    pub async fn summarize_journal(
        &self,
        caller: &Caller,
        request: Result<(JournalQuery, BTreeSet<Grouping>), Faults>,
    ) -> Result<Vec<SummaryRow>> {
        let groups = request.as_ref().map(|(_, groups)| groups.clone()).unwrap_or_default();
        let reading = self.open_journal(caller, request.map(|(query, _)| query)).await?;
        let mut summary = Summary::new(groups, reading.query.zone(), reading.promotions.clone());
        let mut next = Some(reading.query.start());
        while let Some(after) = next {
            let add = move |entries: Vec<Entry>| {
                entries.iter().try_for_each(|entry| summary.add(entry))?;
                Ok::<_, Faults>((entries.last().map(|last| (last.booked_at, last.number)), summary))
            };
            (next, summary) = self.journal_page(&reading, after, PAGE, add).await??;
        }
        Ok(summary.rows())
    }

    /// Enters all that has been committed, and closes what is past, unless the query's time is closed.
    async fn open_journal(
        &self,
        caller: &Caller,
        query: Result<JournalQuery, Faults>,
    ) -> Result<Arc<Reading>> {
        let (merchant, query) = (caller.require(Permission::RedemptionView)?, query?.checked()?);
        let (owner, asked) = (merchant.clone(), query.clone());
        let read = self.office(&merchant).query(move |session| {
            let mut sets = Vec::from_iter(asked.promotion_id.map(|id| BTreeSet::from([id])));
            for pair in &asked.metadata {
                sets.push(session.promotions_with(&owner, pair)?);
            }
            Ok((session.journal_closed_until(&owner)?, sets.into_iter().reduce(|a, b| &a & &b)))
        });
        let (closed_until, promotions) = read.await?;
        if closed_until < Some(query.end()) {
            let catch_up = async {
                self.catch_up(&merchant, Backlog::OrdersWithoutHistory, |session, it| {
                    session.store_histories(it)
                })
                .await?;
                self.catch_up(&merchant, Backlog::Journal, |session, it| session.enter_journal(it))
                    .await
            };
            catch_up.await.map_err(|error| {
                if matches!(error, Error::ReportsNotReady) { Error::JournalNotReady } else { error }
            })?;
            let (owner, until) = (merchant.clone(), self.now() - OPEN_FOR);
            self.office(&merchant)
                .write(move |session| Ok(session.close_journal(&owner, until)?))
                .await?;
        }
        Ok(Arc::new(Reading { merchant, query, promotions }))
    }

    /// `work` runs off the threads that serve requests.
    async fn journal_page<T: Send + 'static>(
        &self,
        reading: &Arc<Reading>,
        after: JournalPlace,
        limit: u16,
        work: impl FnOnce(Vec<Entry>) -> T + Send + 'static,
    ) -> Result<T> {
        let reading = reading.clone();
        let read = self.read_ledger(reading.merchant.clone(), move |session, merchant| {
            let query = &reading.query;
            let filters = (query.location_id.as_deref(), query.promotion_id);
            Ok(work(session.journal_entries(&merchant, (after, query.end()), filters, limit)?))
        });
        read.await
    }
}

/// Starts another chunk once the last is long, so that each fits a gRPC message.
fn add_to_chunks(chunks: &mut Vec<String>, write: impl FnOnce(&mut String) -> std::fmt::Result) {
    if chunks.last().is_none_or(|last| last.len() > 256 * 1024) {
        chunks.push(String::new());
    }
    // Writing to a string cannot fail.
    chunks.last_mut().map(write);
}
