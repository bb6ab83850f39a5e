//! Changing a committed order's cart, and forgetting whose an order was.

use jiff::Timestamp;

use super::{Redemption, RedemptionRefusal, RedemptionStatus};
use crate::CustomerId;
use crate::money::Amount;
use crate::pricing::Reason;
use crate::promotion::{Promotion, Stage};

/// What an amendment asked for, which tells a repeat of it from another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Amendment {
    /// Its order's `redeemed_at`.
    pub priced_at: Timestamp,
    pub cart_hash: Vec<u8>,
    pub discount: Amount,
}

impl Amendment {
    pub fn new(priced_at: Timestamp, cart_hash: Vec<u8>, discount: Amount) -> Self {
        Self { priced_at, cart_hash, discount }
    }
}

impl Redemption {
    /// A refund has paid out on the lines as they are, so after one they stay.
    pub fn check_amendable(&self, now: Timestamp) -> Result<(), RedemptionRefusal> {
        let wanted = match self.status_at(now) {
            RedemptionStatus::Committed if self.returned.is_empty() => return Ok(()),
            RedemptionStatus::Committed => {
                "amended once it has a refund; use Return for an exchange"
            }
            _ => "amended",
        };
        Err(RedemptionRefusal::WrongStatus { status: self.status_at(now), wanted })
    }

    /// Without this id, and without what was derived from its cart. Amounts stay.
    pub fn erased(&self, customer: &CustomerId) -> Self {
        let mut order = self.clone();
        order.customer_id.take_if(|id| id == customer);
        order.cart_hash.clear();
        // Such a message repeats what the cart had.
        for rejected in order.quote.rejected.iter_mut().filter(|r| r.reason == Reason::NotEligible)
        {
            rejected.message = "This offer's conditions were not met.".into();
        }
        order
    }

    pub(super) fn is_erased(&self) -> bool {
        self.cart_hash.is_empty()
    }
}

impl Promotion {
    /// As it applies to an amendment of an order that got it: whatever has stopped it since.
    pub fn still_running(mut self) -> Self {
        (self.stage, self.archived) = (Stage::Published, false);
        (self.definition.schedule.starts_at, self.definition.schedule.ends_at) = (None, None);
        self
    }
}
