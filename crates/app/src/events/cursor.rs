//! A cursor is a position among one merchant's events, good with any types.

use haggle_domain::{Invalid, MerchantId};

use crate::paging::{Cursor, Tokens};

#[derive(Clone, Copy)]
pub(super) enum Start {
    Oldest,
    Now,
    After(i64),
}

impl Start {
    pub(super) fn read(merchant: &MerchantId, after: &str) -> Result<Self, Invalid> {
        match after.trim() {
            "" => Ok(Self::Oldest),
            "now" => Ok(Self::Now),
            cursor => {
                let position =
                    tokens(merchant).read(cursor).map(|cursor| Self::After(cursor.number));
                position.ok_or_else(|| {
                    Invalid::value(after, "is not a cursor of this merchant's events")
                })
            }
        }
    }
}

pub(super) fn write(merchant: &MerchantId, position: i64) -> String {
    tokens(merchant).write(&Cursor { number: position, text: String::new() })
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
        assert_eq!(write(&MerchantId::from_stored("shop"), 42), "GBDdNzDYAAAAAAAAACo");
    }
}
