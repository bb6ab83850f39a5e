//! The stored form of a cart. Lines are lists without names, since every order keeps all of them.

use std::borrow::Cow;

use haggle_domain::cart::{AttributeValue, Attributes, Cart, CartParts, Goods, Line, Shopper};
use haggle_domain::money::{Quantity, parse_decimal};
use haggle_domain::{Code, CustomerId};
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::columns::{from_json, from_text, to_json};

type Text<'a> = Cow<'a, str>;
type StoredAttributes<'a> = Vec<(Text<'a>, Vec<StoredValue<'a>>)>;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredCart<'a> {
    currency: Text<'a>,
    channel: Text<'a>,
    location_id: Text<'a>,
    /// The customer's id, and then its aliases.
    customer: Vec<Text<'a>>,
    codes: Vec<Text<'a>>,
    prices_include_tax: bool,
    attributes: StoredAttributes<'a>,
    lines: Vec<StoredLine<'a>>,
}

/// Id, goods, ten-thousandths, unit price, tax rate, whether it is discountable, and attributes.
/// The goods are a product, a variant and any groups, or only a way of shipping.
type StoredLine<'a> = (Text<'a>, Vec<Text<'a>>, u64, String, String, bool, StoredAttributes<'a>);

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum StoredValue<'a> {
    Text(Text<'a>),
    Boolean(bool),
    /// Its digits, alone in a list.
    Number([String; 1]),
    Opaque,
}

pub(super) fn write(cart: &Cart) -> Result<String, Error> {
    to_json(&StoredCart {
        currency: cart.currency().code().into(),
        channel: cart.channel().into(),
        location_id: cart.location_id().into(),
        customer: cart.customer_ids().map(|id| id.as_str().into()).collect(),
        codes: cart.codes().iter().map(|code| code.as_str().into()).collect(),
        prices_include_tax: cart.prices_include_tax(),
        attributes: write_attributes(cart.attributes()),
        lines: cart.lines().iter().map(write_line).collect(),
    })
}

fn write_line(line: &Line) -> StoredLine<'_> {
    let goods = match &line.goods {
        Goods::Item { product_id, variant_id, group_ids } => [product_id, variant_id]
            .into_iter()
            .chain(group_ids)
            .map(|id| id.as_str().into())
            .collect(),
        Goods::Shipping { method } => vec![method.as_str().into()],
    };
    let (price, tax_rate) =
        (line.unit_price.to_decimal().to_string(), line.tax_rate.to_decimal().to_string());
    let (id, quantity) = (line.id.as_str().into(), line.quantity.ten_thousandths());
    (id, goods, quantity, price, tax_rate, line.discountable, write_attributes(&line.attributes))
}

fn write_attributes<'a>(attributes: &'a Attributes) -> StoredAttributes<'a> {
    let value = |value: &'a AttributeValue| match value {
        AttributeValue::Text(text) => StoredValue::Text(text.as_str().into()),
        AttributeValue::Number(number) => StoredValue::Number([number.to_string()]),
        AttributeValue::Boolean(flag) => StoredValue::Boolean(*flag),
        AttributeValue::Opaque => StoredValue::Opaque,
    };
    attributes
        .iter()
        .map(|(name, values)| (name.into(), values.iter().map(value).collect()))
        .collect()
}

pub(super) fn read(json: &str) -> Result<Cart, Error> {
    let stored: StoredCart<'_> = from_json(json)?;
    let mut customer = stored.customer.iter().map(|id| CustomerId::from_stored(id));
    let shopper = Shopper {
        channel: stored.channel.into(),
        location_id: stored.location_id.into(),
        customer_id: customer.next(),
        attributes: read_attributes(stored.attributes)?,
    };
    let cart = Cart::new(CartParts {
        currency: Some(from_text(&stored.currency)?),
        shopper,
        codes: stored.codes.iter().map(|code| Code::from_stored(code)).collect(),
        prices_include_tax: stored.prices_include_tax,
        lines: stored.lines.into_iter().map(read_line).collect::<Result<_, _>>()?,
    });
    cart.and_then(|cart| cart.with_aliases(customer.collect())).map_err(Error::unexpected)
}

fn read_line(
    (id, goods, quantity, price, tax_rate, discountable, attributes): StoredLine<'_>,
) -> Result<Line, Error> {
    let mut goods = goods.into_iter().map(Into::into);
    let goods = match (goods.next().unwrap_or_default(), goods.next()) {
        (product_id, Some(variant_id)) => {
            Goods::Item { product_id, variant_id, group_ids: goods.collect() }
        }
        (method, None) => Goods::Shipping { method },
    };
    Ok(Line {
        id: id.into(),
        goods,
        quantity: Quantity::from_ten_thousandths(quantity),
        unit_price: from_text(&price)?,
        tax_rate: from_text(&tax_rate)?,
        discountable,
        attributes: read_attributes(attributes)?,
    })
}

fn read_attributes(stored: StoredAttributes<'_>) -> Result<Attributes, Error> {
    let value = |value| match value {
        StoredValue::Text(text) => Ok(AttributeValue::Text(text.into())),
        StoredValue::Number([digits]) => parse_decimal(&digits).map(AttributeValue::Number),
        StoredValue::Boolean(flag) => Ok(AttributeValue::Boolean(flag)),
        StoredValue::Opaque => Ok(AttributeValue::Opaque),
    };
    let mut attributes = Attributes::default();
    for (name, values) in stored {
        let values: Vec<_> =
            values.into_iter().map(value).collect::<Result<_, _>>().map_err(Error::unexpected)?;
        attributes.insert(&name, values).map_err(Error::unexpected)?;
    }
    Ok(attributes)
}
