//! An order's rows as a cart.

use std::sync::LazyLock;

use compact_str::{CompactString, format_compact};
use haggle_domain::cart::{
    AttributeValue, Attributes, Cart, CartParts, Goods, Line, MAX_LINES, Shopper,
};
use haggle_domain::money::{Currency, Quantity};
use haggle_domain::{Code, Faults};

use super::options::WantedAttribute;
use super::table::{Order, Table};
use crate::cell::parts;

/// From `0001` up, so that line order is the file's.
static LINE_IDS: LazyLock<Vec<CompactString>> =
    LazyLock::new(|| (1..=MAX_LINES).map(|number| format_compact!("{number:04}")).collect());

pub(super) fn cart(
    table: &Table,
    order: &Order,
    wanted: &[WantedAttribute],
    currency: Currency,
) -> Result<Cart, Faults> {
    Cart::check_size(order.row_count, 0, 0)?;
    let text = |span| table.text(span);
    let mut lines = Vec::with_capacity(order.row_count + 1);
    for (id, row) in LINE_IDS.iter().zip(table.rows_of(order)) {
        let goods = Goods::Item {
            product_id: text(row.product).into(),
            variant_id: text(row.variant).into(),
            group_ids: match text(row.groups) {
                "" => Default::default(),
                groups => parts(groups).map(Into::into).collect(),
            },
        };
        lines.push(Line::new(id.clone(), goods, row.quantity, row.price));
    }
    for (column, wanted) in wanted.iter().enumerate().filter(|(_, wanted)| wanted.on_lines) {
        for (line, row) in lines.iter_mut().zip(table.rows_of(order)) {
            let cell = Some(table.attribute(row, column)).filter(|cell| !cell.is_empty());
            line.attributes
                .insert(&wanted.name, cell.map(|cell| AttributeValue::Text(cell.into())))?;
        }
    }
    lines.extend(order.shipping.map(|price| {
        Line::new(
            "shipping".into(),
            Goods::Shipping { method: text(order.shipping_method).into() },
            Quantity::ONE,
            price,
        )
    }));

    let mut attributes = Attributes::default();
    for (column, wanted) in wanted.iter().enumerate().filter(|(_, wanted)| wanted.on_cart) {
        let first = table
            .rows_of(order)
            .map(|row| table.attribute(row, column))
            .find(|cell| !cell.is_empty());
        attributes.insert(&wanted.name, first.map(|cell| AttributeValue::Text(cell.into())))?;
    }
    let shopper = Shopper {
        channel: text(order.channel).into(),
        location_id: text(order.location).into(),
        customer_id: Some(text(order.customer))
            .filter(|id| !id.is_empty())
            .and_then(|id| id.parse().ok()),
        attributes,
    };
    let codes = parts(text(order.codes)).filter_map(Code::entered).collect();
    // Exports give prices as the shopper saw them, and no rates to make anything net with.
    Cart::new(CartParts {
        currency: Some(currency),
        shopper,
        codes,
        prices_include_tax: true,
        lines,
    })
}
