//! The sentences for shoppers: why a promotion gave nothing, and what would earn more.

use crate::money::{Amount, Currency, Quantity};
use crate::pricing::discount::shortfall::Shortfall;
use crate::pricing::rejection::{Miss, Winners};
use crate::pricing::{CodeBar, HintKind, Listing};
use crate::promotion::{Deal, Discount, Period, TierStep};
use crate::rule::Facts;
use crate::text::{Excerpt, list};

pub(crate) fn rejection(miss: Miss<'_>, facts: &Facts<'_>, currency: Currency) -> String {
    let fixed = match miss {
        Miss::UnknownCode => "This code is not recognised.",
        Miss::AlreadyApplied => "Another code for this offer has already been entered.",
        Miss::NotActive => "This offer is not available.",
        Miss::NotStarted => "This offer has not started yet.",
        Miss::UsedUp => "This offer has been fully claimed.",
        Miss::CodeUsed => "This code has already been used.",
        Miss::CodeBarred(CodeBar::Disabled) => "This code has been withdrawn.",
        Miss::CodeBarred(CodeBar::Expired) => "This code has expired.",
        Miss::CodeBarred(CodeBar::WrongCustomer) => {
            "This code is for one customer only. Sign in as that customer."
        }
        Miss::Expired => "This offer has ended.",
        Miss::CustomerRequired => "Sign in to use this offer.",
        Miss::WrongLocation => "This offer is not valid at this location.",
        Miss::WrongChannel => "This offer is not valid for this way of ordering.",
        Miss::NoMatchingItems { on_shipping: false } => {
            "Nothing in your cart qualifies for this offer."
        }
        Miss::NoMatchingItems { on_shipping: true } => {
            "This offer needs a qualifying delivery option."
        }
        Miss::BenefitNotInCart { has_free: true } => {
            "You qualify, but the item that this offer discounts already costs nothing."
        }
        Miss::BenefitNotInCart { .. } => "You qualify: add the item that this offer discounts.",
        Miss::SetIncomplete { has_free: true } => {
            "An item that costs nothing does not count towards a set for this offer."
        }
        Miss::SetIncomplete { .. } => "Your cart does not hold a whole set for this offer.",
        Miss::NothingToDiscount => "There is nothing left for this offer to discount.",
        Miss::BudgetExhausted => "This offer has run out.",
        Miss::CustomerLimitReached(period) => {
            let within = period.map_or("", |period| match period {
                Period::Day => " today",
                Period::Week => " this week",
                Period::Month => " this month",
                Period::Year => " this year",
            });
            return format!("You have already used this offer as often as it allows{within}.");
        }
        Miss::OutsideSchedule(calendar) => {
            return format!("This offer is only valid {calendar}.");
        }
        Miss::WrongCurrency(currency) => {
            return format!("This offer is only valid for orders in {currency}.");
        }
        Miss::HeldOut => "This offer is not available for your account.",
        Miss::NotEligible(rule) => return format!("This offer needs {}.", rule.explain(facts)),
        Miss::Outbid(Winners { first, second, count }) => {
            let names =
                [first].into_iter().chain(second).map(|name| Excerpt(name.preferred()).to_string());
            let names =
                list(names.chain((count > 2).then(|| format!("{} more", count - 2))), "and");
            return format!(
                "An item gets one offer, and this one's went to {names}, for a saving at least as large."
            );
        }
        Miss::NotCombinable { winner } => {
            return format!(
                "This offer cannot be combined with {winner}, and would not save you more."
            );
        }
        Miss::SourceNotMet { amount, quantity, has_free: true } => {
            let what_to_add = what_to_add(amount, quantity, currency);
            return format!(
                "{what_to_add} to get this offer. An item that costs nothing does not count."
            );
        }
        Miss::MinimumNotMet { amount, quantity } | Miss::SourceNotMet { amount, quantity, .. } => {
            return format!("{} to get this offer.", what_to_add(amount, quantity, currency));
        }
    };
    fixed.to_owned()
}

pub(crate) fn hint(shortfall: &Shortfall<'_>, listing: &Listing, currency: Currency) -> String {
    let is_free = |deal: &Deal| matches!(deal.discount, Discount::Percentage(percent, _) if percent.is_whole());
    let gain = match (shortfall.kind, shortfall.tier) {
        (_, Some(TierStep { discount, value, .. })) => {
            let money = currency
                .sum(value)
                .map_or_else(|_| format!("{value} {currency}"), |sum| currency.label(sum));
            match discount {
                Discount::Percentage(..) => format!("{}% off", value.normalize()),
                Discount::Fixed { per_unit, .. } => {
                    format!("{money} off{}", if per_unit { " each" } else { "" })
                }
                Discount::Price { per_unit, .. } => {
                    format!("a price of {money}{}", if per_unit { " each" } else { "" })
                }
            }
        }
        (HintKind::Claim, _) => {
            let them = if shortfall.quantity == Quantity::ONE { "it" } else { "them" };
            let how = if listing.deal().is_some_and(is_free) { "free" } else { "at a discount" };
            format!("{them} {how}")
        }
        _ => "this offer".to_owned(),
    };
    format!("{} to get {gain}.", what_to_add(shortfall.amount, shortfall.quantity, currency))
}

/// `Spend 5.00 EUR more on qualifying items`.
fn what_to_add(amount: Amount, quantity: Quantity, currency: Currency) -> String {
    let items = if quantity == Quantity::ONE { "item" } else { "items" };
    let money = currency.label(amount);
    match (amount.is_zero(), quantity.is_zero()) {
        (true, _) => format!("Add {quantity} more qualifying {items}"),
        (_, true) => format!("Spend {money} more on qualifying items"),
        _ => format!("Add {quantity} more qualifying {items} and spend {money} more"),
    }
}
