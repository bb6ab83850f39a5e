//! The fields of a definition by path, for update masks and for history.

use jiff::Timestamp;
use rust_decimal::Decimal;

use super::{Allocation, Day, Definition, Hours, Kind, Target, Trigger, ValueType};
use crate::money::Currency;
use crate::text::Localized;

/// A field that is replaced as a whole. Rule sets are merged instead, so they are not here.
pub(super) struct Field {
    pub path: &'static str,
    pub copy: fn(to: &mut Definition, from: &Definition),
    pub differs: fn(&Definition, &Definition) -> bool,
    pub show: fn(&Definition) -> String,
}

macro_rules! fields {
    ($($path:literal => $($part:ident).+,)+) => {
        &[$(Field {
            path: $path,
            copy: |to, from| to.$($part).+.clone_from(&from.$($part).+),
            differs: |a, b| a.$($part).+ != b.$($part).+,
            show: |definition| definition.$($part).+.show(),
        }),+]
    };
}

pub(super) const FIELDS: &[Field] = fields! {
    "name" => name,
    "description" => description,
    "type" => kind,
    "trigger" => trigger,
    "code" => code,
    "stackable" => stackable,
    "priority" => priority,
    "tax_inclusive" => tax_inclusive,
    "location_id" => location_id,
    "channels" => channels,
    "schedule.starts_at" => schedule.starts_at,
    "schedule.ends_at" => schedule.ends_at,
    "schedule.time_zone" => schedule.time_zone,
    "schedule.days" => schedule.days,
    "schedule.hours" => schedule.hours,
    "limits.total" => limits.total,
    "limits.per_customer" => limits.per_customer,
    "limits.budget" => limits.budget,
    "minimum.amount" => minimum.amount,
    "minimum.quantity" => minimum.quantity,
    "minimum.after_discounts" => minimum.after_discounts,
    "method.type" => method.value_type,
    "method.value" => method.value,
    "method.currency" => method.currency,
    "method.exchange_rate" => method.exchange_rate,
    "method.target" => method.target,
    "method.allocation" => method.allocation,
    "method.max_quantity" => method.max_quantity,
    "method.max_quantity_per_item" => method.max_quantity_per_item,
    "method.max_amount" => method.max_amount,
    "method.source_quantity" => method.source_quantity,
    "method.source_amount" => method.source_amount,
    "method.target_quantity" => method.target_quantity,
    "method.max_sets" => method.max_sets,
};

/// Whether a mask's entry names the field, or a message that holds it.
pub(super) fn covers(entry: &str, path: &str) -> bool {
    entry == "*"
        || path.strip_prefix(entry).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// A field's value for people. Empty when it is unset.
trait Show {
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

show_as_displayed!(bool, i32, String, Decimal, Timestamp, Currency, Day, Hours);
show_as_displayed!(Kind, Trigger, ValueType, Target, Allocation);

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
