//! Reading a merchant's events from a cursor, and the jobs that keep them.

mod cursor;
mod jobs;
mod watch;
mod watchers;

use cursor::{EventCursor, Start};
use haggle_domain::event::EventTypes;
use haggle_domain::{Faults, MerchantId};
use haggle_store::{Backlog, Event, EventSpan, Session};
pub(crate) use watchers::Watchers;

use crate::{App, Caller, Error, Permission, Result};

const DEFAULT_SIZE: u16 = 100;
const MAX_SIZE: u16 = 1000;
/// How many batches a read files before it answers. After a large import there are far more.
const MAX_FILINGS: usize = 10;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct EventQuery {
    /// A cursor; or empty for the oldest event that is kept, or `now` for only those to come.
    pub after: String,
    /// Empty for all.
    pub types: Vec<String>,
    /// Zero for the default. More than the most is read as the most.
    pub page_size: i32,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EventPage {
    pub events: Vec<Event>,
    /// Where to go on from. It moves past events of other types too.
    pub cursor: String,
    /// Whether to read on at once, also after a page that is empty.
    pub has_more: bool,
}

/// What one reader wants.
#[derive(Clone)]
struct Reading {
    merchant: MerchantId,
    types: EventTypes,
    size: u16,
}

/// All events that a reader wants, up to a position.
struct Stretch {
    events: Vec<Event>,
    reached: EventCursor,
    has_more: bool,
}

impl Reading {
    fn of(caller: &Caller, query: &EventQuery) -> Result<(Self, Start)> {
        let (merchant, mut faults) = (caller.require(Permission::EventView)?, Faults::default());
        let start = faults.check("after", Start::read(&merchant, &query.after));
        let types = EventTypes::read(&query.types, &mut faults);
        if query.page_size < 0 {
            faults.add("page_size", "must not be negative");
        }
        let size = match query.page_size {
            0 => DEFAULT_SIZE,
            size => u16::try_from(size).unwrap_or(MAX_SIZE).min(MAX_SIZE),
        };
        Ok((Self { merchant, types, size }, faults.or_some(start)?))
    }

    fn page(&self, Stretch { events, reached, has_more }: Stretch) -> EventPage {
        EventPage { events, cursor: reached.write(&self.merchant), has_more }
    }
}

impl App {
    /// Oldest first. A reader that goes on until there are no more has all that was committed.
    pub async fn list_events(&self, caller: &Caller, query: &EventQuery) -> Result<EventPage> {
        let (reading, start) = Reading::of(caller, query)?;
        Ok(reading.page(self.read_fresh_events(&reading, start).await?))
    }

    async fn read_fresh_events(&self, reading: &Reading, start: Start) -> Result<Stretch> {
        let merchant = reading.merchant.clone();
        let file = self.office(&merchant).run(move |store| {
            let mut has_more =
                store.query(|session| session.has_backlog(Backlog::Outbox, &merchant))?;
            for _ in 0..MAX_FILINGS {
                has_more = has_more && store.write(|session| session.file_outbox(&merchant))?;
            }
            Ok(has_more)
        });
        let has_unfiled = file.await?;
        let stretch = self.read_events(reading.clone(), start).await?;
        Ok(Stretch { has_more: stretch.has_more || has_unfiled, ..stretch })
    }

    async fn read_events(&self, reading: Reading, start: Start) -> Result<Stretch> {
        let Reading { merchant, types, size } = reading;
        let read = self.office(&merchant).snapshot(move |session| {
            let span = session.event_span(&merchant)?;
            let from = match start {
                Start::Oldest => EventCursor::at(span.pruned),
                Start::Now => EventCursor::at(span.last),
                Start::After(cursor) => cursor,
            };
            let after = position_of(session, &merchant, from, span)?;
            let (events, position) = session.events_after(&merchant, after, span, &types, size)?;
            let reached = match from.mark {
                Some(_) if position == from.position => from,
                _ => EventCursor { position, mark: session.event_mark(&merchant, position)? },
            };
            Ok(Stretch { events, reached, has_more: position < span.last })
        });
        read.await
    }
}

/// The cursor's own position, unless the database has lost writes since it was given out.
fn position_of(
    session: &mut Session<'_>,
    merchant: &MerchantId,
    EventCursor { position, mark }: EventCursor,
    span: EventSpan,
) -> Result<i64> {
    const RESTORED: Error = Error::StaleCursor("the database has been restored to before it");
    if position < span.pruned {
        return Err(Error::StaleCursor("events after it are no longer kept"));
    } else if position > span.passed {
        return Err(RESTORED);
    }
    let Some(mark) = mark else { return Ok(position) };
    match session.event_mark(merchant, position)? {
        Some(stored) if stored == mark => Ok(position),
        Some(_) => Err(RESTORED),
        None => Ok(session.position_after_refiled(merchant, (position, mark), span)?),
    }
}
