//! Following a merchant's events as they come.

use std::sync::Arc;
use std::time::{Duration, Instant};

use futures_util::StreamExt;
use futures_util::stream::{self, BoxStream};
use haggle_domain::event::EventTypes;
use haggle_store::Event;
use tokio::sync::watch;
use tokio::time::timeout;

use super::cursor::{EventCursor, Start};
use super::watchers::News;
use super::{EventPage, EventQuery, MAX_SIZE, Reading, Stretch};
use crate::sharing::fair_pool::Part;
use crate::{App, Caller, Error, Result};

/// How soon an idle watch notices that it must end. That takes no query.
const CHECK_EVERY: Duration = Duration::from_millis(500);
/// A page without events is sent this often. It keeps the reader's cursor fresh, and proxies awake.
const HEARTBEAT: Duration = Duration::from_secs(15);

struct Watch {
    app: App,
    caller: Caller,
    reading: Reading,
    cursor: EventCursor,
    has_more: bool,
    news: watch::Receiver<Arc<News>>,
    _place: Part,
}

impl App {
    /// The pages of [`Self::list_events`], the first at once and the others as events come. It ends
    /// only with an error. It needs [the jobs](Self::start_jobs).
    pub async fn watch_events(
        &self,
        caller: &Caller,
        query: &EventQuery,
    ) -> Result<BoxStream<'static, Result<EventPage>>> {
        let (reading, start) = Reading::of(caller, query)?;
        let first = self.read_fresh_events(&reading, start).await?;
        let (cursor, has_more) = (first.reached, first.has_more);
        let ((news, _place), first) =
            (self.0.watchers.join(&reading.merchant, cursor.position)?, reading.page(first));
        let watch = Watch {
            app: self.clone(),
            caller: caller.clone(),
            reading,
            cursor,
            has_more,
            news,
            _place,
        };
        let rest = stream::try_unfold(watch, |mut watch| async move {
            Ok(Some((watch.next_page().await?, watch)))
        });
        Ok(stream::iter([Ok(first)]).chain(rest).boxed())
    }
}

impl Watch {
    async fn next_page(&mut self) -> Result<EventPage> {
        let began = Instant::now();
        loop {
            self.app.0.watchers.check_open()?;
            self.app.check_again(&self.caller).await?;
            let events = match self.read().await {
                Ok(Some(Stretch { events, reached, has_more })) => {
                    (self.cursor, self.has_more) = (reached, has_more);
                    events
                }
                Ok(None) | Err(Error::Overloaded) => {
                    let _ = timeout(CHECK_EVERY, self.news.changed()).await;
                    Vec::new()
                }
                Err(error) => return Err(error),
            };
            if !events.is_empty() || began.elapsed() >= HEARTBEAT {
                return Ok(self.reading.page(Stretch {
                    events,
                    reached: self.cursor,
                    has_more: self.has_more,
                }));
            }
        }
    }

    /// None if there is nothing new.
    async fn read(&mut self) -> Result<Option<Stretch>> {
        let news = self.news.borrow_and_update().clone();
        if self.cursor.position >= news.last && !self.has_more {
            return Ok(None);
        }
        if (news.after..news.last).contains(&self.cursor.position) {
            let all = Reading {
                merchant: self.reading.merchant.clone(),
                types: EventTypes::default(),
                size: MAX_SIZE,
            };
            let shared = news.events.get_or_try_init(|| {
                self.app.read_events(all, Start::After(EventCursor::at(news.after)))
            });
            if let Some(delivered) = shared.await.ok().and_then(|shared| self.own_part(shared)) {
                return Ok(Some(delivered));
            }
        }
        self.app.read_events(self.reading.clone(), Start::After(self.cursor)).await.map(Some)
    }

    /// None if that would not take it further, or is more than its page.
    fn own_part(&self, shared: &Stretch) -> Option<Stretch> {
        let position = self.cursor.position;
        let is_wanted =
            |event: &&Event| event.position > position && self.reading.types.has(&event.event_type);
        let events: Vec<_> = shared.events.iter().filter(is_wanted).cloned().collect();
        // Positions leap after a failover, and then only its own cursor says what it has had.
        let follows_on = shared.events.iter().any(|event| event.position == position + 1);
        let will_do = follows_on && events.len() <= self.reading.size.into();
        will_do.then_some(Stretch { events, ..*shared })
    }
}
