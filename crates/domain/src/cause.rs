//! Why a value was refused, as data. The API's words are here, and the back office has its own.

use jiff::Timestamp;
use uuid::Uuid;

use crate::excerpt::Excerpt;

/// Worded to follow a field's name. A cause has a variant if the API's words for it name a field or
/// a value that a form does not show.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// Words that suit every reader.
    #[error("{0}")]
    Plain(String),
    /// It is required, with a remark on what else would do.
    #[error("is required{0}")]
    Required(&'static str),
    #[error("is required, or on ITEMS max_quantity, or any cart would be sold at this PRICE")]
    PriceNeedsCap,
    #[error("must be over 0; free is a PERCENTAGE of 100")]
    PriceOfZero,
    #[error("needs max_quantity, max_quantity_per_item or the allocation ONCE")]
    NeedsUnitCap,
    #[error("needs minimum.amount, or tiers by amount")]
    NeedsMinimumAmount,
    #[error("needs limits.per_customer, such as 1")]
    NeedsPerCustomerLimit,
    #[error("needs stackable, or ITEMS in combines_with")]
    MustCombineWithItems,
    #[error("needs a target_quantity; without one there is a single set")]
    NeedsTargetQuantity,
    #[error("is for tiers on ITEMS and for BUNDLE only")]
    NeedsTiers,
    #[error("are required when there is no target_quantity, or everything would be discounted")]
    NeedsTargetRules,
    #[error(r#"are required for a BUNDLE, such as [{{"quantity": 3}}] for any three items"#)]
    NeedsParts,
    #[error("need one that is not paid, to take the discount")]
    EveryPartIsPaid,
    #[error(
        "is not for PRICE, BUNDLE or one_per_unit; give the value as the cart gives its prices"
    )]
    CannotIncludeTax,
    #[error("cannot be given together with {0}")]
    NotWith(PerUnit),
    #[error("cannot cap the units together with {0}")]
    NoUnitCapWith(PerUnit),
    #[error("must be EACH with {0}")]
    MustBeEachWith(PerUnit),
    #[error(
        "would make shoppers enter two codes; a campaign with a code has only AUTOMATIC members"
    )]
    TwoCodes,
    #[error(
        "removing the last target rule would discount everything; confirm with allow_all_items"
    )]
    WouldDiscountEverything,
    #[error(
        "{0} is a fact of a line, and an eligibility rule sees only the cart; use a target rule, or \
         test order.quantity with on_lines"
    )]
    FactOfALine(String),
    #[error("must be TEXT for {0}")]
    MustBeText(&'static str),
    #[error("is only for comparing TEXT with values")]
    OnlyForText,
    #[error("must be after starts_at")]
    EndsBeforeStart,
    #[error("must not be before valid_from")]
    BeforeFirstDay,
    #[error("must differ from from")]
    EmptyWindow,
    /// This and the next have what was given, in quotes.
    #[error("{0} is not an ISO 4217 currency, such as EUR")]
    NotACurrency(String),
    #[error("{0} is not an IANA time zone, such as Europe/Amsterdam")]
    NotATimeZone(String),
    /// With where the file needs it.
    #[error("must be given as DMY, MDY or YMD: {0}")]
    NeedsDateOrder(String),
    /// A file's entry would change a promotion that is over. It may only want that one's code.
    #[error("{}{}", over(*.ended_at), if *.has_code { TAKE_OVER } else { "" })]
    PromotionIsOver { ended_at: Option<Timestamp>, has_code: bool },
    /// The owner's name is left out for a caller who may not view it.
    #[error("the code {code} is already in use by {}{}", owner(*.id, .name), if *.is_over { IS_OVER } else { "" })]
    CodeInUse { code: String, id: Uuid, name: Option<String>, is_over: bool },
}

const TAKE_OVER: &str = "; to give its code to a new promotion, import with take_over_code";
const IS_OVER: &str = ", which is over; take_over_code would take it";

/// Without an end, it is archived.
pub(crate) fn over(ended_at: Option<Timestamp>) -> String {
    match ended_at {
        Some(end) => format!(
            "the promotion ended at {end}; only a draft, such as a clone of it, can be given a later end"
        ),
        None => "the promotion is ARCHIVED and read-only; unarchive it first".into(),
    }
}

fn owner(id: Uuid, name: &Option<String>) -> String {
    match name {
        Some(name) => format!("the promotion {} ({id})", Excerpt(name)),
        None => format!("the promotion {id}"),
    }
}

/// A field under which each unit must have a saving of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PerUnit {
    #[error("one_per_unit")]
    Competing,
    #[error("same_product")]
    SameProduct,
}

impl From<&str> for Cause {
    fn from(words: &str) -> Self {
        Self::Plain(words.into())
    }
}
