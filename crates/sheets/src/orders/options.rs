//! What a reader is told about an order file.

use haggle_domain::money::Currency;
use haggle_domain::rule::DataType;
use jiff::tz::TimeZone;

use crate::cell::dates::DateOrder;
use crate::cell::numbers::DecimalSeparator;
use crate::sheet::MAX_BYTES;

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
    /// Of the file, and of a workbook's sheets as text. At most 1 GiB.
    pub max_bytes: usize,
    /// Whether a second thread may help. The result is the same.
    pub on_two_cores: bool,
}

impl Options {
    pub fn new(currency: Currency) -> Self {
        let (columns, date_order, decimal_separator) = Default::default();
        Self {
            currency,
            zone: TimeZone::UTC,
            columns,
            date_order,
            decimal_separator,
            max_bytes: MAX_BYTES,
            on_two_cores: false,
        }
    }
}

/// An attribute that some rule reads.
#[derive(Clone, Debug)]
pub struct WantedAttribute {
    pub name: String,
    /// None if rules read it in several.
    pub data_type: Option<DataType>,
    /// An order's is the first that its rows have.
    pub on_cart: bool,
    pub on_lines: bool,
}
