//! The fields that have no column: one JSON object by path, such as `{"method.pick": "DEAREST"}`.
//!
//! A new field of a definition is stored here with no change to this crate and no migration. One
//! that a later release wrote makes the promotion unreadable, rather than cheaper than it is.

use haggle_domain::promotion::Definition;
use serde_json::{Map, Value};

use crate::Error;
use crate::columns::{from_json, to_json};

/// The fields of release 0.1.0. This list never changes.
const IN_COLUMNS: [&str; 34] = [
    "name",
    "description",
    "type",
    "trigger",
    "code",
    "stackable",
    "priority",
    "tax_inclusive",
    "location_id",
    "channels",
    "schedule.starts_at",
    "schedule.ends_at",
    "schedule.time_zone",
    "schedule.days",
    "schedule.hours",
    "limits.total",
    "limits.per_customer",
    "limits.budget",
    "minimum.amount",
    "minimum.quantity",
    "minimum.after_discounts",
    "method.type",
    "method.value",
    "method.currency",
    "method.exchange_rate",
    "method.target",
    "method.allocation",
    "method.max_quantity",
    "method.max_quantity_per_item",
    "method.max_amount",
    "method.source_quantity",
    "method.source_amount",
    "method.target_quantity",
    "method.max_sets",
];

pub(super) fn write(definition: &Definition) -> Result<Option<String>, Error> {
    let fields = definition.fields_to_json(|path| !IN_COLUMNS.contains(&path));
    (!fields.is_empty()).then(|| to_json(&fields)).transpose()
}

pub(super) fn read(json: &str, definition: &mut Definition) -> Result<(), Error> {
    for (path, value) in from_json::<Map<String, Value>>(json)? {
        definition.set_from_json(&path, &value).map_err(Error::unexpected)?;
    }
    Ok(())
}
