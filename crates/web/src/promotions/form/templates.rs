//! What a new promotion starts from, in a merchant's words.

use axum::response::Response;
use haggle_domain::promotion::{Definition, Kind, Target};
use maud::html;

use super::values;
use crate::form::Form;
use crate::layout::{heading, url};
use crate::suggestions;
use crate::visitor::Visitor;

pub(crate) struct Template {
    pub key: &'static str,
    pub title: &'static str,
    example: &'static str,
    symbol: &'static str,
    pub kind: Kind,
    pub target: Option<Target>,
    /// The form's first values, spelt as a browser would post them.
    values: &'static str,
}

const fn of(kind: Kind, target: Target) -> Template {
    Template { key: "", title: "", example: "", symbol: "", kind, target: Some(target), values: "" }
}

const ON_ITEMS: Template = of(Kind::Standard, Target::Items);
const ON_ORDER: Template = of(Kind::Standard, Target::Order);
const BUY_GET: Template = of(Kind::BuyGet, Target::Items);
const BUNDLE: Template = of(Kind::Bundle, Target::Items);

const BASICS: &[Template] = &[
    Template {
        key: "items",
        title: "Amount off items",
        example: "20% off burgers, or 1.00 off each coffee",
        symbol: "%",
        values: "method.type=PERCENTAGE",
        ..ON_ITEMS
    },
    Template {
        key: "order",
        title: "Amount off the order",
        example: "10% off orders over 40, or a welcome code",
        symbol: "Σ",
        values: "method.type=PERCENTAGE",
        ..ON_ORDER
    },
    Template {
        key: "buy-get",
        title: "Buy X get Y",
        example: "Buy one, get one free, or the third at half price",
        symbol: "+1",
        values: "method.type=FREE&method.source_quantity=1&method.target_quantity=1",
        ..BUY_GET
    },
    Template {
        key: "shipping",
        title: "Shipping",
        example: "Free delivery over 30",
        symbol: "→",
        values: "method.type=FREE",
        ..of(Kind::Standard, Target::Shipping)
    },
];

const SETS: &[Template] = &[
    Template {
        key: "meal-deal",
        title: "Meal deal",
        example: "A main, a side and a drink for 9.95",
        symbol: "1+1",
        values: "method.type=PRICE&part.0.quantity=1&part.0.scope=groups\
            &part.1.quantity=1&part.1.scope=groups&part.2.quantity=1&part.2.scope=groups",
        ..BUNDLE
    },
    Template {
        key: "multibuy",
        title: "Mix and match",
        example: "Any 3 for 10.00",
        symbol: "×3",
        values: "method.type=PRICE&part.0.quantity=3&part.0.scope=groups",
        ..BUNDLE
    },
    Template {
        key: "three-for-two",
        title: "3 for 2",
        example: "The cheapest of every three is free",
        symbol: "3:2",
        values: "method.type=FREE&method.spread_over_set=on&part.0.quantity=2&part.0.paid=on\
            &part.0.scope=groups&part.1.quantity=1&part.1.scope=same",
        ..BUNDLE
    },
    Template {
        key: "gift",
        title: "Free gift",
        example: "A tote bag with every order of 40",
        symbol: "★",
        values: "method.type=FREE&source.measure=amount&source.scope=all&target.scope=products\
            &method.target_quantity=1&method.max_sets=1&method.spread_over_set=on",
        ..BUY_GET
    },
    Template {
        key: "buy-save",
        title: "Buy X, save on the order",
        example: "10% off everything with a new bike",
        symbol: "+Σ",
        values: "method.type=PERCENTAGE&method.source_quantity=1",
        ..of(Kind::BuyGet, Target::Order)
    },
    Template {
        key: "buy-ship",
        title: "Buy X, get free delivery",
        example: "Any sofa is delivered for nothing",
        symbol: "+→",
        values: "method.type=FREE&method.source_quantity=1",
        ..of(Kind::BuyGet, Target::Shipping)
    },
];

const PRICES: &[Template] = &[
    Template {
        key: "tiers",
        title: "Spend more, save more",
        example: "10 off 100, 25 off 200, 40 off 300",
        symbol: "↗",
        values: "method.type=FIXED&tier.0.from=&tier.1.from=&tier.2.from=",
        ..ON_ORDER
    },
    Template {
        key: "volume",
        title: "Volume prices",
        example: "4.50 each from 10, and 4.00 from 50",
        symbol: "10+",
        values: "method.type=PRICE&tiers.measure=quantity&tier.0.from=&tier.1.from=\
            &method.same_product=on&target.scope=groups",
        ..ON_ITEMS
    },
    Template {
        key: "every",
        title: "Money off, again and again",
        example: "10 off for every 100 spent",
        symbol: "↻",
        values: "method.type=FIXED&method.repeats=on&source.measure=amount&source.scope=all",
        ..of(Kind::BuyGet, Target::Order)
    },
    Template {
        key: "price",
        title: "One price",
        example: "Every pizza for 10.00",
        symbol: "=",
        values: "method.type=PRICE&target.scope=groups",
        ..ON_ITEMS
    },
];

const OCCASIONS: &[Template] = &[
    Template {
        key: "first-order",
        title: "First order",
        example: "15% off for someone who has not ordered before",
        symbol: "1st",
        values: "method.type=PERCENTAGE&limits.per_customer=1\
            &rule.0.attribute=customer.orders&rule.0.operator=EQ&rule.0.data_type=NUMBER&rule.0.values=0",
        ..ON_ORDER
    },
    Template {
        key: "members",
        title: "Members only",
        example: "10% off for gold and platinum members",
        symbol: "VIP",
        values: "method.type=PERCENTAGE&rule.0.attribute=customer.tier&rule.0.operator=IN",
        ..ON_ORDER
    },
    Template {
        key: "happy-hour",
        title: "Happy hour",
        example: "30% off drinks from 16:00 until 18:00",
        symbol: "4–6",
        values: "method.type=PERCENTAGE&target.scope=groups&hours.0.from=16:00&hours.0.until=18:00",
        ..ON_ITEMS
    },
    Template {
        key: "campaign",
        title: "Campaign",
        example: "One code, budget and calendar for several promotions",
        symbol: "⚑",
        kind: Kind::Campaign,
        target: None,
        values: "",
    },
];

const SHELVES: [(&str, &[Template]); 4] = [
    ("The basics", BASICS),
    ("Sets and gifts", SETS),
    ("Prices and tiers", PRICES),
    ("Customers and occasions", OCCASIONS),
];

pub(crate) fn named(key: &str) -> Option<&'static Template> {
    SHELVES.iter().flat_map(|(_, templates)| *templates).find(|template| template.key == key)
}

impl Template {
    /// A new promotion's form.
    pub(crate) fn form(&self, mut definition: Definition) -> Form {
        (definition.kind, definition.method.target) = (self.kind, self.target);
        let mut form = values::write(&definition, true);
        form.overlay(Form::from_urlencoded(self.values.as_bytes()));
        form.set("template", self.key);
        form
    }
}

/// A draft that lacks a target is offered only the basics, since it keeps its own values.
pub(crate) fn chooser(visitor: &Visitor, for_draft: bool) -> Response {
    let campaign = visitor.query.get("campaign");
    let fits = |template: &&Template| campaign.is_empty() || template.kind != Kind::Campaign;
    let body = html! {
        (suggestions::styles())
        (heading(Some(("/promotions", "Promotions")), "What kind of promotion?", html! {}))
        @for (title, templates) in SHELVES.iter().take(if for_draft { 1 } else { SHELVES.len() }) {
            section.shelf {
                h2 { (title) }
                div.kinds {
                    @for template in templates.iter().filter(fits) {
                        a.card.kind href=(url(&visitor.path, [("kind", template.key), ("campaign", campaign)])) {
                            span.symbol aria-hidden="true" { (template.symbol) }
                            span { strong { (template.title) } small { (template.example) } }
                        }
                    }
                }
            }
        }
    };
    visitor.page("New promotion", body)
}
