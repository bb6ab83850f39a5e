//! The promotion form, section by section.

use haggle_app::Vocabulary;
use haggle_domain::Named;
use haggle_domain::promotion::{Day, Kind, Period, Target};
use haggle_domain::text::fold;
use maud::{Markup, html};

use super::rule_view::{self, ITEM_SCOPES, On};
use super::{discount_view, take_over};
use crate::controls::{datalist, folded_card, named_options, time_zones};
use crate::form::Form;
use crate::layout::card;
use crate::suggestions;

const MAX_CHANNEL_BOXES: usize = 12;

/// What the form offers besides its own values.
pub(crate) struct Choices<'a> {
    pub known: &'a Vocabulary,
    /// Ids and names.
    pub campaigns: Vec<(String, String)>,
    pub has_more_campaigns: bool,
}

/// A value that had no control would read as removed, so whatever is set gets one.
pub(crate) fn sections(form: &Form, choices: &Choices<'_>) -> Markup {
    let (kind, target) = (
        form.choice("type").unwrap_or_default(),
        form.choice("method.target").unwrap_or(Target::Items),
    );
    html! {
        (form.hidden("etag")) (form.hidden("template")) (form.hidden("type")) (form.hidden("method.target"))
        @if kind == Kind::Campaign {
            p.notice { "A campaign gives no discount of its own. Save it, and then add promotions to it: they share its code, limits and dates." }
        }
        (card("Name", names(form)))
        (card("How shoppers get it", trigger(form, kind, choices)))
        @if kind == Kind::BuyGet { (card("Customer buys", discount_view::source(form))) }
        @if kind == Kind::Bundle { (card("What is in a set", discount_view::parts(form))) }
        @if kind != Kind::Campaign {
            (card(if kind == Kind::BuyGet { "Customer gets" } else { "Discount" }, discount_view::value(form, kind, target)))
            (card("Minimum purchase", minimum(form, kind, target)))
        }
        (conditions(form))
        @if kind != Kind::Campaign { (card("Combinations", combinations(form, kind, target, choices.known))) }
        (card("Limits", limits(form, kind)))
        (card("Where", place(form, choices.known)))
        (card("When", schedule(form)))
        @if kind != Kind::Campaign { (advanced(form, kind, target)) }
        (measuring(form))
        (rule_view::stock(choices.known)) (suggestions::lists(choices.known))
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

fn trigger(form: &Form, kind: Kind, choices: &Choices<'_>) -> Markup {
    let joined = form.get("campaign_id");
    let mut campaigns = vec![("", "None")];
    campaigns.extend(choices.campaigns.iter().map(|(id, name)| (id.as_str(), name.as_str())));
    if campaigns.iter().all(|(id, _)| *id != joined) {
        campaigns.push((joined, "The one that it is in"));
    }
    let hint = match choices.has_more_campaigns {
        true => "These are the newest. To join an older one, start from that campaign's page.",
        false => "In a campaign, it applies only when the campaign does.",
    };
    html! {
        (form.choices("radio", "trigger", "Method", &[("AUTOMATIC", "Automatically"), ("CODE", "With a code")]))
        div.with-button data-when="trigger CODE" {
            (form.field("code", "Code").hint("Letter case does not matter. Leave it empty to hand out single-use codes after saving."))
            button type="button" data-fill="code" data-from="/promotions/new/code" { "Generate" }
        }
        (take_over::offer(form))
        @if kind != Kind::Campaign && campaigns.len() > 1 {
            (form.field("campaign_id", "Campaign").options(campaigns).hint(hint))
        }
    }
}

fn conditions(form: &Form) -> Markup {
    let body = html! {
        p.hint {
            @if form.get("template") == "first-order" {
                "Your checkout must send how many orders the customer has placed before, as customer.orders. "
                "If it does not, remove the rule: the limit of one order per customer still holds."
            } @else {
                "Rules test anything that your checkout sends, such as a customer's tier. All of them must hold."
            }
        }
        (rule_view::builder(form, "rule", On::Cart))
    };
    folded_card("Conditions", !form.rows("rule").is_empty(), body)
}

fn combinations(form: &Form, kind: Kind, target: Target, known: &Vocabulary) -> Markup {
    let targets = [("ITEMS", "Items"), ("ORDER", "The order"), ("SHIPPING", "Shipping")];
    let in_use =
        ["combines_with", "one_per_order", "one_per_unit"].iter().any(|name| form.flag(name));
    html! {
        (form.check("stackable", "Combine with other promotions",
            "If this is off, shoppers get this one or the others, whichever saves them more."))
        details.more open[in_use] {
            summary { "Only with some, or competing for items" }
            div.stack {
                div data-when="stackable " { (form.choices("checkbox", "combines_with", "Still combine with discounts on", &targets)) }
                @if (target == Target::Items && kind != Kind::BuyGet) || form.flag("one_per_unit") {
                    (form.field("one_per_unit", "Competes for items with").suggest("contests").placeholder("e.g. menu deals")
                        .hint("Deals that have the same name here never share an item, and the shopper gets the cheapest mix."))
                    (datalist("contests", &known.one_per_unit))
                }
                (form.field("one_per_order", "Never in one order with").placeholder("e.g. vouchers")
                    .hint("Of the promotions that have the same name here, an order gets one. Separate several names by commas."))
            }
        }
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
            (limit("limits.per_customer", "Orders per customer"))
            (form.field("limits.per_customer_period", "Counted afresh each").options(named_options::<Period>(Some("Never"))))
            (limit("limits.total", "Orders in total"))
            (limit("limits.budget", "Budget").hint("The most to give away in all."))
            @if kind == Kind::Campaign { (form.field("limits.currency", "Currency of the budget").placeholder("e.g. EUR")) }
            @else { (limit("method.max_amount", "Most off one order")) }
        }
    }
}

fn measuring(form: &Form) -> Markup {
    let pair = |row: &str| {
        html! {
            div.grid.pairs {
                (form.field(format_args!("{row}.key"), "Label").placeholder("e.g. supplier"))
                (form.field(format_args!("{row}.value"), "Its value"))
            }
        }
    };
    let body = html! {
        div.grid {
            (form.field("holdout_percent", "Keep it from this % of customers").number().placeholder("None")
                .hint("From 1 to 50. Their orders show whether it pays. This cannot change once it has been live."))
        }
        p.hint { "Labels are for your own books, such as who funds it. Shoppers never see them." }
        (form.error("metadata"))
        (form.repeat("label", "Add a label", pair))
    };
    folded_card(
        "Measuring and labels",
        form.flag("holdout_percent") || !form.rows("label").is_empty(),
        body,
    )
}

fn place(form: &Form, known: &Vocabulary) -> Markup {
    // Those that it has come first, in their order, so that showing the form does not reorder them.
    let others = suggestions::channels(known)
        .into_iter()
        .take(MAX_CHANNEL_BOXES)
        .filter(|known| form.all("channels").all(|ticked| fold(ticked) != fold(known)));
    let channels: Vec<_> =
        form.all("channels").chain(others).map(|channel| (channel, channel)).collect();
    html! {
        (form.choices("checkbox", "channels", "Channels (all, if none is ticked)", &channels))
        div.grid {
            (form.field("channels.other", "Other channels").suggest("channel-names").placeholder("Separated by commas"))
            (form.field("location_id", "Location").suggest("locations").placeholder("Everywhere"))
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
    let (standard, items) = (kind == Kind::Standard, target == Target::Items);
    let shows = |name: &str, fits: bool| fits || form.flag(name);
    let limit = |name, label| form.field(name, label).number().placeholder("No limit");
    let flags = [
        ("method.skip_discounted", true, "Skip what is already discounted", ""),
        (
            "method.spread_over_set",
            !standard && items,
            "Share the discount over the whole set",
            "Then returning the paid items does not leave the free one free.",
        ),
        (
            "minimum.with_tax",
            true,
            "The minimum or tiers include tax",
            "This matters only if your prices exclude tax.",
        ),
        (
            "tax_inclusive",
            kind != Kind::Bundle,
            "The amount off includes tax",
            "This matters only if your prices exclude tax.",
        ),
    ];
    let methods = [("all", "All methods"), ("methods", "Specific methods"), ("rules", "By rules")];
    let picks = match form.get("method.pick") {
        "CHEAPEST" => {
            vec![("CHEAPEST", "The cheapest"), ("DEAREST", "The dearest"), ("", "Not set")]
        }
        _ => vec![("", "The cheapest"), ("DEAREST", "The dearest")],
    };
    let body = html! {
        @match target {
            Target::Order => (rule_view::picker(form, "target", "Taken off", &ITEM_SCOPES)),
            Target::Shipping => (rule_view::picker(form, "target", "Taken off", &methods)),
            Target::Items => {}
        }
        div.grid {
            @if shows("method.max_quantity", items && kind != Kind::Bundle) { (limit("method.max_quantity", "Most items per order")) }
            @if shows("method.max_quantity_per_item", standard && items) { (limit("method.max_quantity_per_item", "Most of each product")) }
            @if shows("method.pick", standard && items) { (form.field("method.pick", "Which items first").options(picks)) }
            (form.field("priority", "Priority").placeholder("0").hint("Higher is applied earlier."))
            (form.field("method.exchange_rate", "Exchange rate").number().hint("For your records. It changes no price."))
        }
        @if shows("method.adds_up", standard) {
            div data-when="method.type PERCENTAGE FREE" {
                (form.check("method.adds_up", "Add up with other percentages", "Then 20% and 10% make 30%, and not 28%."))
            }
        }
        @for (name, fits, label, hint) in flags { @if shows(name, fits) { div { (form.check(name, label, hint)) } } }
    };
    let settings = [
        "priority",
        "method.max_quantity",
        "method.max_quantity_per_item",
        "method.pick",
        "method.adds_up",
    ];
    let in_use =
        settings.into_iter().chain(flags.map(|(name, ..)| name)).any(|name| form.flag(name))
            || (!items && form.get("target.scope") != "all");
    // What a template sets here needs no attention.
    folded_card("Advanced", in_use && (form.flag("etag") || form.flag("csrf")), body)
}
