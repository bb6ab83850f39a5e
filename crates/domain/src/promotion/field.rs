//! The fields of a definition by path. Masks, history and storage all follow this one table.

use serde_json::{Map, Value};

use super::show::Show;
use super::{Definition, Limits, Method, Minimum, Schedule};
use crate::Invalid;
use crate::json::{Json, unknown};

/// A field that is replaced as a whole. Rule sets are merged instead, so they are not here.
pub(super) struct Field {
    pub path: &'static str,
    pub copy: fn(to: &mut Definition, from: &Definition),
    pub differs: fn(&Definition, &Definition) -> bool,
    pub show: fn(&Definition) -> String,
    to_json: fn(&Definition) -> Value,
    set_from_json: fn(&mut Definition, &Value) -> Result<(), Invalid>,
}

macro_rules! field {
    // The one field that two of the struct's make.
    ($path:literal, [method] value_type) => {
        Field {
            path: $path,
            copy: |to, from| to.method.set_method_type(from.method.method_type()),
            differs: |a, b| a.method.method_type() != b.method.method_type(),
            show: |definition| definition.method.method_type().show(),
            to_json: |definition| definition.method.method_type().to_json(),
            set_from_json: |definition, json| Json::from_json(json).map(|read| definition.method.set_method_type(read)),
        }
    };
    ($path:literal, [$($owner:ident)?] $name:ident) => {
        Field {
            path: $path,
            copy: |to, from| to$(.$owner)?.$name.clone_from(&from$(.$owner)?.$name),
            differs: |a, b| a$(.$owner)?.$name != b$(.$owner)?.$name,
            show: |definition| definition$(.$owner)?.$name.show(),
            to_json: |definition| definition$(.$owner)?.$name.to_json(),
            set_from_json: |definition, json| Json::from_json(json).map(|read| definition$(.$owner)?.$name = read),
        }
    };
}

/// A struct with a field that is neither listed nor excepted does not compile.
macro_rules! fields {
    ($($type:ident $owner:tt $(except $($apart:ident),+)? { $($path:literal => $name:ident,)+ })+) => {
        $(const _: fn(&$type) = |$type { $($name: _,)+ $($($apart: _,)+)? }| {};)+
        pub(super) const FIELDS: &[Field] = &[$($(field!($path, $owner $name),)+)+];
    };
}

fields! {
    Definition [] except schedule, limits, minimum, method, eligibility_rules {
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
        "combines_with" => combines_with,
        "one_per_order" => one_per_order,
        "one_per_unit" => one_per_unit,
        "campaign_id" => campaign_id,
        "metadata" => metadata,
        "holdout_percent" => holdout_percent,
        "minimum.with_tax" => minimum_with_tax,
    }
    Schedule [schedule] {
        "schedule.starts_at" => starts_at,
        "schedule.ends_at" => ends_at,
        "schedule.time_zone" => time_zone,
        "schedule.days" => days,
        "schedule.hours" => hours,
    }
    Limits [limits] {
        "limits.total" => total,
        "limits.per_customer" => per_customer,
        "limits.per_customer_period" => per_customer_period,
        "limits.budget" => budget,
        "limits.currency" => currency,
    }
    Minimum [minimum] {
        "minimum.amount" => amount,
        "minimum.quantity" => quantity,
        "minimum.after_discounts" => after_discounts,
    }
    Method [method] except is_price, source_rules, target_rules {
        "method.type" => value_type,
        "method.value" => value,
        "method.currency" => currency,
        "method.exchange_rate" => exchange_rate,
        "method.target" => target,
        "method.allocation" => allocation,
        "method.max_quantity" => max_quantity,
        "method.max_quantity_per_item" => max_quantity_per_item,
        "method.max_amount" => max_amount,
        "method.source_quantity" => source_quantity,
        "method.source_amount" => source_amount,
        "method.target_quantity" => target_quantity,
        "method.max_sets" => max_sets,
        "method.pick" => pick,
        "method.skip_discounted" => skip_discounted,
        "method.adds_up" => adds_up,
        "method.repeats" => repeats,
        "method.spread_over_set" => spread_over_set,
        "method.tiers" => tiers,
        "method.same_product" => same_product,
        "method.parts" => parts,
    }
}

impl Definition {
    /// The wanted fields that are set, by path and spelt as in the API. Rule sets are left out.
    pub fn fields_to_json(&self, wanted: impl Fn(&str) -> bool) -> Map<String, Value> {
        let unset = Self::default();
        let set = FIELDS.iter().filter(|field| (field.differs)(self, &unset) && wanted(field.path));
        set.map(|field| (field.path.to_owned(), (field.to_json)(self))).collect()
    }

    /// Takes back one of those fields. Refuses a path or a value that this release does not know.
    pub fn set_from_json(&mut self, path: &str, json: &Value) -> Result<(), Invalid> {
        let field = FIELDS.iter().find(|field| field.path == path).ok_or_else(|| unknown(path))?;
        (field.set_from_json)(self, json).map_err(|cause| Invalid::new(format!("{path}: {cause}")))
    }
}

/// Whether a mask's entry names the field, or a message that holds it.
pub(super) fn covers(entry: &str, path: &str) -> bool {
    entry == "*"
        || path.strip_prefix(entry).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}
