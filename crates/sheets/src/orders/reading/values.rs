//! Numbers and dates, as this file spells them.

use haggle_domain::Faults;
use haggle_domain::money::Currency;
use jiff::Timestamp;
use rust_decimal::Decimal;

use crate::cell::dates::{self, DateOrder};
use crate::cell::numbers::{self, DecimalSeparator};
use crate::cell::spelling::{Reading, Spelling};
use crate::orders::options::Options;
use crate::sheet::line_number;

#[derive(Clone)]
pub(super) struct Values<'a> {
    options: &'a Options,
    /// A workbook's numbers come with a point, which says nothing of how its text is spelt.
    is_workbook: bool,
    pub dates: Spelling<DateOrder>,
    numbers: Spelling<DecimalSeparator>,
}

impl<'a> Values<'a> {
    pub(super) fn new(options: &'a Options, is_workbook: bool) -> Self {
        let (dates, numbers) =
            (Spelling::new(options.date_order), Spelling::new(options.decimal_separator));
        Self { options, is_workbook, dates, numbers }
    }

    pub(super) fn instant(&mut self, cell: &str, row_start: usize) -> Option<Timestamp> {
        let reading = dates::read(cell, &self.options.zone, self.options.date_order)?;
        self.dates.read(reading, cell, row_start)
    }

    /// Inlined, a plain number stays in registers on its way to the row.
    #[inline(always)]
    pub(super) fn number(&mut self, cell: &str, is_money: bool, start: usize) -> Option<Decimal> {
        match numbers::read_plain(cell) {
            Some(Reading::Shows(_, number)) if self.is_workbook => Some(number),
            Some(plain) => self.numbers.read(plain, cell, start),
            None => self.formatted_number(cell, is_money, start),
        }
    }

    #[cold]
    fn formatted_number(&mut self, cell: &str, is_money: bool, start: usize) -> Option<Decimal> {
        let reading = numbers::read(cell, self.telling_currency().filter(|_| is_money))?;
        match reading {
            Reading::Shows(_, number) if self.is_workbook && cell.parse::<Decimal>().is_ok() => {
                Some(number)
            }
            reading => self.numbers.read(reading, cell, start),
        }
    }

    fn telling_currency(&self) -> Option<Currency> {
        Some(self.options.currency).filter(|_| self.options.decimal_separator.is_none())
    }

    /// A figure that only checks others, in ten-thousandths. It never stops the run.
    pub(super) fn figure(&self, cell: &str) -> Option<i64> {
        let cell = Some(cell.trim_end_matches('%')).filter(|cell| !cell.is_empty())?;
        let mut number = self.numbers.peek(numbers::read(cell, self.telling_currency())?)?;
        number.rescale(4);
        number.mantissa().try_into().ok().filter(|_| number.scale() == 4)
    }

    /// True if a convention is now known that earlier rows needed.
    #[inline]
    pub(super) fn settle(&mut self) -> bool {
        self.dates.settle() | self.numbers.settle()
    }

    pub(super) fn agrees_with(&self, later: &Values<'_>) -> bool {
        self.dates.agrees_with(&later.dates) && self.numbers.agrees_with(&later.numbers)
    }

    pub(super) fn learn_from(&mut self, later: Values<'_>) {
        self.dates.learn_from(later.dates);
        self.numbers.learn_from(later.numbers);
    }

    /// At the end of the file.
    pub(super) fn check_settled(&self, text: &str) -> Result<(), Faults> {
        let mut faults = Faults::default();
        if let Some((start, cell)) = self.dates.unresolved() {
            faults.extend(dates::ask_for_order(line_number(text, *start), cell));
        }
        if let Some((start, cell)) = self.numbers.unresolved() {
            faults.extend(numbers::ask_for_separator(line_number(text, *start), cell));
        }
        faults.or(())
    }
}
