//! Why a promotion gave no discount, for programs and for shoppers.

use compact_str::CompactString;

use super::CodeBar;
use crate::money::{Amount, Currency, Quantity};
use crate::promotion::{Calendar, Period};
use crate::rule::Condition;
use crate::text::Localized;
use crate::{PromotionId, named_enum};

named_enum! {
    pub enum Reason {
        UnknownCode = "UNKNOWN_CODE",
        AlreadyApplied = "ALREADY_APPLIED",
        NotActive = "NOT_ACTIVE",
        NotStarted = "NOT_STARTED",
        UsageLimitReached = "USAGE_LIMIT_REACHED",
        Expired = "EXPIRED",
        CustomerRequired = "CUSTOMER_REQUIRED",
        CustomerLimitReached = "CUSTOMER_LIMIT_REACHED",
        WrongLocation = "WRONG_LOCATION",
        WrongChannel = "WRONG_CHANNEL",
        OutsideSchedule = "OUTSIDE_SCHEDULE",
        WrongCurrency = "WRONG_CURRENCY",
        NotEligible = "NOT_ELIGIBLE",
        NoMatchingItems = "NO_MATCHING_ITEMS",
        MinimumNotMet = "MINIMUM_NOT_MET",
        SourceNotMet = "SOURCE_NOT_MET",
        BenefitNotInCart = "BENEFIT_NOT_IN_CART",
        NothingToDiscount = "NOTHING_TO_DISCOUNT",
        BudgetExhausted = "BUDGET_EXHAUSTED",
        NotCombinable = "NOT_COMBINABLE",
        CodeDisabled = "CODE_DISABLED",
        WrongCustomer = "WRONG_CUSTOMER",
        SetIncomplete = "SET_INCOMPLETE",
        HeldOut = "HELD_OUT",
    }
}

impl Reason {
    /// Whether adding to the cart would earn the promotion.
    pub fn is_near_miss(self) -> bool {
        matches!(
            self,
            Self::MinimumNotMet | Self::SourceNotMet | Self::BenefitNotInCart | Self::SetIncomplete
        )
    }
}

/// A promotion or a code that gave no discount.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejected {
    /// None for an unknown code.
    pub promotion_id: Option<PromotionId>,
    pub campaign_id: Option<PromotionId>,
    pub code: Option<CompactString>,
    /// The promotion's; empty for an unknown code.
    pub name: Localized,
    pub reason: Reason,
    pub message: String,
    pub missing_amount: Option<Amount>,
    pub missing_quantity: Option<Quantity>,
}

/// A reason with the facts behind it. Most are never reported, so it costs nothing to make.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Miss<'a> {
    UnknownCode,
    AlreadyApplied,
    NotActive,
    NotStarted,
    UsedUp,
    CodeUsed,
    CodeBarred(CodeBar),
    Expired,
    CustomerRequired,
    CustomerLimitReached(Option<Period>),
    WrongLocation,
    WrongChannel,
    OutsideSchedule(&'a Calendar),
    WrongCurrency(Currency),
    NotEligible(&'a Condition),
    HeldOut,
    NoMatchingItems { on_shipping: bool },
    MinimumNotMet { amount: Amount, quantity: Quantity },
    // In these three, `has_free` says that units which cost nothing were passed over.
    SourceNotMet { amount: Amount, quantity: Quantity, has_free: bool },
    BenefitNotInCart { has_free: bool },
    SetIncomplete { has_free: bool },
    NothingToDiscount,
    BudgetExhausted,
    NotCombinable { winner: &'a str },
    Outbid(Winners<'a>),
}

/// The deals of its own `one_per_unit` that got a promotion's units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Winners<'a> {
    pub first: &'a Localized,
    pub second: Option<&'a Localized>,
    pub count: usize,
}

impl Miss<'_> {
    pub(super) fn reason(self) -> Reason {
        match self {
            Self::UnknownCode => Reason::UnknownCode,
            Self::AlreadyApplied => Reason::AlreadyApplied,
            Self::NotActive => Reason::NotActive,
            Self::NotStarted => Reason::NotStarted,
            Self::UsedUp | Self::CodeUsed => Reason::UsageLimitReached,
            Self::Expired | Self::CodeBarred(CodeBar::Expired) => Reason::Expired,
            Self::CodeBarred(CodeBar::Disabled) => Reason::CodeDisabled,
            Self::CodeBarred(CodeBar::WrongCustomer) => Reason::WrongCustomer,
            Self::CustomerRequired => Reason::CustomerRequired,
            Self::CustomerLimitReached(_) => Reason::CustomerLimitReached,
            Self::WrongLocation => Reason::WrongLocation,
            Self::WrongChannel => Reason::WrongChannel,
            Self::OutsideSchedule(_) => Reason::OutsideSchedule,
            Self::WrongCurrency(_) => Reason::WrongCurrency,
            Self::NotEligible(_) => Reason::NotEligible,
            Self::HeldOut => Reason::HeldOut,
            Self::NoMatchingItems { .. } => Reason::NoMatchingItems,
            Self::MinimumNotMet { .. } => Reason::MinimumNotMet,
            Self::SourceNotMet { .. } => Reason::SourceNotMet,
            Self::BenefitNotInCart { .. } => Reason::BenefitNotInCart,
            Self::SetIncomplete { .. } => Reason::SetIncomplete,
            Self::NothingToDiscount => Reason::NothingToDiscount,
            Self::BudgetExhausted => Reason::BudgetExhausted,
            Self::NotCombinable { .. } | Self::Outbid(_) => Reason::NotCombinable,
        }
    }

    /// What the cart is short of; zero where it is not.
    pub(super) fn missing(self) -> (Amount, Quantity) {
        match self {
            Self::MinimumNotMet { amount, quantity }
            | Self::SourceNotMet { amount, quantity, .. } => (amount, quantity),
            _ => (Amount::ZERO, Quantity::ZERO),
        }
    }
}
