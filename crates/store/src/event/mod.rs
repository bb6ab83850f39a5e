//! Events: posting those of promotions and offers, reading them all, and pruning them.

mod mark;
mod milestones;
mod post;
mod prune;
mod read;

use diesel::prelude::*;
use haggle_domain::Named;
use haggle_domain::event::EventTypes;
use jiff::Timestamp;
pub use mark::EventMark;
pub(crate) use post::Posts;
pub use read::EventSpan;
use serde_json::{Map, Value};
use uuid::Uuid;

use crate::Error;
use crate::columns::{Id, Instant, from_json};
use crate::schema::events;

/// Something that happened, as other services are told of it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    /// Its place among its merchant's.
    pub position: i64,
    pub id: Uuid,
    /// Text, since a later release may have written it.
    pub event_type: String,
    pub timestamp: Timestamp,
    pub data: Map<String, Value>,
}

#[derive(Queryable, Selectable)]
#[diesel(table_name = events)]
struct EventRow {
    position: i64,
    id: Id,
    event_type: String,
    happened_at: Instant,
    customer_id: Option<String>,
    data: String,
}

impl EventRow {
    fn into_event(self) -> Result<Event, Error> {
        let Self { position, id, event_type, happened_at, customer_id, data } = self;
        let mut data: Map<_, _> = from_json(&data)?;
        data.extend(customer_id.map(|id| ("customer_id".to_owned(), Value::from(id))));
        Ok(Event { position, id: id.0, event_type, timestamp: happened_at.0, data })
    }
}

/// Each name between spaces, for `LIKE` to find. Empty for all types.
pub(crate) fn spaced(types: &EventTypes) -> String {
    types.named().flat_map(|kind| [" ", kind.name(), " "]).collect()
}
