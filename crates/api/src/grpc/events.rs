use futures_util::StreamExt;
use haggle_app::{Event, EventPage, EventQuery};
use haggle_proto as pb;
use haggle_proto::event_service_server::EventService;
use haggle_wire::{convert, json};
use tonic::{Request, Response};

use super::{Reply, Stream, open};
use crate::error::OrStatus;
use crate::{Api, offload_if};

/// A watch's pages are as large as may be, so that one that is far behind catches up soon.
const WATCH_PAGE: i32 = i32::MAX;
const MANY_EVENTS: usize = 100;

fn query(after: String, types: Vec<String>, page_size: i32) -> EventQuery {
    let mut query = EventQuery::default();
    (query.after, query.types, query.page_size) = (after, types, page_size);
    query
}

fn write_page(EventPage { events, cursor, has_more, .. }: EventPage) -> pb::ListEventsResponse {
    let write = |event: Event| pb::Event {
        id: event.id.to_string(),
        r#type: event.event_type,
        timestamp: Some(convert::write_time(event.timestamp)),
        data: Some(json::to_struct(event.data)),
    };
    let events = offload_if(events.len() > MANY_EVENTS, || events.into_iter().map(write).collect());
    pb::ListEventsResponse { events, cursor, has_more }
}

#[tonic::async_trait]
impl EventService for Api {
    type WatchEventsStream = Stream<pb::ListEventsResponse>;

    async fn list_events(
        &self,
        request: Request<pb::ListEventsRequest>,
    ) -> Reply<pb::ListEventsResponse> {
        let (caller, pb::ListEventsRequest { after, types, page_size }) = open(request)?;
        let page = self.app.list_events(&caller, &query(after, types, page_size)).await;
        Ok(Response::new(write_page(page.or_status()?)))
    }

    async fn watch_events(
        &self,
        request: Request<pb::WatchEventsRequest>,
    ) -> Reply<Self::WatchEventsStream> {
        let (caller, pb::WatchEventsRequest { after, types }) = open(request)?;
        let pages =
            self.app.watch_events(&caller, &query(after, types, WATCH_PAGE)).await.or_status()?;
        Ok(Response::new(pages.map(|page| page.map(write_page).or_status()).boxed()))
    }
}
