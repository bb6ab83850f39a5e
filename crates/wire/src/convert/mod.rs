//! Protobuf messages to domain values and back. Reading notes every fault and goes on.

pub mod cart;
pub mod code;
pub mod journal;
mod kept_cart;
pub mod lift;
pub mod lines;
pub mod offer;
pub mod promotion;
pub mod quote;
pub mod redemption;
pub mod report;
pub mod sale;
pub mod shelf_prices;
pub mod simulation;

use std::collections::BTreeMap;
use std::fmt::Display;
use std::str::FromStr;

use haggle_app::{ListItem, PageRequest};
use haggle_domain::money::Exact;
use haggle_domain::text::Localized;
use haggle_domain::{Fault, Faults, Invalid, Named};
use jiff::Timestamp;
use prost::Message;
use rust_decimal::Decimal;

use crate::writing::{Field, Format};

/// A generated enum whose values have the names of a domain enum's.
pub trait WireEnum: TryFrom<i32> + Into<i32> {
    fn name(&self) -> &'static str;
    fn named(name: &str) -> Option<Self>;
}

macro_rules! wire_enums {
    ($($($part:ident)::+),+ $(,)?) => {
        $(impl WireEnum for haggle_proto::$($part)::+ {
            fn name(&self) -> &'static str {
                self.as_str_name()
            }

            fn named(name: &str) -> Option<Self> {
                Self::from_str_name(name)
            }
        })+
    };
}

wire_enums! {
    delivery::Status,
    code_info::Status,
    history_entry::Action,
    journal_entry::Kind,
    summarize_journal_request::Group,
    promotion_lift::Verdict,
    list_offers_request::DateWindow,
    limits::Period,
    method::Allocation,
    method::Pick,
    method::Target,
    method::Type,
    offer::Status,
    offer::Type,
    promotion::Status,
    promotion::Trigger,
    promotion::Type,
    quote::hint::Kind,
    quote::rejected::Reason,
    quote_request::Terms,
    redemption::Status,
    redemption::change::Kind,
    redemption::finding::Kind,
    rule::DataType,
    rule::Operator,
    schedule::Day,
    simulate_request::DateOrder,
    simulate_request::DecimalSeparator,
    webhook::Status,
}

/// None for the unspecified value.
pub fn read_enum<W: WireEnum, D: Named>(
    faults: &mut Faults,
    field: impl Display,
    number: i32,
) -> Option<D> {
    let known =
        W::try_from(number).map_err(|_| Invalid::new(format!("{number} is not a known value")));
    D::from_name(faults.check(field, known)?.name())
}

pub fn write_enum<W: WireEnum>(value: impl Into<Option<&'static str>>) -> i32 {
    value.into().and_then(W::named).map_or(0, Into::into)
}

pub fn read_decimal(faults: &mut Faults, field: impl Display, text: &str) -> Option<Decimal> {
    faults.optional(field, text).map(|Exact(decimal)| decimal)
}

/// Empty for None.
pub fn write_text(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

pub fn non_empty(text: String) -> Option<String> {
    Some(text).filter(|text| !text.is_empty())
}

pub fn read_time(
    faults: &mut Faults,
    field: &str,
    time: Option<prost_types::Timestamp>,
) -> Option<Timestamp> {
    /// The years 1 to 9999, as `google.protobuf.Timestamp` has it.
    const SECONDS: std::ops::RangeInclusive<i64> = -62_135_596_800..=253_402_300_799;
    let prost_types::Timestamp { seconds, nanos } = time?;
    if !SECONDS.contains(&seconds) || !(0..1_000_000_000).contains(&nanos) {
        faults.add(field, "is not an instant from the year 1 to 9999");
        return None;
    }
    // The last day of 9999, a common way to say "never", is a few hours past jiff's range.
    Some(Timestamp::new(seconds, nanos).unwrap_or(Timestamp::MAX))
}

pub fn write_time(time: Timestamp) -> prost_types::Timestamp {
    prost_types::Timestamp { seconds: time.as_second(), nanos: time.subsec_nanosecond() }
        .normalized()
}

pub fn write_texts(texts: &Localized) -> BTreeMap<String, String> {
    texts.iter().map(|(language, text)| (language.to_owned(), text.to_owned())).collect()
}

pub fn write_count<T: TryFrom<u64> + Default>(count: impl TryInto<u64>) -> T {
    count.try_into().ok().and_then(|count| count.try_into().ok()).unwrap_or_default()
}

/// One required field on its own, such as an id.
pub fn required<T: FromStr<Err = Invalid>>(field: &str, text: &str) -> Result<T, Faults> {
    let mut faults = Faults::default();
    let value = faults.required(field, text);
    faults.or_some(value)
}

pub fn page(size: i32, token: String) -> PageRequest {
    PageRequest { size, token }
}

/// In protobuf.
pub fn encoded_bytes(item: ListItem<'_>) -> usize {
    match item {
        ListItem::Promotion(item) => promotion::write(item, item.updated_at).encoded_len(),
        ListItem::History(entry) => promotion::write_history((entry.clone(), 1)).encoded_len(),
        ListItem::Offer(item) => offer::write(item).encoded_len(),
        ListItem::Redemption(order) => redemption::write_state(order).encoded_len(),
        ListItem::OrderHistory(history) => redemption::history_bytes(history),
        ListItem::JournalEntry(entry) => journal::write_entry(entry).encoded_len(),
        ListItem::Sales(sales) => report::write_row(sales).encoded_len(),
        _ => 0,
    }
}

impl crate::writing::Message for &Fault {
    fn write_fields(&self, out: &mut impl Format) {
        out.text(Field::json(r#""field":"#), &self.field);
        out.text(Field::json(r#""description":"#), &self.cause);
    }
}
