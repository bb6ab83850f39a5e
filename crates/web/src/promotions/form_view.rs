//! The promotion form, section by section.

use haggle_domain::Named;
use haggle_domain::promotion::{Day, Kind, Period, Target};
use haggle_domain::rule::{BuiltIn, DataType, Operator, RuleSet};
use haggle_domain::text::fold;
use maud::{Markup, html};

use super::kept;
use crate::controls::{datalist, named_options, time_zones};
use crate::form::Form;
use crate::layout::card;

pub(crate) const CHANNELS: [&str; 7] =
    ["Kiosk", "POS", "Online Ordering", "Table QR Ordering", "Uber Eats", "Takeaway", "Shopify"];

pub(super) fn sections(form: &Form) -> Markup {
    let (kind, target) = (
        form.choice("type").unwrap_or_default(),
        form.choice("method.target").unwrap_or(Target::Items),
    );
    html! {
        (form.hidden("etag")) (form.hidden("type")) (form.hidden("method.target"))
        (kept::notice(form))
        (card("Name", names(form)))
        (card("How shoppers get it", trigger(form)))
        @if kind == Kind::BuyGet { (card("Customer buys", source(form))) }
        @if kind != Kind::Campaign {
            (card(if kind == Kind::BuyGet { "Customer gets" } else { "Discount" }, value(form, kind, target)))
            (card("Minimum purchase", minimum(form, kind, target)))
            (card("Combinations", form.check("stackable", "Combine with other promotions",
                "If this is off, shoppers get this one or the others, whichever saves them more.")))
        }
        (card("Limits", limits(form, kind)))
        (card("Where", place(form)))
        (card("When", schedule(form)))
        (advanced(form, kind, target))
    }
}

fn names(form: &Form) -> Markup {
    let row = |row: &str| {
        html! {
            div.grid.named {
                (form.field(format_args!("{row}.name"), "Name").placeholder("e.g. Happy hour"))
                (form.field(format_args!("{row}.language"), "Language").suggest("languages"))
                (form.field(format_args!("{row}.description"), "Description (optional)").area())
            }
        }
    };
    html! {
        p.hint { "Shoppers see this in their cart." }
        (form.repeat("text", "Add a language", row))
        (datalist("languages", ["en", "de", "es", "fr", "it", "ja", "nl", "pt", "vi", "zh"]))
    }
}

fn trigger(form: &Form) -> Markup {
    html! {
        (form.choices("radio", "trigger", "Method", &[("AUTOMATIC", "Automatically"), ("CODE", "With a code")]))
        div.with-button data-when="trigger CODE" {
            (form.field("code", "Code").hint("Letter case does not matter. Leave it empty to hand out single-use codes after saving."))
            button type="button" data-fill="code" data-from="/promotions/new/code" { "Generate" }
        }
    }
}

fn items(form: &Form, name: &str, legend: &str) -> Markup {
    let scopes = [
        ("groups", "Specific groups"),
        ("products", "Specific items"),
        ("all", "All items"),
        ("rules", "By rules"),
    ];
    html! {
        (form.hidden(&format!("{name}.id")))
        (form.choices("radio", &format!("{name}.scope"), legend, &scopes))
        div data-when={ (name) ".scope groups products" } {
            (form.field(format_args!("{name}.values"), "Their ids").area().placeholder("e.g. burgers, pizzas")
                .hint("As your checkout sends them, separated by commas."))
        }
        p.hint data-when={ (name) ".scope rules" } { "Add the rules under Advanced, at the end of this page." }
    }
}

fn source(form: &Form) -> Markup {
    html! {
        (form.choices("radio", "source.measure", "Requirement", &[("quantity", "A number of items"), ("amount", "An amount spent")]))
        div.grid data-when="source.measure quantity" { (form.field("method.source_quantity", "Items to buy").number()) }
        div.grid data-when="source.measure amount" { (form.field("method.source_amount", "Amount to spend").number()) }
        (items(form, "source", "Of which items"))
    }
}

fn value(form: &Form, kind: Kind, target: Target) -> Markup {
    let allocations = match (kind, target) {
        (Kind::BuyGet, Target::Items) => [
            ("EACH", "Off each item"),
            ("ACROSS", "Once per set, shared"),
            ("ONCE", "Off each item of a set"),
        ],
        (_, Target::Shipping) => [
            ("EACH", "Off each charge"),
            ("ACROSS", "Once per order"),
            ("ONCE", "Off the cheapest charge"),
        ],
        _ => [
            ("EACH", "Off each item"),
            ("ACROSS", "Once per order, shared"),
            ("ONCE", "Off the cheapest item"),
        ],
    };
    let mut types = vec![("PERCENTAGE", "Percentage"), ("FIXED", "Amount"), ("FREE", "Free")];
    let is_price = form.get("method.type") == "PRICE";
    types.extend(is_price.then_some(("PRICE", "Price to pay")));
    let value = if is_price { "Price, percent or amount off" } else { "Percent or amount off" };
    html! {
        (form.choices("radio", "method.type", "Value", &types))
        div.grid {
            div data-when="method.type PERCENTAGE FIXED PRICE" { (form.field("method.value", value).number()) }
            (form.field("method.currency", "Currency").placeholder("e.g. EUR").hint("Needed for any amount."))
            @if target != Target::Order && kind != Kind::Bundle {
                // For a percentage only "the cheapest" makes a difference.
                div data-when=[(form.get("method.allocation") != "ONCE").then_some("method.type FIXED PRICE")] {
                    (form.field("method.allocation", "How it is taken").options(allocations))
                }
            }
        }
        @if (kind, target) == (Kind::BuyGet, Target::Items) {
            div.grid {
                (form.field("method.target_quantity", "Items discounted").number().hint("Each time the requirement is met."))
                (form.field("method.max_sets", "Most times per order").number().placeholder("No limit"))
            }
        } @else if kind == Kind::Bundle || form.flag("method.max_sets") {
            div.grid { (form.field("method.max_sets", "Most times per order").number().placeholder("No limit")) }
        }
        @if target == Target::Items && kind != Kind::Bundle { (items(form, "target", "On which items")) }
    }
}

fn minimum(form: &Form, kind: Kind, target: Target) -> Markup {
    html! {
        @if (kind, target) == (Kind::Standard, Target::Items) { p.hint { "Counted on the items that it applies to." } }
        div.grid {
            (form.field("minimum.amount", "Minimum amount").number().placeholder("None"))
            (form.field("minimum.quantity", "Minimum number of items").number().placeholder("None"))
        }
        (form.check("minimum.after_discounts", "Count the amount after other discounts", ""))
    }
}

fn limits(form: &Form, kind: Kind) -> Markup {
    let limit = |name, label| form.field(name, label).number().placeholder("No limit");
    html! {
        div.grid.pairs {
            (limit("limits.total", "Orders in total"))
            (limit("limits.per_customer", "Orders per customer"))
            (form.field("limits.per_customer_period", "Counted afresh each").options(named_options::<Period>(Some("Never"))))
            (limit("limits.budget", "Budget").hint("The most to give away in all."))
            @if kind == Kind::Campaign { (form.field("limits.currency", "Currency of the budget").placeholder("e.g. EUR")) }
            @else { (limit("method.max_amount", "Most off one order")) }
        }
    }
}

fn place(form: &Form) -> Markup {
    // Those that it has come first, in their order, so that showing the form does not reorder them.
    let others = CHANNELS
        .into_iter()
        .filter(|known| form.all("channels").all(|own| fold(own) != fold(known)));
    let channels: Vec<_> =
        form.all("channels").chain(others).map(|channel| (channel, channel)).collect();
    html! {
        (form.choices("checkbox", "channels", "Channels (all, if none is ticked)", &channels))
        div.grid {
            (form.field("channels.other", "Other channels").placeholder("Separated by commas"))
            (form.field("location_id", "Location").placeholder("Everywhere"))
        }
    }
}

fn schedule(form: &Form) -> Markup {
    let labels: Vec<_> = Day::ALL.iter().map(|day| day.label()).collect();
    let days: Vec<_> =
        Day::ALL.iter().zip(&labels).map(|(day, label)| (day.name(), &label[..3])).collect();
    let hours = |row: &str| {
        html! {
            div.grid.narrow {
                (form.field(format_args!("{row}.from"), "From").of_type("time"))
                (form.field(format_args!("{row}.until"), "Until").of_type("time"))
            }
        }
    };
    html! {
        div.grid.pairs {
            (form.field("schedule.starts_at", "Start date").of_type("date"))
            (form.field("starts.time", "Start time (optional)").of_type("time"))
            (form.field("schedule.ends_at", "End date").of_type("date").hint("That whole day is included."))
            (form.field("ends.time", "End time (optional)").of_type("time"))
        }
        (form.choices("checkbox", "days", "Days (all, if none is ticked)", &days))
        (form.repeat("hours", "Limit to certain hours", hours))
        div.grid data-local-zone[!form.flag("etag")] {
            (form.field("schedule.time_zone", "Time zone").suggest("time-zones").placeholder("UTC").hint("All dates and hours above are in this zone."))
        }
        (time_zones())
    }
}

fn advanced(form: &Form, kind: Kind, target: Target) -> Markup {
    let sets = [
        (RuleSet::Eligibility, "The customer or order"),
        (RuleSet::Target, "What is discounted"),
        (RuleSet::Source, "What must be bought"),
    ];
    let sets = sets.into_iter().filter(|(set, _)| *set != RuleSet::Source || kind == Kind::BuyGet);
    let rule = |row: &str| {
        html! {
            (form.hidden(&format!("{row}.id")))
            div.grid.rule {
                (form.field(format_args!("{row}.set"), "Rule on").options(sets.clone().map(|(set, text)| (set.name(), text))))
                (form.field(format_args!("{row}.attribute"), "Attribute").suggest("attributes").placeholder("e.g. customer.tier"))
                (form.field(format_args!("{row}.operator"), "Must be").options(Operator::ALL.iter().map(|o| (o.name(), o.phrase()))))
                (form.field(format_args!("{row}.data_type"), "Compared as").options(named_options::<DataType>(Some("Automatic"))))
                (form.field(format_args!("{row}.values"), "Values, separated by commas").area())
            }
        }
    };
    let settings =
        ["priority", "tax_inclusive", "method.max_quantity", "method.max_quantity_per_item"];
    let in_use = !form.rows("rule").is_empty()
        || form.faults.has("allow_all_items")
        || settings.iter().any(|name| form.flag(name));
    html! {
        details.card open[in_use] {
            summary { h2 { "Advanced" } }
            p.hint { "Rules test anything that your checkout sends, such as a customer's tier. All of them must hold." }
            (form.repeat("rule", "Add a rule", rule))
            (datalist("attributes", BuiltIn::ALL.iter().map(|fact| fact.name())))
            @if form.faults.has("allow_all_items") || form.flag("allow_all_items") {
                div { (form.error("allow_all_items")) (form.check("allow_all_items", "Yes, discount everything", "")) }
            }
            div.grid {
                (form.field("priority", "Priority").placeholder("0").hint("Higher is applied earlier."))
                @if target == Target::Items { (form.field("method.max_quantity", "Most items per order").number().placeholder("No limit")) }
                @if (kind, target) == (Kind::Standard, Target::Items) {
                    (form.field("method.max_quantity_per_item", "Most of each product").number().placeholder("No limit"))
                }
            }
            (form.check("tax_inclusive", "The amount off includes tax", "This matters only if your prices exclude tax."))
        }
    }
}
