//! A cart as the values of the playground's form, and back.

use haggle_app::Trial;
use haggle_domain::cart::{AttributeValue, Attributes, Cart, CartParts, Goods, Line, Shopper};
use haggle_domain::money::{Price, Quantity};
use haggle_domain::pricing::TermsOf;
use haggle_domain::time::parse_time_zone;
use haggle_domain::{Code, Faults, Invalid, Unchecked};
use jiff::civil::DateTime;
use jiff::tz::TimeZone;

use crate::form::{Form, Reader, join_list, split_list};

/// As many as a form has room for.
pub(super) const MAX_LINES: usize = 1_000;

pub(super) fn read(form: &Form) -> Result<(Cart, Trial), Faults> {
    let mut reader = Reader::new(form);
    let mut lines = Vec::new();
    for row in form.rows("line") {
        lines.extend(read_line(&mut reader, &row, lines.len()));
    }
    let more = form.rows("charge").into_iter().map(|row| format!("{row}."));
    for prefix in [String::new()].into_iter().chain(more) {
        let [price, method] = ["shipping", "shipping_method"].map(|name| format!("{prefix}{name}"));
        if form.flag(&price) {
            let (id, method) = (format!("{:04}", lines.len()), form.get(&method).into());
            let price = read_price(&mut reader, &price);
            lines.push(Line::new(id.into(), Goods::Shipping { method }, Quantity::ONE, price));
        }
    }
    let shopper = Shopper {
        channel: form.get("channel").into(),
        location_id: form.get("location_id").into(),
        customer_id: reader.parse("customer_id"),
        attributes: reader.with("attributes", read_attributes).unwrap_or_default(),
    };
    let aliases = reader
        .with("customer_aliases", |text| split_list(text).iter().map(|id| id.parse()).collect());
    let trial = read_trial(&mut reader);
    let value = CartParts {
        currency: reader.parse("currency"),
        shopper,
        codes: split_list(form.get("codes"))
            .iter()
            .filter_map(|code| Code::entered(code))
            .collect(),
        prices_include_tax: !form.flag("prices_exclude_tax"),
        lines,
    };
    let cart = Cart::new(Unchecked { value, faults: reader.faults })?;
    Ok((cart.with_aliases(aliases.unwrap_or_default())?, trial))
}

fn read_trial(reader: &mut Reader<'_>) -> Trial {
    let zone = reader.with("time_zone", parse_time_zone).unwrap_or(TimeZone::UTC);
    let mut trial = Trial::default();
    trial.at = reader.with("at", |text| {
        let at = text.parse::<DateTime>().and_then(|wall| zone.to_timestamp(wall));
        at.map_err(|_| Invalid::new("must be a date and a time"))
    });
    trial.order = reader.parse("order").filter(|_| reader.form.flag("as_order"));
    trial.terms = if reader.form.flag("past_terms") { TermsOf::Then } else { TermsOf::Today };
    trial
}

/// None for a row that was left blank.
fn read_line(reader: &mut Reader<'_>, row: &str, place: usize) -> Option<Line> {
    let (form, name) = (reader.form, |field: &str| format!("{row}.{field}"));
    if !["product", "groups", "price"].iter().any(|field| form.flag(&name(field))) {
        return None;
    }
    let goods = Goods::Item {
        product_id: form.get(&name("product")).into(),
        variant_id: form.get(&name("variant")).into(),
        group_ids: split_list(form.get(&name("groups"))).into_iter().map(Into::into).collect(),
    };
    let units = reader.decimal(&name("quantity"));
    let quantity =
        units.and_then(|units| reader.faults.check(name("quantity"), Quantity::of_line(units)));
    let rate = reader.percent(&name("tax_rate"));
    let rate =
        rate.and_then(|rate| reader.faults.check(name("tax_rate"), rate.to_string().parse()));
    Some(Line {
        id: format!("{place:04}").into(),
        goods,
        quantity: quantity.unwrap_or(Quantity::ONE),
        unit_price: read_price(reader, &name("price")),
        tax_rate: rate.unwrap_or_default(),
        discountable: !form.flag(&name("undiscountable")),
        attributes: reader.with(&name("attributes"), read_attributes).unwrap_or_default(),
    })
}

fn read_price(reader: &mut Reader<'_>, name: &str) -> Price {
    let price = reader.price(name).ok_or_else(|| Invalid::new("is required")).and_then(Price::new);
    reader.faults.check(name, price).unwrap_or_default()
}

/// `customer.tier = gold`, one to a line.
fn read_attributes(text: &str) -> Result<Attributes, Invalid> {
    let mut attributes = Attributes::default();
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        let (name, values) = line
            .split_once('=')
            .ok_or_else(|| Invalid::value(line, "is not like customer.tier = gold"))?;
        let values = split_list(values).into_iter().map(|value| AttributeValue::Text(value.into()));
        attributes
            .insert(name.trim(), values)
            .map_err(|faults| Invalid::new(faults.to_string()))?;
    }
    Ok(attributes)
}

pub(super) fn attribute_line(name: &str, values: &[String]) -> String {
    format!("{name} = {}", join_list(values)).replace(['\r', '\n'], " ") + "\n"
}

fn write_attributes(attributes: &Attributes) -> String {
    let text = |value: &AttributeValue| match value {
        AttributeValue::Text(text) => text.to_string(),
        AttributeValue::Number(number) => number.to_string(),
        AttributeValue::Boolean(is_so) => is_so.to_string(),
        AttributeValue::Opaque => "{}".into(),
    };
    let line = |(name, values): (&str, &[AttributeValue])| {
        attribute_line(name, &values.iter().map(text).collect::<Vec<_>>())
    };
    attributes.iter().map(line).collect()
}

fn joined(values: impl IntoIterator<Item = impl ToString>) -> String {
    join_list(&values.into_iter().map(|value| value.to_string()).collect::<Vec<_>>())
}

pub(super) fn write(cart: &Cart) -> Form {
    let mut form = Form::default();
    form.set("currency", cart.currency());
    form.set("codes", joined(cart.codes()));
    form.set("channel", cart.channel());
    form.set("location_id", cart.location_id());
    form.set_some("customer_id", cart.customer_id());
    form.set("customer_aliases", joined(cart.customer_aliases()));
    form.set("attributes", write_attributes(cart.attributes()));
    form.set_flag("prices_exclude_tax", !cart.prices_include_tax());
    for (row, line) in cart.lines().iter().take(MAX_LINES).enumerate() {
        let price = Some(line.unit_price.to_decimal());
        match &line.goods {
            Goods::Shipping { method } => {
                let prefix =
                    if form.flag("shipping") { format!("charge.{row}.") } else { String::new() };
                form.set_decimal(&format!("{prefix}shipping"), price);
                form.set(format_args!("{prefix}shipping_method"), method);
            }
            Goods::Item { product_id, variant_id, group_ids } => {
                let name = |field: &str| format!("line.{row}.{field}");
                let rate = Some(line.tax_rate.to_decimal()).filter(|rate| !rate.is_zero());
                form.set(name("product"), product_id);
                form.set(name("variant"), variant_id);
                form.set(name("groups"), joined(group_ids));
                form.set_decimal(&name("quantity"), Some(line.quantity.to_decimal().normalize()));
                form.set_decimal(&name("price"), price);
                form.set_decimal(&name("tax_rate"), rate);
                form.set_flag(&name("undiscountable"), !line.discountable);
                form.set(name("attributes"), write_attributes(&line.attributes));
            }
        }
    }
    form
}
