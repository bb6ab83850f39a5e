//! Reading a form's values, and noting what cannot be read at its control.

use std::str::FromStr;

use haggle_domain::money::Currency;
use haggle_domain::time::parse_date;
use haggle_domain::{Faults, Invalid};
use jiff::civil::Date;
use rust_decimal::Decimal;

use super::Form;
use super::numbers::{self, Unit};

pub(crate) struct Reader<'a> {
    pub form: &'a Form,
    pub faults: Faults,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(form: &'a Form) -> Self {
        Self { form, faults: Faults::default() }
    }

    pub(crate) fn with<T>(
        &mut self,
        name: &str,
        parse: impl FnOnce(&str) -> Result<T, Invalid>,
    ) -> Option<T> {
        self.faults.check(name, parse(&self.form.text(name)?))
    }

    pub(crate) fn parse<T: FromStr<Err = Invalid>>(&mut self, name: &str) -> Option<T> {
        self.with(name, str::parse)
    }

    /// In the form's currency, whose sign it may carry.
    pub(crate) fn amount(&mut self, name: &str) -> Option<Decimal> {
        self.number(name, Unit::Amount(self.currency()))
    }

    pub(crate) fn price(&mut self, name: &str) -> Option<Decimal> {
        self.number(name, Unit::Price(self.currency()))
    }

    pub(crate) fn percent(&mut self, name: &str) -> Option<Decimal> {
        self.number(name, Unit::Percent)
    }

    pub(crate) fn decimal(&mut self, name: &str) -> Option<Decimal> {
        self.number(name, Unit::Quantity)
    }

    pub(crate) fn whole(&mut self, name: &str) -> Option<i32> {
        let number = self.number(name, Unit::Whole)?;
        let whole = match number.is_integer() {
            true => i32::try_from(number).map_err(|_| Invalid::new("is too large")),
            false => Err(Invalid::new("must be a whole number")),
        };
        self.faults.check(name, whole)
    }

    pub(crate) fn date(&mut self, name: &str) -> Option<Date> {
        self.with(name, parse_date)
    }

    fn number(&mut self, name: &str, unit: Unit) -> Option<Decimal> {
        self.with(name, |text| numbers::read(text, unit))
    }

    fn currency(&self) -> Option<Currency> {
        let names = ["method.currency", "limits.currency", "currency"];
        names.iter().find_map(|name| self.form.get(name).parse().ok())
    }
}
