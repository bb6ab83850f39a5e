//! An order's discounts as they were granted, and what they count against limits.

mod amendment;
mod effects;
mod finding;
mod history;
mod refund;
mod report;
mod returns;
mod sales;

use std::collections::BTreeMap;

pub use amendment::Amendment;
use compact_str::CompactString;
pub use effects::{Allowance, Effect, Effects, OrderState};
pub use finding::{Finding, FindingKind};
pub use history::{Change, ChangeKind, ChangedLine, History, Occasion, OrderRecord};
use jiff::Timestamp;
pub use refund::{Refund, RefundedLine, Return};
pub use report::{Report, ReportBuilder, ReportRow, Sale};
pub use returns::{ReturnReceipt, Returns, Settlement};
pub use sales::{PromotionSales, Sales};

use crate::money::{Amount, Quantity};
use crate::pricing::Quote;
use crate::{CustomerId, Faults, OrderId, PromotionId, named_enum};

named_enum! {
    pub enum RedemptionStatus {
        Held = "HELD",
        Committed = "COMMITTED",
        Released = "RELEASED",
        Expired = "EXPIRED",
    }
}

impl RedemptionStatus {
    /// Whether an order in this status counts against limits.
    pub fn counts(self) -> bool {
        matches!(self, Self::Held | Self::Committed)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Redemption {
    pub order_id: OrderId,
    pub customer_id: Option<CustomerId>,
    /// As it is recorded: a hold that has run out is `Held` until it is swept.
    pub status: RedemptionStatus,
    pub quote: Quote,
    /// Tells a repeat of the request from another cart.
    pub cart_hash: Vec<u8>,
    pub redeemed_at: Timestamp,
    pub expires_at: Option<Timestamp>,
    /// The units refunded so far, for each line of the quote. Empty before the first refund.
    pub returned: Vec<Quantity>,
}

/// What one order counts against one promotion.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Use {
    pub promotion_id: PromotionId,
    /// The single-use code that it has taken.
    pub code: Option<CompactString>,
    /// Its discount, less the part that was refunded.
    pub amount: Amount,
}

/// Why an order was left as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RedemptionRefusal {
    #[error(transparent)]
    Invalid(#[from] Faults),
    #[error("the hold has run out; redeem the order again")]
    HoldExpired,
    #[error("the order is {status}, so it cannot be {wanted}")]
    WrongStatus { status: RedemptionStatus, wanted: &'static str },
}

impl Redemption {
    pub fn status_at(&self, now: Timestamp) -> RedemptionStatus {
        match self.status {
            RedemptionStatus::Held if self.expires_at.is_some_and(|end| now >= end) => {
                RedemptionStatus::Expired
            }
            status => status,
        }
    }

    /// Whether it counts against limits as it is recorded. One that came back whole does not.
    pub fn counts(&self) -> bool {
        self.status.counts() && !self.is_fully_returned()
    }

    /// What it counts for.
    pub fn uses(&self) -> Vec<Use> {
        if self.counts() { self.granted() } else { Vec::new() }
    }

    /// What it got, whether or not that still counts: each promotion, and then each of their
    /// campaigns once, with the sum of its members.
    pub fn granted(&self) -> Vec<Use> {
        let (mut uses, mut campaigns) = (Vec::new(), BTreeMap::new());
        for (applied, amount) in self.quote.applied.iter().zip(self.net_discounts()) {
            let code = |single_use: bool| applied.code.clone().filter(|_| single_use);
            uses.push(Use {
                promotion_id: applied.promotion_id,
                code: code(applied.single_use),
                amount,
            });
            if let Some(promotion_id) = applied.campaign_id {
                let first = || Use {
                    promotion_id,
                    code: code(applied.campaign_single_use),
                    amount: Amount::ZERO,
                };
                campaigns.entry(promotion_id).or_insert_with(first).amount += amount;
            }
        }
        uses.extend(campaigns.into_values());
        uses
    }

    pub fn committed(&self, now: Timestamp) -> Result<Self, RedemptionRefusal> {
        match self.status_at(now) {
            RedemptionStatus::Held | RedemptionStatus::Committed => {
                Ok(Self { status: RedemptionStatus::Committed, expires_at: None, ..self.clone() })
            }
            RedemptionStatus::Expired => Err(RedemptionRefusal::HoldExpired),
            status => Err(RedemptionRefusal::WrongStatus { status, wanted: "committed" }),
        }
    }

    /// A hold that ran out has nothing left to give back, and stays expired.
    pub fn released(&self, now: Timestamp) -> Self {
        match self.status_at(now) {
            RedemptionStatus::Expired => self.swept(now),
            _ => Self { status: RedemptionStatus::Released, expires_at: None, ..self.clone() },
        }
    }

    /// With the status that it reads as.
    pub fn swept(&self, now: Timestamp) -> Self {
        Self { status: self.status_at(now), ..self.clone() }
    }
}
