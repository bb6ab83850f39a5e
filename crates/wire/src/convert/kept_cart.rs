//! A cart that an order has kept, written so that quoting it again gives the same price.

use haggle_domain::cart::{AttributeValue, Attributes, Cart, Goods};
use haggle_domain::money::parse_decimal;
use haggle_proto as pb;
use prost_types::value::Kind;
use prost_types::{Struct, Value};

use super::write_text;

pub(super) fn write(cart: &Cart) -> pb::Cart {
    let (mut lines, mut shipping) = (Vec::new(), Vec::new());
    for line in cart.lines() {
        let (id, price) = (line.id.to_string(), line.unit_price.to_decimal().to_string());
        let tax_rate = write_text(Some(line.tax_rate.to_decimal()).filter(|rate| !rate.is_zero()));
        let attributes = write_attributes(&line.attributes);
        match &line.goods {
            Goods::Item { product_id, variant_id, group_ids } => lines.push(pb::cart::Line {
                id,
                product_id: product_id.to_string(),
                variant_id: variant_id.to_string(),
                group_ids: group_ids.iter().map(ToString::to_string).collect(),
                quantity: line.quantity.format(),
                unit_price: price,
                tax_rate,
                not_discountable: !line.discountable,
                attributes,
            }),
            Goods::Shipping { method } => {
                shipping.push(pb::cart::Shipping {
                    id,
                    method: method.to_string(),
                    price,
                    tax_rate,
                    attributes,
                });
            }
        }
    }
    pb::Cart {
        currency: cart.currency().to_string(),
        channel: cart.channel().into(),
        location_id: cart.location_id().into(),
        customer_id: write_text(cart.customer_id()),
        customer_aliases: cart.customer_aliases().iter().map(ToString::to_string).collect(),
        codes: cart.codes().iter().map(ToString::to_string).collect(),
        prices_include_tax: cart.prices_include_tax(),
        attributes: write_attributes(cart.attributes()),
        lines,
        shipping,
    }
}

fn write_attributes(attributes: &Attributes) -> Option<Struct> {
    let fields = attributes.iter().map(|(name, values)| {
        let value = match values {
            [only] if *only != AttributeValue::Opaque => write_value(only),
            _ => values.iter().map(write_value).collect::<Vec<_>>().into(),
        };
        (name.to_owned(), value)
    });
    Some(Struct { fields: fields.collect() }).filter(|object| !object.fields.is_empty())
}

fn write_value(value: &AttributeValue) -> Value {
    match value {
        AttributeValue::Text(text) => text.as_str().into(),
        AttributeValue::Boolean(flag) => (*flag).into(),
        AttributeValue::Opaque => Kind::NullValue(0).into(),
        // One that a double cannot hold goes as text, which a rule reads as the same number.
        AttributeValue::Number(number) => {
            let digits = number.normalize().to_string();
            let double = digits
                .parse::<f64>()
                .ok()
                .filter(|double| parse_decimal(&double.to_string()) == Ok(*number));
            double.map_or_else(|| digits.into(), Into::into)
        }
    }
}
