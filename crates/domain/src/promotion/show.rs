//! A field's value for people, as history tells it.

use std::collections::BTreeMap;

use jiff::Timestamp;
use rust_decimal::Decimal;

use super::{Hours, Part, Tier};
use crate::money::Currency;
use crate::rule::bracketed;
use crate::text::Localized;
use crate::{Named, PromotionId};

/// Empty when it is unset.
pub(super) trait Show {
    fn show(&self) -> String;
}

macro_rules! show_as_displayed {
    ($($type:ty),+) => {
        $(impl Show for $type {
            fn show(&self) -> String {
                self.to_string()
            }
        })+
    };
}

show_as_displayed!(bool, i32, String, Decimal, Timestamp, Currency, Hours, PromotionId);

impl<T: Named> Show for T {
    fn show(&self) -> String {
        self.name().into()
    }
}

impl<T: Show> Show for Option<T> {
    fn show(&self) -> String {
        self.as_ref().map(T::show).unwrap_or_default()
    }
}

impl<T: Show> Show for Vec<T> {
    fn show(&self) -> String {
        self.iter().map(T::show).collect::<Vec<_>>().join(", ")
    }
}

impl Show for Localized {
    fn show(&self) -> String {
        self.iter()
            .map(|(language, text)| format!("{language}: {text}"))
            .collect::<Vec<_>>()
            .join("; ")
    }
}

impl Show for BTreeMap<String, String> {
    fn show(&self) -> String {
        self.iter().map(|(key, value)| format!("{key}: {value}")).collect::<Vec<_>>().join("; ")
    }
}

impl Show for Tier {
    fn show(&self) -> String {
        let unit = if self.from_quantity.is_some() { " units" } else { "" };
        format!(
            "{} from {}{unit}",
            self.value.show(),
            self.from_amount.or(self.from_quantity).show()
        )
    }
}

impl Show for Part {
    fn show(&self) -> String {
        let rules = if self.rules.is_empty() { "anything".into() } else { bracketed(&self.rules) };
        format!("{}{} of {rules}", self.quantity, if self.paid { " paid" } else { "" })
    }
}
