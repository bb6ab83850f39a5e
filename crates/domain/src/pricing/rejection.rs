//! Why a promotion gave no discount, for programs and for shoppers.

use compact_str::CompactString;

use super::{CodeBar, Listing};
use crate::money::{Amount, Currency, Quantity};
use crate::promotion::{Calendar, Period};
use crate::rule::{Condition, Facts};
use crate::text::{Excerpt, Localized, list};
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
pub(super) enum Miss<'a> {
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
pub(super) struct Winners<'a> {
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

    pub(super) fn report(
        self,
        listing: Option<&Listing>,
        code: Option<&str>,
        facts: &Facts<'_>,
        currency: Currency,
    ) -> Rejected {
        let (amount, quantity) = self.missing();
        Rejected {
            promotion_id: listing.map(Listing::id),
            campaign_id: listing.and_then(Listing::campaign_id),
            name: listing.map(|listing| listing.name.clone()).unwrap_or_default(),
            code: code.map(Into::into),
            reason: self.reason(),
            message: self.message(facts, currency),
            missing_amount: (!amount.is_zero()).then_some(amount),
            missing_quantity: (!quantity.is_zero()).then_some(quantity),
        }
    }

    fn message(self, facts: &Facts<'_>, currency: Currency) -> String {
        let fixed = match self {
            Self::UnknownCode => "This code is not recognised.",
            Self::AlreadyApplied => "Another code for this offer has already been entered.",
            Self::NotActive => "This offer is not available.",
            Self::NotStarted => "This offer has not started yet.",
            Self::UsedUp => "This offer has been fully claimed.",
            Self::CodeUsed => "This code has already been used.",
            Self::CodeBarred(CodeBar::Disabled) => "This code has been withdrawn.",
            Self::CodeBarred(CodeBar::Expired) => "This code has expired.",
            Self::CodeBarred(CodeBar::WrongCustomer) => {
                "This code is for one customer only. Sign in as that customer."
            }
            Self::Expired => "This offer has ended.",
            Self::CustomerRequired => "Sign in to use this offer.",
            Self::WrongLocation => "This offer is not valid at this location.",
            Self::WrongChannel => "This offer is not valid for this way of ordering.",
            Self::NoMatchingItems { on_shipping: false } => {
                "Nothing in your cart qualifies for this offer."
            }
            Self::NoMatchingItems { on_shipping: true } => {
                "This offer needs a qualifying delivery option."
            }
            Self::BenefitNotInCart { has_free: true } => {
                "You qualify, but the item that this offer discounts already costs nothing."
            }
            Self::BenefitNotInCart { .. } => "You qualify: add the item that this offer discounts.",
            Self::SetIncomplete { has_free: true } => {
                "An item that costs nothing does not count towards a set for this offer."
            }
            Self::SetIncomplete { .. } => "Your cart does not hold a whole set for this offer.",
            Self::NothingToDiscount => "There is nothing left for this offer to discount.",
            Self::BudgetExhausted => "This offer has run out.",
            Self::CustomerLimitReached(period) => {
                let within = period.map_or("", |period| match period {
                    Period::Day => " today",
                    Period::Week => " this week",
                    Period::Month => " this month",
                    Period::Year => " this year",
                });
                return format!("You have already used this offer as often as it allows{within}.");
            }
            Self::OutsideSchedule(calendar) => {
                return format!("This offer is only valid {calendar}.");
            }
            Self::WrongCurrency(own) => {
                return format!("This offer is only valid for orders in {own}.");
            }
            Self::NotEligible(rule) => return format!("This offer needs {}.", rule.explain(facts)),
            Self::Outbid(Winners { first, second, count }) => {
                let names = [first]
                    .into_iter()
                    .chain(second)
                    .map(|name| Excerpt(name.preferred()).to_string());
                let names =
                    list(names.chain((count > 2).then(|| format!("{} more", count - 2))), "and");
                return format!(
                    "An item gets one offer, and this one's went to {names}, for a saving at least as large."
                );
            }
            Self::NotCombinable { winner } => {
                return format!(
                    "This offer cannot be combined with {winner}, and would not save you more."
                );
            }
            Self::SourceNotMet { amount, quantity, has_free: true } => {
                let shortfall = shortfall(amount, quantity, currency);
                return format!(
                    "{shortfall} to get this offer. An item that costs nothing does not count."
                );
            }
            Self::MinimumNotMet { amount, quantity }
            | Self::SourceNotMet { amount, quantity, .. } => {
                return format!("{} to get this offer.", shortfall(amount, quantity, currency));
            }
        };
        fixed.to_owned()
    }
}

/// `Spend 5.00 EUR more on qualifying items`.
pub(super) fn shortfall(amount: Amount, quantity: Quantity, currency: Currency) -> String {
    let items = if quantity == Quantity::ONE { "item" } else { "items" };
    let money = currency.label(amount);
    match (amount.is_zero(), quantity.is_zero()) {
        (true, _) => format!("Add {quantity} more qualifying {items}"),
        (_, true) => format!("Spend {money} more on qualifying items"),
        _ => format!("Add {quantity} more qualifying {items} and spend {money} more"),
    }
}
