//! A cart to start from: one that a promotion should apply to, made of the shop's own products.

use haggle_app::Vocabulary;
use haggle_domain::Named;
use haggle_domain::money::Currency;
use haggle_domain::promotion::{Definition, Kind, MethodType, Promotion, Schedule, Target};
use haggle_domain::rule::{BuiltIn, Rule};
use jiff::civil::{DateTime, Time};
use jiff::{SignedDuration, Timestamp, ToSpan};
use rust_decimal::Decimal;

use super::passing_facts::PassingFacts;
use crate::form::{Form, join_list};

/// How many of a campaign's members the cart is made for.
const MEMBERS: usize = 5;

struct Item {
    product: String,
    variant: String,
    groups: Vec<String>,
    attributes: String,
    quantity: Decimal,
    price: Decimal,
}

impl Item {
    fn amount(&self) -> Decimal {
        self.price.saturating_mul(self.quantity)
    }
}

struct Basket<'a> {
    known: &'a Vocabulary,
    currency: Option<Currency>,
    items: Vec<Item>,
}

pub(super) fn example(known: &Vocabulary) -> Form {
    let example = "currency=EUR&line.0.product=cheeseburger&line.0.groups=burgers&line.0.quantity=2&line.0.price=12.50\
        &line.1.product=fries&line.1.groups=sides&line.1.quantity=2&line.1.price=4.00";
    let mut form = Form::from_urlencoded(example.as_bytes());
    let mut fitted = Form::default();
    fitted.set_some("currency", known.currency);
    form.overlay(fitted);
    form
}

/// For the first promotion, and the campaign or the members that follow it.
pub(super) fn cart_for(tried: &[Promotion], known: &Vocabulary, now: Timestamp) -> Form {
    let all: Vec<_> =
        tried.iter().take(1 + MEMBERS).map(|promotion| &promotion.definition).collect();
    let passing = PassingFacts::of(all.iter().flat_map(|definition| &definition.eligibility_rules));
    let asked_for = passing.one(BuiltIn::OrderCurrency).and_then(|code| code.parse().ok());
    let currency =
        all.iter().find_map(|definition| definition.currency()).or(asked_for).or(known.currency);
    let mut basket = Basket { known, currency, items: Vec::new() };
    let mut form = Form::default();
    for definition in all.iter().filter(|definition| definition.kind != Kind::Campaign) {
        basket.fill_for(definition);
        if definition.method.target == Some(Target::Shipping) && !form.flag("shipping") {
            write_shipping(&mut form, definition);
        }
    }
    basket.add_contents(&passing);
    basket.write(&mut form);

    let first = |of_definition: fn(&Definition) -> Option<&String>, fact| {
        all.iter()
            .find_map(|definition| of_definition(definition))
            .map(String::as_str)
            .or(passing.one(fact))
    };
    form.set("currency", currency.map_or("EUR", Currency::code));
    form.set(
        "codes",
        join_list(&all.iter().filter_map(|definition| definition.code.clone()).collect::<Vec<_>>()),
    );
    form.set_some(
        "channel",
        first(|definition| definition.channels.first(), BuiltIn::OrderChannel),
    );
    form.set_some(
        "location_id",
        first(|definition| definition.location_id.as_ref(), BuiltIn::OrderLocation),
    );
    let is_counted = all.iter().any(|definition| definition.limits.per_customer.is_some());
    form.set_some(
        "customer_id",
        passing.one(BuiltIn::CustomerId).or(is_counted.then_some("a-new-customer")),
    );
    form.set("attributes", passing.attributes());
    if let Some(schedule) =
        all.iter().map(|definition| &definition.schedule).find(|schedule| is_limited(schedule, now))
    {
        form.set_some("at", open_time(schedule, now).map(|wall| wall.strftime("%FT%R")));
        form.set("time_zone", schedule.time_zone.as_deref().unwrap_or("UTC"));
    }
    form
}

fn write_shipping(form: &mut Form, definition: &Definition) {
    let passing = PassingFacts::of(&definition.method.target_rules);
    let usual = fixed_price(definition).map_or(Decimal::ZERO, next_whole).max(5.into());
    form.set_decimal("shipping", passing.number(BuiltIn::ShippingPrice).or(Some(usual)));
    form.set_some("shipping_method", passing.one(BuiltIn::ShippingMethod));
}

/// What must be beaten for a promotion that sets a price to save anything.
fn fixed_price(definition: &Definition) -> Option<Decimal> {
    let method = &definition.method;
    let price = method.value.or_else(|| method.tiers.first()?.value);
    price.filter(|_| method.method_type() == Some(MethodType::Price))
}

fn next_whole(price: Decimal) -> Decimal {
    price.floor().saturating_add(Decimal::ONE)
}

impl Basket<'_> {
    fn fill_for(&mut self, definition: &Definition) {
        let (method, mut start) = (&definition.method, self.items.len());
        if definition.kind == Kind::BuyGet {
            self.add(&method.source_rules, Decimal::ONE);
            self.raise(start, method.source_amount, method.source_quantity);
        }
        for part in method.parts.iter().filter(|part| part.paid) {
            self.add(&part.rules, part.quantity.into());
        }
        let discounted = self.items.len();
        match (definition.kind, method.target) {
            (Kind::Bundle, _) => {
                for part in method.parts.iter().filter(|part| !part.paid) {
                    self.add(&part.rules, part.quantity.into());
                }
            }
            (_, Some(Target::Shipping)) => {}
            _ => self.add(&method.target_rules, method.target_quantity.unwrap_or(Decimal::ONE)),
        }
        self.beat_price(discounted, definition);
        if self.items.is_empty() {
            self.add(&[], Decimal::ONE);
        } else if self.items.len() == start {
            start = 0;
        }
        let tier = method.tiers.first();
        let amount = definition.minimum.amount.max(tier.and_then(|tier| tier.from_amount));
        let quantity = definition.minimum.quantity.max(tier.and_then(|tier| tier.from_quantity));
        self.raise(start, amount, quantity);
    }

    /// Makes the lines from `start` dearer, if they would cost no more than the promotion's price.
    fn beat_price(&mut self, start: usize, definition: &Definition) {
        let Some(price) = fixed_price(definition) else { return };
        let units = match definition.kind {
            Kind::Bundle => self.sum(start, |item| item.quantity),
            _ => Decimal::ONE,
        };
        let cost =
            self.sum(start, if units > Decimal::ONE { Item::amount } else { |item| item.price });
        if let Some(each) = price.checked_div(units).filter(|_| cost <= price) {
            self.items.iter_mut().skip(start).for_each(|item| item.price = next_whole(each));
        }
    }

    fn sum(&self, start: usize, of: fn(&Item) -> Decimal) -> Decimal {
        self.items.iter().skip(start).map(of).fold(Decimal::ZERO, Decimal::saturating_add)
    }

    fn add_contents(&mut self, passing: &PassingFacts<'_>) {
        for (rule, wanted) in &passing.contents {
            let start = if rule.on_lines.is_empty() { 0 } else { self.items.len() };
            if start == self.items.len() {
                self.add(&rule.on_lines, Decimal::ONE);
            }
            match BuiltIn::from_name(&rule.attribute) {
                Some(BuiltIn::OrderSubtotal) => self.raise(start, Some(*wanted), None),
                _ => self.raise(start, None, Some(*wanted)),
            }
        }
    }

    /// One line that passes the rules, of a product that has been sold if there is such a one.
    fn add(&mut self, rules: &[Rule], quantity: Decimal) {
        let passing = PassingFacts::of(rules);
        let (product, groups) =
            (passing.one(BuiltIn::ItemProduct), passing.all(BuiltIn::ItemGroups));
        // Other rules may rule a real product out, as they would not a made-up one.
        let is_listed = rules.len() == usize::from(product.is_some()) + groups.len()
            && rules.iter().all(Rule::is_plain);
        let sold = self.known.products.iter().find(|(id, sold)| {
            is_listed
                && Some(sold.currency) == self.currency
                && !sold.price.to_decimal().is_zero()
                && product.is_none_or(|product| product == *id)
                && groups.iter().all(|group| sold.groups.contains(group))
        });
        let made_up = groups.first().map_or("item".into(), |group| format!("{group}-item"));
        let usual = sold.map_or(Decimal::TEN, |(_, sold)| sold.price.to_decimal());
        self.items.push(Item {
            product: sold.map(|(id, _)| id.as_str()).or(product).map_or(made_up, Into::into),
            variant: passing.one(BuiltIn::ItemVariant).unwrap_or_default().into(),
            groups: sold.map_or(groups, |(_, product)| &product.groups).to_vec(),
            attributes: passing.attributes(),
            quantity: quantity.max(passing.number(BuiltIn::ItemQuantity).unwrap_or_default()),
            price: passing.number(BuiltIn::ItemUnitPrice).unwrap_or(usual),
        });
    }

    /// Adds units to the line at `start` until it and the later ones come to this much.
    fn raise(&mut self, start: usize, amount: Option<Decimal>, quantity: Option<Decimal>) {
        let short_amount = amount.unwrap_or_default().saturating_sub(self.sum(start, Item::amount));
        let short_units =
            quantity.unwrap_or_default().saturating_sub(self.sum(start, |item| item.quantity));
        let Some(item) = self.items.get_mut(start) else { return };
        let more = short_amount.checked_div(item.price).unwrap_or_default().max(short_units);
        item.quantity = item.quantity.saturating_add(more.max(Decimal::ZERO).ceil());
    }

    fn write(mut self, form: &mut Form) {
        if self.items.is_empty() {
            self.add(&[], Decimal::ONE);
        }
        for (row, item) in self.items.into_iter().enumerate() {
            let name = |field: &str| format!("line.{row}.{field}");
            form.set(name("product"), item.product);
            form.set(name("variant"), item.variant);
            form.set(name("groups"), join_list(&item.groups));
            form.set(name("attributes"), item.attributes);
            form.set_decimal(&name("quantity"), Some(item.quantity.normalize()));
            form.set_decimal(&name("price"), Some(item.price));
        }
    }
}

fn is_limited(schedule: &Schedule, now: Timestamp) -> bool {
    !schedule.days.is_empty()
        || !schedule.hours.is_empty()
        || schedule.has_ended(now)
        || schedule.starts_at.is_some_and(|start| now < start)
}

/// A whole minute at which it is open: the next, or one in its last week if it has ended.
fn open_time(schedule: &Schedule, now: Timestamp) -> Option<DateTime> {
    let zone = schedule.zone();
    let ended = schedule.ends_at.filter(|end| *end <= now);
    let from =
        ended.map_or(Ok(now), |end| end.checked_sub(SignedDuration::from_hours(8 * 24))).ok()?;
    let from = from.max(schedule.starts_at.unwrap_or(from));
    let first = zone.to_datetime(from).checked_add(1.minute()).ok()?;
    let openings = schedule.hours.iter().filter_map(|hours| hours.from.to_string().parse().ok());
    let mut times: Vec<Time> = openings.collect();
    if times.is_empty() {
        times = vec![Time::constant(12, 0, 0, 0), first.time()];
    }
    let days = first.date().series(1.day()).take(9).filter(|day| {
        let weekday = day.weekday().to_monday_zero_offset();
        schedule.days.is_empty() || schedule.days.iter().any(|day| *day as i8 == weekday)
    });
    let walls = days.flat_map(|day| times.iter().map(move |time| day.to_datetime(*time)));
    walls.filter(|wall| *wall >= first).min()
}
