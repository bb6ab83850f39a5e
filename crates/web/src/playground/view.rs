//! The playground's page.

use haggle_app::{PageRequest, Permission, PromotionFilter, Vocabulary};

use haggle_domain::promotion::{Obstacle, Promotion, Status, Trigger};
use maud::{Markup, html};

use crate::controls::{folded_card, time_zones};
use crate::form::Form;
use crate::layout::{card, empty, heading};
use crate::problem::Outcome;
use crate::promotions::describing::headline::headline;
use crate::promotions::describing::standing::{Standings, in_words};
use crate::suggestions;
use crate::visitor::Visitor;

pub(super) fn no_receipt_yet() -> Markup {
    let advice = "Change the example cart, and price it. Nothing is ordered or used up.";
    html! { div.card { (empty("Your receipt will show here", advice, html! {})) } }
}

pub(super) async fn page(
    visitor: &Visitor,
    form: &Form,
    tried: Option<&Promotion>,
    known: &Vocabulary,
    result: Markup,
) -> Outcome {
    let finder = finder(visitor).await?;
    let controls = html! {
        @if let Some(tried) = tried { (trying(visitor, form, tried).await?) }
        (card("Cart", cart(form)))
        (shopper(form))
    };
    let body = html! {
        (suggestions::styles())
        (heading(None, "Playground", html! {}))
        div.columns.even {
            form.stack method="post" action="/playground#result" data-live="/playground?live=on" {
                (visitor.form_tokens()) (form.hidden("promotion")) (form.hidden("order")) (form.with_notice(controls))
                div.buttons { button.primary { "Price this cart" } }
                (time_zones()) (suggestions::lists(known))
            }
            div.stack { div.stack #result { (result) } (finder) }
        }
    };
    Ok(visitor.page("Playground", body))
}

async fn trying(visitor: &Visitor, form: &Form, tried: &Promotion) -> haggle_app::Result<Markup> {
    let standings = Standings::of(visitor, std::slice::from_ref(tried)).await?;
    let (now, definition) = (visitor.app.now(), &tried.definition);
    let may_edit = visitor.may(Permission::PromotionUpdate) && tried.check_editable(now).is_ok();
    Ok(html! {
        section.card.trying {
            div.card-head {
                h2 { "Trying " a href={ "/promotions/" (tried.id) } { (definition.name.preferred()) } " " (standings.badge(tried)) }
                @if may_edit { a.button href={ "/promotions/" (tried.id) "/edit" } { "Edit" } }
            }
            p.hint {
                (headline(definition)) "."
                @if let Some(why) = standings.obstacle(tried) {
                    " It " (in_words(why)) "."
                    @if matches!(why.root(), Obstacle::Draft | Obstacle::Paused | Obstacle::Archived) { " It is priced as if it were live, on this page only." }
                }
                @if definition.trigger() == Trigger::Code && definition.code.is_none() { " It needs no single-use code here, but one that you enter is checked." }
            }
            (form.check("alone", "Leave the other promotions out", ""))
        }
    })
}

fn cart(form: &Form) -> Markup {
    let line = |row: &str| {
        let name = |field: &str| format!("{row}.{field}");
        let in_use = ["variant", "tax_rate", "undiscountable", "attributes"]
            .iter()
            .any(|field| form.flag(&name(field)));
        html! {
            div.cart-line {
                div.grid.line {
                    (form.field(name("product"), "Item").suggest("products"))
                    (form.field(name("groups"), "Groups").values_of("item.group_ids"))
                    (form.field(name("quantity"), "Quantity").number().placeholder("1"))
                    (form.field(name("price"), "Price each").number())
                }
                details.more open[in_use] {
                    summary { "Variant, tax and attributes" }
                    div.grid.narrow {
                        (form.field(name("variant"), "Variant").values_of("item.variant_id"))
                        (form.field(name("tax_rate"), "Tax rate (%)").number())
                        (form.field(name("attributes"), "Its attributes").area().placeholder("e.g. product.brand = acme"))
                        div.beside { (form.check(&name("undiscountable"), "Never discounted", "")) }
                    }
                }
            }
        }
    };
    let more_charges = form.rows("charge").into_iter().map(|row| format!("{row}."));
    html! {
        (form.repeat("line", "Add an item", line))
        div.grid.narrow {
            (form.field("currency", "Currency"))
            (form.field("codes", "Codes entered").placeholder("None"))
            @for prefix in [String::new()].into_iter().chain(more_charges) {
                (form.field(format_args!("{prefix}shipping"), "Shipping charge").number().placeholder("None"))
                (form.field(format_args!("{prefix}shipping_method"), "Shipping method").suggest("shipping-methods"))
            }
        }
    }
}

fn shopper(form: &Form) -> Markup {
    let names = [
        "at",
        "channel",
        "location_id",
        "customer_id",
        "attributes",
        "prices_exclude_tax",
        "order",
        "past_terms",
    ];
    let body = html! {
        @if form.flag("order") {
            (form.check("as_order", "Take the place of that order",
                "Unless you give a time, it is priced at the order's, and what the order used of any limit is not counted."))
        }
        (form.check("past_terms", "Use the promotions as they were then", "Limits and what has been used of them are still today's."))
        div.grid.pairs data-local-zone {
            (form.field("at", "Time").of_type("datetime-local").hint(if form.flag("order") { "" } else { "Now, if you leave it empty." }))
            (form.field("time_zone", "Time zone").suggest("time-zones").placeholder("UTC"))
            (form.field("channel", "Channel").suggest("channel-names"))
            (form.field("location_id", "Location").suggest("locations"))
            (form.field("customer_id", "Customer").placeholder("A guest"))
            (form.field("customer_aliases", "Also known as").placeholder("e.g. an e-mail address").hint("Limits count their orders under any of these."))
        }
        (form.field("attributes", "Attributes, one to a line").area().placeholder("e.g. customer.tier = gold"))
        (form.check("prices_exclude_tax", "Prices exclude tax", ""))
    };
    folded_card("Who, where and when", names.iter().any(|name| form.flag(name)), body)
}

/// The latest drafts, or whatever has the words that were searched for in its name.
async fn finder(visitor: &Visitor) -> haggle_app::Result<Markup> {
    let (query, first) = (&visitor.query, PageRequest::first(6));
    let status = (!query.flag("find")).then_some(Status::Draft);
    let filter = PromotionFilter { status, words: query.get("find").into(), ..Default::default() };
    let found = visitor.app.list_promotions(&visitor.caller, filter.into(), &first).await;
    let (Ok(found), true) = (found, visitor.may(Permission::PromotionView)) else {
        return Ok(html! {});
    };
    let standings = Standings::of(visitor, &found.items).await?;
    Ok(html! {
        section.card #finder {
            h2 { "Try a promotion" }
            p.hint { "On a cart that fits it, even while it is a draft." }
            form.with-button action="/playground#finder" {
                (query.field("find", "Its name").of_type("search"))
                button { "Find" }
            }
            ul.reasons {
                @for promotion in &found.items {
                    li { a href={ "/playground?promotion=" (promotion.id) } { (promotion.definition.name.preferred()) } " " (standings.badge(promotion)) }
                }
                @if !found.next_token.is_empty() { li.hint { "There are more. Type more of the name." } }
                @if found.items.is_empty() && query.flag("find") { li.hint { "No promotion has that in its name." } }
            }
        }
    })
}
