//! Small conversions that the three kinds of row share.

use haggle_domain::Named;
use haggle_domain::rule::Rule;
use rust_decimal::Decimal;

use crate::Error;
use crate::columns::{Exact, from_name};

pub(super) fn count(rules: &[Rule]) -> i32 {
    rules.len().try_into().unwrap_or(i32::MAX)
}

pub(super) fn name(value: Option<impl Named>) -> Option<String> {
    value.map(|value| value.name().to_owned())
}

pub(super) fn named<T: Named>(name: Option<String>) -> Result<Option<T>, Error> {
    name.as_deref().map(from_name).transpose()
}

pub(super) fn decimal(column: Option<Exact>) -> Option<Decimal> {
    column.map(|exact| exact.0)
}
