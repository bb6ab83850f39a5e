use compact_str::CompactString;

use super::{Hint, Rejected};
use crate::PromotionId;
use crate::money::{Amount, Currency, Quantity};
use crate::text::Localized;

/// The price of a cart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quote {
    pub currency: Currency,
    /// As in the cart: the items, and then the shipping charges.
    pub lines: Vec<PricedLine>,
    /// In order of application.
    pub applied: Vec<Applied>,
    /// In order of application, unknown codes last.
    pub rejected: Vec<Rejected>,
    /// What the shopper could add, if the quote was explained. Claims come first, then the nearest.
    pub hints: Vec<Hint>,
    /// A search stopped at its bound, so a larger discount may exist.
    pub best_deal_unproven: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PricedLine {
    pub id: CompactString,
    pub is_shipping: bool,
    pub quantity: Quantity,
    pub subtotal: Amount,
    pub discount: Amount,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Applied {
    pub promotion_id: PromotionId,
    pub campaign_id: Option<PromotionId>,
    /// The code that unlocked it: its own, or its campaign's.
    pub code: Option<CompactString>,
    /// Whether that code is one of its own single-use ones, which this order uses up.
    pub single_use: bool,
    /// Whether it is one of its campaign's, which an order uses once however many members apply.
    pub campaign_single_use: bool,
    pub name: Localized,
    pub amount: Amount,
    /// In line order, and never zero.
    pub shares: Vec<Share>,
    /// A bundle's sets, in line order.
    pub sets: Vec<Set>,
}

/// Sets of a bundle that are all alike, as in "Meal deal × 2".
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Set {
    pub count: u64,
    /// In line order. Of one line, the discounted units come before the paid ones.
    pub lines: Vec<SetLine>,
}

/// The units that each of those sets has of one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SetLine {
    /// An index into [`Quote::lines`].
    pub line: usize,
    /// Whether they fill a part that is paid for in full.
    pub paid: bool,
    pub quantity: Quantity,
}

/// The part of one promotion's discount that falls on one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Share {
    /// An index into [`Quote::lines`].
    pub line: usize,
    pub quantity: Quantity,
    pub amount: Amount,
}

impl PricedLine {
    pub fn total(&self) -> Amount {
        self.subtotal - self.discount
    }
}

impl Quote {
    pub fn items(&self) -> impl Iterator<Item = &PricedLine> {
        self.lines.iter().filter(|line| !line.is_shipping)
    }

    pub fn shipping(&self) -> impl Iterator<Item = &PricedLine> {
        self.lines.iter().filter(|line| line.is_shipping)
    }

    pub fn subtotal(&self) -> Amount {
        self.items().map(|line| line.subtotal).sum()
    }

    pub fn shipping_subtotal(&self) -> Amount {
        self.shipping().map(|line| line.subtotal).sum()
    }

    pub fn discount(&self) -> Amount {
        self.applied.iter().map(|applied| applied.amount).sum()
    }

    pub fn total(&self) -> Amount {
        self.lines.iter().map(PricedLine::total).sum()
    }
}
