//! Small promotions and carts to build on.

use serde_json::{Value, json};

/// `base` with `changes` merged in, object by object.
pub(crate) fn with(mut base: Value, changes: Value) -> Value {
    let (Some(fields), Value::Object(changes)) = (base.as_object_mut(), &changes) else {
        return changes;
    };
    for (name, change) in changes {
        let old = fields.remove(name).unwrap_or_default();
        fields.insert(name.clone(), with(old, change.clone()));
    }
    base
}

/// An active, automatic, stackable 10.00 EUR off the order, unless `changes` say otherwise.
pub(crate) fn ten_off(changes: Value) -> Value {
    let method = json!({"type": "FIXED", "value": "10", "currency": "EUR", "target": "ORDER"});
    with(
        json!({"name": {"en": "Ten off"}, "status": "ACTIVE", "stackable": true, "method": method}),
        changes,
    )
}

pub(crate) fn rule(attribute: &str, values: &[&str]) -> Value {
    json!({"attribute": attribute, "operator": "IN", "data_type": "TEXT", "values": values})
}

/// One unit at each price, as the lines `l0`, `l1`… of the products `p0`, `p1`…
pub(crate) fn cart(prices: &[&str]) -> Value {
    let line = |(n, price)| json!({"id": format!("l{n}"), "product_id": format!("p{n}"), "quantity": "1", "unit_price": price});
    json!({"currency": "EUR", "lines": prices.iter().enumerate().map(line).collect::<Vec<_>>()})
}

/// One line of 100.00, with `changes`.
pub(crate) fn hundred(changes: Value) -> Value {
    with(cart(&["100"]), changes)
}

pub(crate) fn id_of(path: &str) -> &str {
    path.rsplit('/').next().unwrap()
}
