//! The form that says what comes back, and what is taken in exchange.

use haggle_app::OrderReturn;
use haggle_domain::cart::{Cart, Goods, Line};
use haggle_domain::money::{Price, Quantity, TaxRate};
use haggle_domain::redemption::{OrderRecord, Return};
use haggle_domain::{Faults, Invalid, ReturnId};
use maud::{Markup, html};
use rust_decimal::Decimal;

use crate::form::{Form, Reader, split_list};
use crate::receipt::Receipt;
use crate::words::count;

/// Each has two fields, of which a form may have 10,000.
const MAX_LINES: usize = 2_000;

pub(super) fn view(form: &Form, order: &OrderRecord, cart: &Cart) -> Markup {
    let order = &order.redemption;
    let receipt = Receipt { quote: &order.quote, order: None, cart: Some(cart) };
    let lines = cart.lines().iter().enumerate().take(MAX_LINES).filter_map(|(at, line)| {
        let left =
            line.quantity.saturating_sub(order.returned.get(at).copied().unwrap_or_default());
        (!left.is_zero()).then_some((at, line, left))
    });
    let other_item = |row: &str| {
        html! {
            div.grid.narrow {
                (form.field(format_args!("{row}.product_id"), "Item"))
                (form.field(format_args!("{row}.variant_id"), "Variant").placeholder("None"))
                (form.field(format_args!("{row}.group_ids"), "Groups").placeholder("None"))
                (form.field(format_args!("{row}.quantity"), "Quantity").number().placeholder("1"))
                (form.field(format_args!("{row}.unit_price"), "Price of one").number())
                (form.field(format_args!("{row}.tax_rate"), "Tax rate, %").number().placeholder("None"))
            }
        }
    };
    html! {
        section.card {
            h2 { "What comes back" }
            (form.error("lines"))
            @for (at, line, left) in lines {
                fieldset {
                    legend { (left) " × " (receipt.line_name(at)) " at " (count(unit_price(line, cart))) }
                    div.grid.pairs {
                        (form.field(format_args!("line.{at}.back"), "Coming back").number().placeholder("0"))
                        @if !line.is_shipping() {
                            (form.field(format_args!("line.{at}.variant_id"), "Swap for this variant").placeholder("No swap"))
                        }
                    }
                }
            }
            @if cart.lines().len() > MAX_LINES { p.hint { "These are its first " (count(MAX_LINES)) " lines. A program can return the others." } }
        }
        section.card {
            h2 { "Other replacements" }
            p.hint { "They get the promotions of the order's day, so anything that is not a replacement belongs in a new order." }
            (form.error("add"))
            (form.repeat("add", "Add a replacement", other_item))
        }
    }
}

fn unit_price(line: &Line, cart: &Cart) -> Decimal {
    let mut price = line.unit_price.to_decimal();
    price.rescale(price.scale().max(cart.currency().decimals()));
    price
}

/// The request, and the control that each of its fields comes from.
pub(super) struct Reading {
    pub request: OrderReturn,
    returned_from: Vec<String>,
    added_from: Vec<String>,
}

impl Reading {
    pub(super) fn control(&self, field: &str) -> String {
        let place = |list: &str, rows: &[String]| {
            let (at, name) = field.strip_prefix(list)?.split_once("].")?;
            Some((rows.get(at.parse::<usize>().ok()?)?.clone(), name))
        };
        match (place("lines[", &self.returned_from), place("add[", &self.added_from)) {
            (Some((row, _)), _) => format!("{row}.back"),
            (_, Some((row, name))) => format!("{row}.{name}"),
            _ => field.into(),
        }
    }
}

fn number<T: std::str::FromStr<Err = Invalid>>(
    reader: &mut Reader<'_>,
    name: &str,
    value: Option<Decimal>,
) -> Option<T> {
    reader.faults.check(name, value?.to_string().parse())
}

fn quantity(reader: &mut Reader<'_>, name: &str) -> Option<Quantity> {
    let value = reader.decimal(name).filter(|value| !value.is_zero());
    number(reader, name, value)
}

pub(super) fn read(
    form: &Form,
    order: &OrderRecord,
    cart: &Cart,
    id: ReturnId,
) -> Result<Reading, Faults> {
    let (mut reader, mut returned_from, mut added_from) =
        (Reader::new(form), Vec::new(), Vec::new());
    let mut request = OrderReturn::new(order.redemption.order_id.clone(), id, Vec::new());
    for (at, line) in cart.lines().iter().enumerate().take(MAX_LINES) {
        let (row, back) = (format!("line.{at}"), format!("line.{at}.back"));
        let swap = form.text(&format!("{row}.variant_id"));
        let Some(quantity) = quantity(&mut reader, &back) else {
            swap.inspect(|_| reader.faults.add(back, "is needed for a swap"));
            continue;
        };
        if line.quantity.to_decimal().is_integer() && !quantity.to_decimal().is_integer() {
            reader.faults.add(back, "must be a whole number, as it was sold");
        }
        request.lines.push(Return { line_id: line.id.clone(), quantity });
        returned_from.push(row.clone());
        let mut line = Line { quantity, ..line.clone() };
        if let (Some(swap), Goods::Item { variant_id, .. }) = (swap, &mut line.goods) {
            *variant_id = swap.into();
            request.add.push(line);
            added_from.push(row);
        }
    }
    for row in form.rows("add") {
        if let Some(line) = read_replacement(&mut reader, &row) {
            request.add.push(line);
            added_from.push(row);
        }
    }
    if request.lines.is_empty() && reader.faults.is_empty() {
        reader.faults.add("lines", "Enter how many of at least one line come back");
    }
    for (number, line) in (1..).zip(&mut request.add) {
        line.id = format!("{}-{number}", request.id).into();
    }
    reader.faults.or(Reading { request, returned_from, added_from })
}

/// None also for a row that was left empty.
fn read_replacement(reader: &mut Reader<'_>, row: &str) -> Option<Line> {
    let (form, name) = (reader.form, |field: &str| format!("{row}.{field}"));
    let text = |field| form.get(&name(field));
    if ["product_id", "variant_id", "group_ids", "quantity", "unit_price"]
        .into_iter()
        .all(|it| text(it).is_empty())
    {
        return None;
    }
    if text("unit_price").is_empty() {
        reader.faults.add(name("unit_price"), "is required");
    }
    let (price, tax_rate) = (reader.price(&name("unit_price")), reader.percent(&name("tax_rate")));
    let price: Option<Price> = number(reader, &name("unit_price"), price);
    let tax_rate: Option<TaxRate> = number(reader, &name("tax_rate"), tax_rate);
    let quantity = match text("quantity") {
        "" => Some(Quantity::ONE),
        _ => {
            let value = reader.decimal(&name("quantity"));
            number(reader, &name("quantity"), value)
        }
    };
    let goods = Goods::Item {
        product_id: text("product_id").into(),
        variant_id: text("variant_id").into(),
        group_ids: split_list(text("group_ids")).into_iter().map(Into::into).collect(),
    };
    Some(Line {
        tax_rate: tax_rate.unwrap_or_default(),
        ..Line::new("".into(), goods, quantity?, price?)
    })
}
