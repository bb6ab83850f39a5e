//! What was paid for the units that come back.
//!
//! Every figure is the difference between two running totals, so a line's refunds add up to
//! exactly what was paid: three units for 10.00 come back as 3.33, 3.34 and 3.33.

use std::collections::{HashMap, HashSet};

use compact_str::CompactString;
use jiff::Timestamp;

use super::{Redemption, RedemptionRefusal, RedemptionStatus};
use crate::money::{Amount, Currency, Quantity};
use crate::pricing::PricedLine;
use crate::{Faults, Invalid};

/// Some units of one line that came back.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Return {
    pub line_id: CompactString,
    pub quantity: Quantity,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RefundedLine {
    pub returned: Return,
    pub amount: Amount,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refund {
    pub currency: Currency,
    pub lines: Vec<RefundedLine>,
}

impl Refund {
    pub fn amount(&self) -> Amount {
        self.lines.iter().map(|line| line.amount).sum()
    }

    /// What is waived was never paid, and so cannot be paid back. The last lines get less.
    #[must_use]
    pub fn at_most(mut self, mut paid: Amount) -> Self {
        for line in &mut self.lines {
            line.amount = line.amount.min(paid);
            paid -= line.amount;
        }
        self
    }

    /// Whether it answered these same returns, in any order.
    pub fn answers(&self, returns: &[Return]) -> bool {
        let mut refunded: Vec<_> = self.lines.iter().map(|line| &line.returned).collect();
        let mut asked: Vec<_> = returns.iter().collect();
        refunded.sort_unstable();
        asked.sort_unstable();
        refunded == asked
    }
}

impl Redemption {
    /// The order with these units returned, and what to pay back for them.
    pub fn refund(
        &self,
        returns: &[Return],
        now: Timestamp,
    ) -> Result<(Self, Refund), RedemptionRefusal> {
        self.take_back(returns, now, "refunded")
    }

    /// `wanted` is what an order in another status is told that it cannot be.
    pub(crate) fn take_back(
        &self,
        returns: &[Return],
        now: Timestamp,
        wanted: &'static str,
    ) -> Result<(Self, Refund), RedemptionRefusal> {
        let status = self.status_at(now);
        if status != RedemptionStatus::Committed {
            return Err(RedemptionRefusal::WrongStatus { status, wanted });
        }
        let lines = &self.quote.lines;
        let positions: HashMap<_, _> =
            lines.iter().enumerate().map(|(at, line)| (&line.id, at)).collect();
        let mut next = self.clone();
        next.returned.resize(lines.len(), Quantity::ZERO);
        let (mut faults, mut seen, mut refunded) = (Faults::default(), HashSet::new(), Vec::new());
        if returns.is_empty() {
            faults.add("lines", "must name at least one line");
        }
        for (index, returned) in returns.iter().enumerate() {
            let at = match positions.get(&returned.line_id) {
                Some(at) if seen.insert(at) => Ok(*at),
                Some(_) => Err(Invalid::value(&returned.line_id, "is repeated")),
                None => Err(Invalid::value(&returned.line_id, "is not a line of this order")),
            };
            let Some(at) = faults.check(format_args!("lines[{index}].line_id"), at) else {
                continue;
            };
            let left = lines[at].quantity - next.returned[at];
            if returned.quantity > left {
                let cause = format_args!("is more than the {left} not yet returned");
                faults.add(format_args!("lines[{index}].quantity"), cause);
                continue;
            }
            next.returned[at] += returned.quantity;
            let amount = next.refunded_on(at) - self.refunded_on(at);
            refunded.push(RefundedLine { returned: returned.clone(), amount });
        }
        Ok(faults.or((next, Refund { currency: self.quote.currency, lines: refunded }))?)
    }

    /// The sum of its refunds.
    pub fn refunded(&self) -> Amount {
        (0..self.returned.len()).map(|line| self.refunded_on(line)).sum()
    }

    /// What the shopper has paid and not had back.
    pub fn net_total(&self) -> Amount {
        self.quote.total() - self.refunded()
    }

    /// Each applied promotion's discount on the units that were kept.
    pub fn net_discounts(&self) -> impl Iterator<Item = Amount> {
        self.quote.applied.iter().map(|applied| {
            let returned = applied.shares.iter().map(|s| self.returned_part(s.line, s.amount));
            applied.amount - returned.sum()
        })
    }

    /// Whether every unit is back. Shops often keep the shipping, so a charge is waited for only
    /// if it was discounted: that money stays spent until the charge is refunded too.
    pub(super) fn is_fully_returned(&self) -> bool {
        let is_settled = |(line, back): (&PricedLine, &Quantity)| {
            *back == line.quantity || (line.is_shipping && line.discount.is_zero())
        };
        !self.returned.is_empty() && self.quote.lines.iter().zip(&self.returned).all(is_settled)
    }

    pub(super) fn refunded_on(&self, line: usize) -> Amount {
        self.returned_part(line, self.quote.lines[line].total())
    }

    pub(crate) fn returned_part(&self, line: usize, amount: Amount) -> Amount {
        let returned = self.returned.get(line).copied().unwrap_or_default();
        amount.share(returned, self.quote.lines[line].quantity)
    }
}
