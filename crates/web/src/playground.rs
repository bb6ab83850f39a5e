//! Building a cart, and seeing what it would get and why.

use std::collections::HashMap;

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use haggle_app::{PageRequest, Permission, PromotionFilter, QuoteRequest};
use haggle_domain::cart::{AttributeValue, Attributes, Cart, CartParts, Goods, Line, Shopper};
use haggle_domain::money::{Price, Quantity};
use haggle_domain::pricing::{OnConflict, Quote};
use haggle_domain::promotion::{Status, Trigger};
use haggle_domain::time::parse_time_zone;
use haggle_domain::{Code, Faults, Invalid, PromotionId, Unchecked};
use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use maud::{Markup, html};

use crate::controls::{datalist, time_zones};
use crate::form::{Form, Reader, split_list};
use crate::layout::{card, empty, heading};
use crate::problem::Outcome;
use crate::promotions::CHANNELS;
use crate::visitor::{Posted, Visitor};
use crate::words::{count, money};

const MAX_REASONS: usize = 100;

pub(crate) async fn show(visitor: Visitor) -> Outcome {
    visitor.caller.require(Permission::QuoteCreate)?;
    let example = "currency=EUR&line.0.product=cheeseburger&line.0.groups=burgers&line.0.quantity=2&line.0.price=12.50\
        &line.1.product=fries&line.1.groups=sides&line.1.quantity=2&line.1.price=4.00";
    let hint = empty(
        "Your receipt will show here",
        "Change the example cart, and price it. Nothing is ordered or used up.",
        html! {},
    );
    Ok(page(&visitor, &Form::from_urlencoded(example.as_bytes()), html! { div.card { (hint) } }))
}

pub(crate) async fn price(Posted(visitor, mut form): Posted) -> Outcome {
    let request = read(&form);
    let cart = request.as_ref().map(|request| request.cart.clone()).ok();
    match (visitor.app.quote(&visitor.caller, request).await, cart) {
        (Ok(quote), Some(cart)) => {
            let result = html! { (card("Receipt", receipt(&cart, &quote))) (reasons(&visitor, &quote).await?) };
            Ok(page(&visitor, &form, result))
        }
        (priced, _) => {
            let status = priced.err().map(|error| form.refuse(error, str::to_owned)).transpose()?;
            Ok((status.unwrap_or(StatusCode::BAD_REQUEST), page(&visitor, &form, html! {}))
                .into_response())
        }
    }
}

fn read(form: &Form) -> Result<QuoteRequest, Faults> {
    let mut reader = Reader::new(form);
    let mut lines = Vec::new();
    for row in form.rows("line") {
        let name = |field| format!("{row}.{field}");
        if form.flag(&name("product")) || form.flag(&name("groups")) || form.flag(&name("price")) {
            let group_ids =
                split_list(form.get(&name("groups"))).into_iter().map(Into::into).collect();
            let goods = Goods::Item {
                product_id: form.get(&name("product")).into(),
                variant_id: "".into(),
                group_ids,
            };
            let units = reader.decimal(&name("quantity"));
            let quantity = units
                .and_then(|units| reader.faults.check(name("quantity"), Quantity::of_line(units)));
            let price = read_price(&mut reader, &name("price"));
            lines.push(Line::new(
                format!("{:04}", lines.len()).into(),
                goods,
                quantity.unwrap_or(Quantity::ONE),
                price,
            ));
        }
    }
    if form.flag("shipping") {
        let goods = Goods::Shipping { method: form.get("shipping_method").into() };
        lines.push(Line::new(
            "shipping".into(),
            goods,
            Quantity::ONE,
            read_price(&mut reader, "shipping"),
        ));
    }
    let shopper = Shopper {
        channel: form.get("channel").into(),
        location_id: form.get("location_id").into(),
        customer_id: reader.parse("customer_id"),
        attributes: reader.with("attributes", read_attributes).unwrap_or_default(),
    };
    let zone = reader.with("time_zone", parse_time_zone).unwrap_or(TimeZone::UTC);
    let at = reader.with("at", |text| {
        let at = text.parse::<DateTime>().and_then(|wall| zone.to_timestamp(wall));
        at.map_err(|_| Invalid::new("must be a date and a time"))
    });
    let codes =
        split_list(form.get("codes")).iter().filter_map(|code| Code::entered(code)).collect();
    let value = CartParts {
        currency: reader.parse("currency"),
        shopper,
        codes,
        prices_include_tax: true,
        lines,
    };
    let cart = Cart::new(Unchecked { value, faults: reader.faults })?;
    Ok(QuoteRequest { cart, at, explain: true, on_conflict: OnConflict::BestDeal, order_id: None })
}

fn read_price(reader: &mut Reader<'_>, name: &str) -> Price {
    let price =
        reader.decimal(name).ok_or_else(|| Invalid::new("is required")).and_then(Price::new);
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

fn page(visitor: &Visitor, form: &Form, result: Markup) -> Response {
    let line = |row: &str| {
        html! {
            div.grid.line {
                (form.field(format_args!("{row}.product"), "Item"))
                (form.field(format_args!("{row}.groups"), "Groups"))
                (form.field(format_args!("{row}.quantity"), "Quantity").number().placeholder("1"))
                (form.field(format_args!("{row}.price"), "Price each").number())
            }
        }
    };
    let controls = html! {
        (card("Cart", html! {
            (form.repeat("line", "Add an item", line))
            div.grid.pairs {
                (form.field("currency", "Currency"))
                (form.field("codes", "Codes entered").placeholder("None"))
                (form.field("shipping", "Shipping charge").number().placeholder("None"))
                (form.field("shipping_method", "Shipping method"))
            }
        }))
        (card("Who, where and when", html! {
            div.grid.pairs data-local-zone {
                (form.field("at", "Time").of_type("datetime-local").hint("Now, if you leave it empty."))
                (form.field("time_zone", "Time zone").suggest("time-zones").placeholder("UTC"))
                (form.field("channel", "Channel").suggest("channels"))
                (form.field("location_id", "Location"))
                (form.field("customer_id", "Customer").placeholder("A guest"))
                (form.field("attributes", "Attributes, one to a line").area().placeholder("e.g. customer.tier = gold"))
            }
            (time_zones()) (datalist("channels", CHANNELS))
        }))
    };
    let body = html! {
        (heading(None, "Playground", html! {}))
        div.columns.even {
            form.stack method="post" action="/playground#result" {
                (visitor.csrf()) (form.with_notice(controls))
                div.buttons.afloat { button.primary { "Price this cart" } }
            }
            div.stack #result { (result) }
        }
    };
    visitor.page("Playground", body)
}

fn receipt(cart: &Cart, quote: &Quote) -> Markup {
    let amount = |amount| count(quote.currency.format(amount));
    let shares = |line| {
        quote
            .applied
            .iter()
            .flat_map(move |a| a.shares.iter().filter(move |s| s.line == line).map(move |s| (a, s)))
    };
    html! {
        table.receipt {
            tbody {
                @for (index, (line, priced)) in cart.lines().iter().zip(&quote.lines).enumerate() {
                    tr {
                        td {
                            @match &line.goods {
                                Goods::Item { product_id, .. } => { (line.quantity) " × " (if product_id.is_empty() { "item" } else { product_id }) }
                                Goods::Shipping { .. } => "Shipping",
                            }
                        }
                        td.number { (amount(priced.subtotal)) }
                    }
                    @for (applied, share) in shares(index) { tr.share { td { (applied.name.preferred()) } td.number { "−" (amount(share.amount)) } } }
                }
            }
            tfoot {
                tr { th scope="row" { "Before discounts" } td.number { (amount(quote.subtotal() + quote.shipping_subtotal())) } }
                @for applied in &quote.applied {
                    tr.saving {
                        th scope="row" { (applied.name.preferred()) @if let Some(code) = &applied.code { " " code { (code) } } }
                        td.number { "−" (amount(applied.amount)) }
                    }
                }
                tr.total { th scope="row" { "Total" } td.number { (money(quote.currency, quote.total())) } }
            }
        }
    }
}

/// Also lists the promotions whose code was not entered, which a quote does not try.
async fn reasons(visitor: &Visitor, quote: &Quote) -> haggle_app::Result<Markup> {
    let (app, caller) = (&visitor.app, &visitor.caller);
    let mut rejected: Vec<_> = quote.rejected.iter().collect();
    rejected.sort_by_key(|rejected| (rejected.code.is_none(), !rejected.reason.is_near_miss()));
    let unshown = rejected.split_off(rejected.len().min(MAX_REASONS)).len();
    let (mut names, mut coded) = (HashMap::new(), Vec::new());
    if visitor.may(Permission::PromotionView) {
        let promotions = app
            .get_promotions(caller, rejected.iter().filter_map(|r| r.promotion_id).collect())
            .await?;
        names.extend(
            promotions.into_iter().map(|promotion| (promotion.id, promotion.definition.name)),
        );
    }
    if visitor.may(Permission::PromotionList) {
        let filter = PromotionFilter {
            status: Some(Status::Active),
            trigger: Some(Trigger::Code),
            ..Default::default()
        };
        coded = app.list_promotions(caller, filter.into(), &PageRequest::default()).await?.items;
        coded.retain(|p| {
            quote.applied.iter().all(|a| a.promotion_id != p.id)
                && quote.rejected.iter().all(|r| r.promotion_id != Some(p.id))
        });
    }
    let link = |id: PromotionId, name: &str| html! { a href={ "/promotions/" (id) } { (name) } };
    let list = html! {
        @if rejected.is_empty() && coded.is_empty() { p.hint { "There is no other promotion." } }
        ul.reasons {
            @for rejected in rejected {
                li {
                    @match rejected.promotion_id.and_then(|id| names.get_key_value(&id)) {
                        Some((id, name)) => (link(*id, name.preferred())),
                        None => strong { (rejected.code.as_deref().unwrap_or("A promotion")) },
                    }
                    small { (rejected.message) }
                }
            }
            @for promotion in &coded { li { (link(promotion.id, promotion.definition.name.preferred())) small { "Its code was not entered." } } }
        }
        @if unshown > 0 { p.hint { "And " (count(unshown)) " more." } }
    };
    Ok(card("Did not apply", list))
}
