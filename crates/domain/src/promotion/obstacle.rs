//! Why a promotion or a code gives nothing now, whatever is in the cart. Shoppers are told less.

use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::Period;
use crate::money::{Amount, Currency};

/// Each instant comes with the time zone of its promotion.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    Draft,
    Paused,
    Archived,
    NotStarted(Timestamp, TimeZone),
    Ended(Timestamp, TimeZone),
    /// With when its days and hours next begin.
    OutsideHours(Option<Timestamp>, TimeZone),
    UsedUp,
    BudgetSpent,
    /// What is left is less than its discount, so only a cart that saves less can get it.
    BudgetTooLow(Amount, Currency),
    CustomerLimitReached(Option<Period>),
    OtherCurrencyThanCampaign {
        member: Currency,
        campaign: Currency,
    },
    /// A rule on the customer's id leaves this one out.
    NotForThisCustomer,
    CustomerHeldOut,
    /// It is for other channels or another location than its campaign.
    OtherPlacesThanCampaign,
    /// What keeps its campaign from working.
    Campaign(Box<Obstacle>),
    NoLiveMember,
    /// None of a campaign's live members works, and this stops one of them.
    Members(Box<Obstacle>),
    CodeUsed,
    CodeDisabled,
    CodeExpired,
    CodeOfAnotherCustomer,
    /// This release cannot read it, or its campaign.
    Unreadable,
}

impl Obstacle {
    /// What it comes down to, in a campaign or its members.
    pub fn root(&self) -> &Self {
        match self {
            Self::Campaign(inner) | Self::Members(inner) => inner.root(),
            other => other,
        }
    }

    /// Whether time alone will remove it.
    pub fn is_temporary(&self) -> bool {
        matches!(self.root(), Self::NotStarted(..) | Self::OutsideHours(..))
    }
}
