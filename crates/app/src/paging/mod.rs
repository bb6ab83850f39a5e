//! Pages of a list, and the opaque tokens that lead from one to the next.

pub(crate) mod sizes;

use std::fmt::Debug;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use haggle_domain::Faults;
use jiff::Timestamp;
use sha2::{Digest, Sha256};

use crate::Result;

const DEFAULT_SIZE: u16 = 50;
const MAX_SIZE: u16 = 200;
/// Half of what a gRPC client takes by default, which leaves room for what a reply adds to an item.
const MAX_BYTES: usize = 2 << 20;
/// How many items are read before they are weighed.
const HANDFUL: usize = 10;
const CHECK_BYTES: usize = 6;

#[derive(Clone, Debug, Default)]
pub struct PageRequest {
    /// Zero for the default. More than the most is read as the most.
    pub size: i32,
    pub token: String,
}

impl PageRequest {
    pub fn first(size: i32) -> Self {
        Self { size, token: String::new() }
    }
}

#[derive(Clone, Debug)]
pub struct Page<T> {
    pub items: Vec<T>,
    /// Empty on the last page.
    pub next_token: String,
}

/// The sort key of a page's last item. Paging by key, not by offset, neither skips nor repeats
/// an item when others are added.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cursor {
    pub number: i64,
    pub text: String,
}

impl Cursor {
    pub(crate) fn at(time: Timestamp, text: impl ToString) -> Self {
        Self { number: time.as_microsecond(), text: text.to_string() }
    }

    pub(crate) fn of(text: impl ToString) -> Self {
        Self { number: 0, text: text.to_string() }
    }
}

pub(crate) struct Pager {
    size: u16,
    cursor: Option<Cursor>,
    tokens: Tokens,
}

impl Pager {
    pub(crate) fn new(request: &PageRequest, scope: impl Debug) -> Result<Self> {
        let size = match request.size {
            ..0 => return Err(Faults::one("page_size", "must not be negative").into()),
            0 => DEFAULT_SIZE,
            size => u16::try_from(size).unwrap_or(MAX_SIZE).min(MAX_SIZE),
        };
        let mut pager = Self { size, cursor: None, tokens: Tokens(format!("{scope:?}")) };
        if !request.token.is_empty() {
            pager.cursor = Some(pager.tokens.read(&request.token).ok_or_else(bad_token)?);
        }
        Ok(pager)
    }

    /// One more than a page, to learn whether there is another.
    pub(crate) fn limit(&self) -> u16 {
        self.size + 1
    }

    /// Where the page starts. A token's check is no signature, so its parts are read as input.
    pub(crate) fn after<T>(&self, read: impl FnOnce(&Cursor) -> Option<T>) -> Result<Option<T>> {
        Ok(self.cursor.as_ref().map(|cursor| read(cursor).ok_or_else(bad_token)).transpose()?)
    }

    /// For a list that is sorted by a time and an id.
    pub(crate) fn after_time<T: std::str::FromStr>(&self) -> Result<Option<(Timestamp, T)>> {
        self.after(|cursor| {
            let time = Timestamp::from_microsecond(cursor.number)
                .ok()
                .filter(|time| time.as_second() >= 0);
            time.zip(cursor.text.parse().ok())
        })
    }

    /// Reads the items of a page's keys, a few at a time, until the page is full by count or by
    /// bytes. `read` gives None for one that is to be left out.
    pub(crate) fn fill<K, T>(
        &self,
        keys: &[K],
        cursor: impl FnOnce(&K) -> Cursor,
        bytes_of: impl Fn(&T) -> usize,
        mut read: impl FnMut(&[K]) -> Result<Vec<Option<T>>>,
    ) -> Result<Page<T>> {
        let (mut items, mut bytes, mut done) = (Vec::new(), 0, 0);
        'page: for handful in keys[..keys.len().min(self.size.into())].chunks(HANDFUL) {
            for item in read(handful)? {
                bytes += item.as_ref().map_or(0, &bytes_of);
                if bytes > MAX_BYTES && !items.is_empty() {
                    break 'page;
                }
                items.extend(item);
                done += 1;
            }
        }
        let next = keys[..done]
            .last()
            .filter(|_| done < keys.len())
            .map(|last| self.tokens.write(&cursor(last)));
        Ok(Page { items, next_token: next.unwrap_or_default() })
    }

    /// For a page that ends early, though there may be more.
    pub(crate) fn token(&self, last: &Cursor) -> String {
        self.tokens.write(last)
    }

    /// For items so small that their count is bound enough.
    pub(crate) fn page<T>(&self, mut items: Vec<T>, cursor: impl FnOnce(&T) -> Cursor) -> Page<T> {
        let has_more = items.len() > self.size.into();
        items.truncate(self.size.into());
        let next = items.last().filter(|_| has_more).map(|last| self.tokens.write(&cursor(last)));
        Page { items, next_token: next.unwrap_or_default() }
    }
}

/// Holds the list and its filters, which a token is only good for.
pub(crate) struct Tokens(pub String);

impl Tokens {
    pub(crate) fn write(&self, cursor: &Cursor) -> String {
        let body = [&cursor.number.to_be_bytes(), cursor.text.as_bytes()].concat();
        URL_SAFE_NO_PAD.encode([&self.check(&body)[..CHECK_BYTES], &body].concat())
    }

    pub(crate) fn read(&self, token: &str) -> Option<Cursor> {
        let bytes = URL_SAFE_NO_PAD.decode(token).ok()?;
        let (check, body) = bytes.split_at_checked(CHECK_BYTES)?;
        // A fuzzer would never hit on the check.
        let is_ours = cfg!(fuzzing) || self.check(body).starts_with(check);
        let (number, text) = body.split_first_chunk().filter(|_| is_ours)?;
        Some(Cursor {
            number: i64::from_be_bytes(*number),
            text: str::from_utf8(text).ok()?.into(),
        })
    }

    fn check(&self, body: &[u8]) -> [u8; 32] {
        Sha256::new().chain_update(&self.0).chain_update(body).finalize().into()
    }
}

fn bad_token() -> Faults {
    Faults::one("page_token", "is not from this list with these filters")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_token_leads_on_only_in_the_list_that_gave_it() {
        let page = Pager::new(&PageRequest::first(2), "odd")
            .unwrap()
            .page(vec![1, 3, 5], |n| Cursor::of(n));
        assert_eq!(page.items, [1, 3]);
        let next = PageRequest { size: 2, token: page.next_token };
        assert_eq!(Pager::new(&next, "odd").unwrap().cursor, Some(Cursor::of(3)));
        assert!(Pager::new(&next, "even").is_err());
    }
}
