//! The state of one validation, and its checks of single values.

use rust_decimal::Decimal;

use crate::money::{Amount, Currency, Quantity};
use crate::promotion::{Definition, Kind};
use crate::{Cause, Faults, Invalid};

pub(super) struct Check<'a> {
    pub definition: &'a Definition,
    pub must_be_complete: bool,
    pub faults: &'a mut Faults,
}

impl Check<'_> {
    /// Notes a fault if `is_so`.
    pub(super) fn refuse(&mut self, field: &str, is_so: bool, cause: impl Into<Cause>) {
        if is_so {
            self.faults.note(field, cause.into());
        }
    }

    pub(super) fn needed<T>(&mut self, field: &str, value: Option<T>) -> Option<T> {
        if self.must_be_complete && value.is_none() && !self.definition.method.is_empty() {
            self.faults.note(field, Cause::Required(", except in a draft"));
        }
        value
    }

    pub(super) fn currency(&mut self) -> Option<Currency> {
        let missing = || Invalid::new("is required once the promotion holds an amount of money");
        let field = if self.definition.kind == Kind::Campaign {
            "limits.currency"
        } else {
            "method.currency"
        };
        self.faults.check(field, self.definition.currency().ok_or_else(missing))
    }

    pub(super) fn amount(&mut self, field: &str, major: Option<Decimal>) -> Option<Amount> {
        let major = self.faults.check(field, positive(major?))?;
        let currency = self.currency()?;
        self.faults.check(field, currency.amount(major))
    }

    pub(super) fn quantity(&mut self, field: &str, units: Option<Decimal>) -> Option<Quantity> {
        self.faults.check(field, Quantity::of_promotion(units?))
    }

    pub(super) fn count(&mut self, field: &str, count: Option<i32>) -> Option<u32> {
        let count = count?;
        self.faults.check(field, positive(count.into())).map(|_| count.unsigned_abs())
    }
}

pub(super) fn positive(value: Decimal) -> Result<Decimal, Invalid> {
    if value > Decimal::ZERO { Ok(value) } else { Err(Invalid::new("must be over 0")) }
}
