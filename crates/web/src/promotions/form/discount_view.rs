//! The controls for the discount itself: what must be bought, and what that earns.

use haggle_domain::promotion::{Kind, Target};
use maud::{Markup, html};

use super::rule_view::{ITEM_SCOPES, picked, picker};
use crate::form::Form;

const WITH_A_VALUE: &str = "method.type PERCENTAGE FIXED PRICE";

pub(crate) fn source(form: &Form) -> Markup {
    html! {
        (form.choices("radio", "source.measure", "Requirement", &[("quantity", "A number of items"), ("amount", "An amount spent")]))
        div.grid data-when="source.measure quantity" { (form.field("method.source_quantity", "Items to buy").number()) }
        div.grid data-when="source.measure amount" { (form.field("method.source_amount", "Amount to spend").number()) }
        (picker(form, "source", "Of which items", &ITEM_SCOPES))
    }
}

pub(crate) fn parts(form: &Form) -> Markup {
    let first = form.rows("part").into_iter().next();
    let part = |row: &str| {
        let same = (first.as_deref() != Some(row)).then_some(("same", "Same as the part above"));
        html! {
            div.stack {
                div.grid.part {
                    (form.field(format_args!("{row}.quantity"), "How many").number().placeholder("1"))
                    (form.field(format_args!("{row}.scope"), "Of").options(ITEM_SCOPES.into_iter().chain(same)))
                    div { (form.check(&format!("{row}.paid"), "At full price", "")) }
                }
                (picked(form, row))
            }
        }
    };
    html! {
        p.hint { "The cart's items are put into sets so that the shopper saves most." }
        (form.repeat("part", "Add a part", part))
        (form.error("method.parts"))
    }
}

pub(crate) fn value(form: &Form, kind: Kind, target: Target) -> Markup {
    let types = [
        ("PERCENTAGE", "Percentage"),
        ("FIXED", "Amount"),
        ("PRICE", "Fixed price"),
        ("FREE", "Free"),
    ];
    let price = if kind == Kind::Bundle { "Price of a set" } else { "Price to pay" };
    let max_sets =
        || form.field("method.max_sets", "Most times per order").number().placeholder("No limit");
    html! {
        (form.choices("radio", "method.type", "Value", &types))
        div.grid {
            div.untiered data-when=(WITH_A_VALUE) {
                (form.field("method.value", "Percent or amount off").label_when("method.type", "PRICE", price).number())
            }
            (form.field("method.currency", "Currency").placeholder("e.g. EUR").hint("Needed for any amount."))
            @if kind == Kind::Bundle { (max_sets()) } @else if target != Target::Order {
                // For a percentage only "the cheapest" makes a difference.
                div data-when="method.type FIXED PRICE|method.allocation ONCE" {
                    (form.field("method.allocation", "How it is taken").options(allocations(kind, target)))
                }
            }
        }
        @match (kind, target) {
            (Kind::Standard, _) => div.stack data-when=(WITH_A_VALUE) { (tiers(form, target)) },
            (Kind::BuyGet, Target::Items) => div.grid {
                (form.field("method.target_quantity", "Items discounted").number().hint("Each time the requirement is met."))
                (max_sets())
            },
            (Kind::BuyGet, Target::Order) => div.stack data-when="method.type FIXED" {
                (form.check("method.repeats", "Give it again each time the requirement is met", ""))
                div.grid data-when="method.repeats on" { (max_sets()) }
            },
            (Kind::Bundle, _) => (form.check("method.same_product", "A set is all of one product", "")),
            _ => {}
        }
        @if target == Target::Items && kind != Kind::Bundle { (picker(form, "target", "On which items", &ITEM_SCOPES)) }
    }
}

fn allocations(kind: Kind, target: Target) -> [(&'static str, &'static str); 3] {
    let [each, across, once] = match (kind, target) {
        (Kind::BuyGet, Target::Items) => {
            ["On each item", "Once per set, shared", "On each item of a set"]
        }
        (_, Target::Shipping) => ["On each charge", "Once per order", "On the cheapest charge"],
        _ => ["On each item", "Once per order, shared", "On one item only"],
    };
    [("EACH", each), ("ACROSS", across), ("ONCE", once)]
}

fn tiers(form: &Form, target: Target) -> Markup {
    let tier = |row: &str| {
        html! {
            div.grid.narrow {
                (form.field(format_args!("{row}.from"), "From amount").label_when("tiers.measure", "quantity", "From quantity").number())
                (form.field(format_args!("{row}.value"), "Takes off").label_when("method.type", "PRICE", "Sells for").number())
            }
        }
    };
    html! {
        div.tiered { (form.choices("radio", "tiers.measure", "Tiers by", &[("amount", "Amount spent"), ("quantity", "Number of items")])) }
        (form.repeat("tier", "Add a tier", tier))
        (form.error("method.tiers"))
        @if target == Target::Items {
            div.tiered { (form.check("method.same_product", "Each product counts alone", "Ten of one product reach a tier; five of two do not.")) }
        }
    }
}
