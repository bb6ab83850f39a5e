//! Carts and their attributes.

use std::fmt::Display;

use haggle_domain::cart::{AttributeValue, Attributes, Cart, CartParts, Goods, Line, Shopper};
use haggle_domain::money::{Quantity, parse_decimal};
use haggle_domain::{Code, Faults, Invalid, Unchecked};
use haggle_proto as pb;
use prost_types::value::Kind;
use prost_types::{Struct, Value};

/// The paths of its faults start with `cart`.
pub fn read(faults: &mut Faults, cart: Option<&pb::Cart>) -> Option<Cart> {
    read_with(faults, cart, Vec::new())
}

/// `lines` were [taken out](super::lines) of the cart.
pub(super) fn read_with(
    faults: &mut Faults,
    cart: Option<&pb::Cart>,
    lines: Vec<Line>,
) -> Option<Cart> {
    let read =
        cart.ok_or_else(|| Faults::one("", "is required")).and_then(|cart| read_cart(cart, lines));
    read.map_err(|wrong| faults.nest("cart", wrong)).ok()
}

pub(super) fn read_cart(cart: &pb::Cart, mut lines: Vec<Line>) -> Result<Cart, Faults> {
    Cart::check_size(cart.lines.len(), cart.shipping.len(), cart.codes.len())?;
    let mut faults = Faults::default();
    let currency = faults.required("currency", &cart.currency);
    let attributes = cart.attributes.as_ref();
    let shopper =
        read_shopper(&mut faults, &cart.channel, &cart.location_id, &cart.customer_id, attributes);

    lines.reserve(cart.lines.len() + cart.shipping.len());
    for (index, line) in cart.lines.iter().enumerate() {
        lines.push(read_line(&mut faults, format_args!("lines[{index}]"), line));
    }
    for (index, charge) in cart.shipping.iter().enumerate() {
        let path = format_args!("shipping[{index}]");
        lines.push(Line {
            id: charge.id.as_str().into(),
            goods: Goods::Shipping { method: charge.method.as_str().into() },
            quantity: Quantity::ONE,
            unit_price: faults
                .required(format_args!("{path}.price"), &charge.price)
                .unwrap_or_default(),
            tax_rate: faults
                .optional(format_args!("{path}.tax_rate"), &charge.tax_rate)
                .unwrap_or_default(),
            discountable: true,
            attributes: read_attributes(
                &mut faults,
                format_args!("{path}.attributes"),
                charge.attributes.as_ref(),
            ),
        });
    }
    let codes = cart.codes.iter().filter_map(|code| Code::entered(code)).collect();
    let aliases = cart.customer_aliases.iter().enumerate();
    let aliases = aliases
        .filter_map(|(index, id)| faults.optional(format_args!("customer_aliases[{index}]"), id))
        .collect();
    let value =
        CartParts { currency, shopper, codes, prices_include_tax: cart.prices_include_tax, lines };
    Cart::new(Unchecked { value, faults })?.with_aliases(aliases)
}

pub(super) fn read_line(faults: &mut Faults, path: impl Display, line: &pb::cart::Line) -> Line {
    Line {
        id: line.id.as_str().into(),
        goods: Goods::Item {
            product_id: line.product_id.as_str().into(),
            variant_id: line.variant_id.as_str().into(),
            group_ids: line.group_ids.iter().map(Into::into).collect(),
        },
        quantity: faults
            .required(format_args!("{path}.quantity"), &line.quantity)
            .unwrap_or_default(),
        unit_price: faults
            .required(format_args!("{path}.unit_price"), &line.unit_price)
            .unwrap_or_default(),
        tax_rate: faults
            .optional(format_args!("{path}.tax_rate"), &line.tax_rate)
            .unwrap_or_default(),
        discountable: !line.not_discountable,
        attributes: read_attributes(
            faults,
            format_args!("{path}.attributes"),
            line.attributes.as_ref(),
        ),
    }
}

pub fn read_shopper(
    faults: &mut Faults,
    channel: &str,
    location_id: &str,
    customer_id: &str,
    attributes: Option<&Struct>,
) -> Shopper {
    Shopper {
        channel: channel.into(),
        location_id: location_id.into(),
        customer_id: faults.optional("customer_id", customer_id),
        attributes: read_attributes(faults, "attributes", attributes),
    }
}

pub(super) fn read_attributes(
    faults: &mut Faults,
    field: impl Display,
    object: Option<&Struct>,
) -> Attributes {
    let mut attributes = Attributes::default();
    if let Some(Err(wrong)) =
        object.map(|object| flatten(object, &mut String::new(), 1, &mut attributes))
    {
        faults.nest(field, wrong);
    }
    attributes
}

/// `{"customer": {"tier": "gold"}}` becomes `customer.tier`. It stops at the first fault.
fn flatten(
    object: &Struct,
    name: &mut String,
    depth: usize,
    attributes: &mut Attributes,
) -> Result<(), Faults> {
    check_depth(depth).map_err(|cause| Faults::one("", cause))?;
    let parent = name.len();
    for (key, value) in &object.fields {
        name.push_str(key);
        match &value.kind {
            None | Some(Kind::NullValue(_)) => {}
            Some(Kind::StructValue(inner)) => {
                name.push('.');
                flatten(inner, name, depth + 1, attributes)?;
            }
            Some(_) => {
                let mut values = Vec::new();
                let read = read_values(value, depth, &mut values);
                attributes.insert(name, values)?;
                read.map_err(|cause| Faults::one(&name, cause))?;
            }
        }
        name.truncate(parent);
    }
    Ok(())
}

fn read_values(
    value: &Value,
    depth: usize,
    values: &mut Vec<AttributeValue>,
) -> Result<(), Invalid> {
    values.push(match &value.kind {
        Some(Kind::StringValue(text)) => AttributeValue::Text(text.into()),
        Some(Kind::BoolValue(flag)) => AttributeValue::Boolean(*flag),
        // By its shortest digits, so that 0.1 is 0.1; what is too fine for a decimal is rounded.
        Some(Kind::NumberValue(number)) if number.abs() < 1e-10 => {
            AttributeValue::Number(parse_decimal(&format!("{number:.26}"))?.normalize())
        }
        Some(Kind::NumberValue(number)) => {
            AttributeValue::Number(parse_decimal(&number.to_string())?)
        }
        Some(Kind::ListValue(list)) => {
            check_depth(depth)?;
            return list
                .values
                .iter()
                .try_for_each(|element| read_values(element, depth + 1, values));
        }
        _ => AttributeValue::Opaque,
    });
    Ok(())
}

fn check_depth(depth: usize) -> Result<(), Invalid> {
    if depth <= Attributes::MAX_DEPTH { Ok(()) } else { Err(too_deep()) }
}

pub fn too_deep() -> Invalid {
    Invalid::new(format!("is nested past the limit of {} deep", Attributes::MAX_DEPTH))
}
