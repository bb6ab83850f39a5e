//! What a reader is told about an order file.

use haggle_domain::money::Currency;
use haggle_domain::rule::DataType;
use jiff::tz::TimeZone;

use crate::cell::dates::DateOrder;
use crate::cell::numbers::DecimalSeparator;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    pub currency: Currency,
    /// Of the times that have no offset.
    pub zone: TimeZone,
    /// Such as `order=Ticket`.
    pub columns: Vec<String>,
    pub date_order: Option<DateOrder>,
    pub decimal_separator: Option<DecimalSeparator>,
}

impl Options {
    pub fn new(currency: Currency) -> Self {
        let (columns, date_order, decimal_separator) = Default::default();
        Self { currency, zone: TimeZone::UTC, columns, date_order, decimal_separator }
    }
}

/// An attribute that some rule reads.
pub struct WantedAttribute {
    pub name: String,
    /// None if rules read it in several.
    pub data_type: Option<DataType>,
    /// An order's is the first that its rows have.
    pub on_cart: bool,
    pub on_lines: bool,
}
