//! Why a value was refused, in a form's words instead of the API's.

use haggle_domain::{Cause, PerUnit};

/// Worded to follow a field's name.
pub(crate) fn in_words(cause: &Cause) -> String {
    let words = match cause {
        Cause::Required(_) => "is required",
        Cause::PriceNeedsCap => "is needed, or a cart of any size would be sold at this price",
        Cause::PriceOfZero => "must be over 0; to give it away, choose Free",
        Cause::NeedsUnitCap => "needs a limit on the items per order, or of each product",
        Cause::NeedsMinimumAmount => "needs a minimum amount, or tiers by amount",
        Cause::NeedsPerCustomerLimit => "needs a number of orders per customer",
        Cause::MustCombineWithItems => "needs it to combine with discounts on items",
        Cause::NeedsTargetQuantity => {
            "needs a number of discounted items; without one there is a single set"
        }
        Cause::NeedsTiers => "needs tiers",
        Cause::NeedsTargetRules => {
            "is needed when no number of items is given, or everything would be discounted"
        }
        Cause::NeedsParts => "add at least one part",
        Cause::EveryPartIsPaid => "one part must not be at full price",
        Cause::CannotIncludeTax => "is not for prices, sets or deals that compete for items",
        Cause::NotWith(PerUnit::Competing) => "is not for a deal that competes for items",
        Cause::NotWith(_) => "is not possible when each product counts alone",
        Cause::NoUnitCapWith(other) => return format!("cannot limit the items {}", when(*other)),
        Cause::MustBeEachWith(other) => {
            return format!("must be taken off each item {}", when(*other));
        }
        Cause::TwoCodes => "would make shoppers enter two codes; its campaign has one already",
        Cause::WouldDiscountEverything => {
            "removing the last target rule would discount everything; tick the box to confirm"
        }
        Cause::FactOfALine(fact) => {
            return format!("{fact} is about one item; add a rule on what the cart holds instead");
        }
        Cause::MustBeText(_) => "must be Text for this comparison",
        Cause::OnlyForText => "is only for text",
        Cause::EndsBeforeStart => "must be after the start",
        Cause::BeforeFirstDay => "must not be before the first day",
        Cause::EmptyWindow => "must differ from the start",
        Cause::NotACurrency(given) => {
            return format!("{given} is not a currency code, such as EUR");
        }
        Cause::NotATimeZone(given) => {
            return format!("{given} is not a time zone, such as Europe/Amsterdam");
        }
        Cause::NeedsDateOrder(place) => return format!("must be chosen: {place}"),
        Cause::PromotionIsOver { ended_at, has_code } => {
            let state = if ended_at.is_some() { "has ended" } else { "is archived" };
            let advice = match has_code {
                true => "to run its code again, tick “Take over the codes”",
                false => "leave it out of the file, or give the file's entry no id and a new name",
            };
            return format!("would change a promotion that {state}; {advice}");
        }
        Cause::CodeInUse { code, name, is_over, .. } => {
            let owner =
                name.as_ref().map_or("another promotion".into(), |name| format!("“{name}”"));
            let advice =
                if *is_over { ", which is over; tick the box to take it from there" } else { "" };
            return format!("the code {code} is already in use by {owner}{advice}");
        }
        plain => return plain.to_string(),
    };
    words.into()
}

/// A file has the API's fields, so only what is not about those gets other words.
pub(crate) fn of_file(cause: &Cause) -> String {
    match cause {
        Cause::PromotionIsOver { .. }
        | Cause::CodeInUse { .. }
        | Cause::WouldDiscountEverything => in_words(cause),
        cause => cause.to_string(),
    }
}

fn when(other: PerUnit) -> &'static str {
    match other {
        PerUnit::Competing => "while it competes for items",
        _ => "while each product counts alone",
    }
}
