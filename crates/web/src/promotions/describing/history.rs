//! A promotion's history, in the words of its form.

use haggle_app::PageRequest;
use haggle_domain::promotion::{Change, Event};
use haggle_domain::rule::BuiltIn;
use haggle_domain::{Named, PromotionId};
use jiff::tz::TimeZone;
use maud::{Markup, html};

use crate::actors::Actors;
use crate::layout::card;
use crate::visitor::Visitor;
use crate::words::{label, zoned};

/// The fields whose own names would not do.
const FIELDS: [(&str, &str); 30] = [
    ("trigger", "Applies"),
    ("stackable", "Combines with other promotions"),
    ("tax_inclusive", "Amounts include tax"),
    ("location_id", "Location"),
    ("one_per_unit", "One per item"),
    ("campaign_id", "Campaign"),
    ("metadata", "Labels"),
    ("holdout_percent", "Kept from this % of customers"),
    ("eligibility_rules", "Only when"),
    ("schedule.starts_at", "Start"),
    ("schedule.ends_at", "End"),
    ("limits.total", "Limit of orders"),
    ("limits.per_customer", "Uses per customer"),
    ("limits.per_customer_period", "Uses per customer start afresh each"),
    ("limits.budget", "Budget"),
    ("limits.currency", "Currency"),
    ("method.type", "Kind of discount"),
    ("method.value", "Discount"),
    ("method.target", "Taken off"),
    ("method.target_rules", "Discounted items"),
    ("method.source_rules", "Items to buy"),
    ("method.source_quantity", "Number to buy"),
    ("method.source_amount", "Amount to spend"),
    ("method.target_quantity", "Number discounted"),
    ("method.max_amount", "Most off an order"),
    ("method.max_quantity", "Most items"),
    ("method.max_quantity_per_item", "Most of each product"),
    ("method.max_sets", "Most times per order"),
    ("method.pick", "Which items first"),
    ("method.parts", "Parts of the set"),
];
/// The fields whose values are the API's names, such as `BUY_GET`.
const CHOICES: [&str; 10] = [
    "status",
    "type",
    "trigger",
    "combines_with",
    "schedule.days",
    "limits.per_customer_period",
    "method.type",
    "method.target",
    "method.allocation",
    "method.pick",
];

pub(crate) async fn section(
    visitor: &Visitor,
    id: PromotionId,
    zone: &TimeZone,
) -> haggle_app::Result<Markup> {
    let (app, caller) = (&visitor.app, &visitor.caller);
    let request = PageRequest { size: 15, token: visitor.query.get("page").into() };
    let history = app.history_with_versions(caller, id, &request).await?;
    let actors =
        Actors::named(visitor, history.items.iter().map(|(entry, _)| &entry.actor).collect())
            .await?;
    let entries = html! {
        ol.timeline {
            @for (entry, version) in &history.items {
                li {
                    strong { (if entry.event == Event::Expired { "Ended".into() } else { label(entry.event.name()) }) }
                    small {
                        (zoned(entry.at, zone)) " · " (actors.name(&entry.actor))
                        " · " a href={ "/promotions/" (id) "/versions/" (version) } { "Version " (version) }
                    }
                    @for change in entry.changes.iter().filter(|it| entry.event != Event::Created || it.field == "name") { (change_in_words(change, zone)) }
                }
            }
        }
        (visitor.pager(&["days", "from", "until"], &history.next_token))
    };
    Ok(card("History", entries))
}

pub(crate) fn field_name(field: &str) -> String {
    FIELDS.iter().find(|(path, _)| *path == field).map_or_else(|| label(field), |it| it.1.into())
}

pub(crate) fn change_in_words(Change { field, before, after }: &Change, zone: &TimeZone) -> Markup {
    let value = |text: &str| match text.parse::<PromotionId>() {
        Ok(id) if field == "campaign_id" => {
            html! { a href={ "/promotions/" (id) } { "this campaign" } }
        }
        _ if let ("disabled codes", Some((count, _))) =
            (&**field, text.split_once(" of the batch ")) =>
        {
            html! { (count) " of one batch" }
        }
        _ => html! { (in_words(field, text, zone)) },
    };
    html! {
        p {
            (field_name(field)) ": "
            @if !before.is_empty() { del { (value(before)) } " " }
            @if after.is_empty() { "removed" } @else { ins { (value(after)) } }
        }
    }
}

fn in_words(field: &str, text: &str, zone: &TimeZone) -> String {
    match (field, text) {
        ("schedule.starts_at" | "schedule.ends_at", _) => {
            text.parse().map_or_else(|_| text.into(), |at| zoned(at, zone))
        }
        // The language is worth naming only beside another.
        ("name" | "description", _) => match text.split_once(": ") {
            Some((_, only)) if !only.contains("; ") => only.into(),
            _ => text.into(),
        },
        _ if CHOICES.contains(&field) => text.split(", ").map(label).collect::<Vec<_>>().join(", "),
        _ if field.ends_with("_rules") || field == "method.parts" => rule_in_words(text),
        (_, "true") => "Yes".into(),
        (_, "false") => "No".into(),
        _ => text.into(),
    }
}

/// `item.group_ids` reads "item group". What stands in quotes is the merchant's, and stays.
fn rule_in_words(rule: &str) -> String {
    let reword = |(index, piece): (usize, &str)| match index % 2 {
        1 => piece.to_owned(),
        _ => BuiltIn::ALL.iter().map(|fact| fact.name()).fold(piece.to_owned(), |piece, name| {
            let words =
                name.trim_end_matches("_ids").trim_end_matches("_id").replace(['.', '_'], " ");
            piece.replace(&format!("{name} "), &format!("{words} "))
        }),
    };
    rule.split('"').enumerate().map(reword).collect::<Vec<_>>().join("\"")
}
