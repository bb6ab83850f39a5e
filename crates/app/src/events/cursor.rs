//! A cursor is a position among one merchant's events, good with any types.

use haggle_domain::{Invalid, MerchantId};
use haggle_store::EventMark;
use jiff::Timestamp;

use crate::paging::{Cursor, Tokens};

#[derive(Clone, Copy)]
pub(super) enum Start {
    Oldest,
    Now,
    After(EventCursor),
}

#[derive(Clone, Copy)]
pub(super) struct EventCursor {
    pub position: i64,
    /// Of the event at that position, if there was one.
    pub mark: Option<EventMark>,
}

impl Start {
    pub(super) fn read(merchant: &MerchantId, after: &str) -> Result<Self, Invalid> {
        match after.trim() {
            "" => Ok(Self::Oldest),
            "now" => Ok(Self::Now),
            token => EventCursor::read(merchant, token)
                .map(Self::After)
                .ok_or_else(|| Invalid::value(after, "is not a cursor of this merchant's events")),
        }
    }
}

impl EventCursor {
    pub(super) fn at(position: i64) -> Self {
        Self { position, mark: None }
    }

    fn read(merchant: &MerchantId, token: &str) -> Option<Self> {
        let Cursor { number, text } = tokens(merchant).read(token)?;
        let mark = text.split_once('.').and_then(|(id, at)| {
            let filed_at = Timestamp::from_microsecond(at.parse().ok()?).ok()?;
            Some(EventMark::new(id.parse().ok()?, filed_at))
        });
        Some(Self { position: number, mark })
    }

    pub(super) fn write(self, merchant: &MerchantId) -> String {
        let text =
            |mark: EventMark| format!("{}.{}", mark.outbox_id, mark.filed_at.as_microsecond());
        let text = self.mark.map(text).unwrap_or_default();
        tokens(merchant).write(&Cursor { number: self.position, text })
    }
}

/// Readers store cursors, so this scope can never change.
fn tokens(merchant: &MerchantId) -> Tokens {
    Tokens(format!("events of {merchant}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cursor_that_a_reader_has_stored_stays_good() {
        assert_eq!(
            EventCursor::at(42).write(&MerchantId::from_stored("shop")),
            "GBDdNzDYAAAAAAAAACo"
        );
    }
}
