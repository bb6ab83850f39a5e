//! Offers as a grid of cards.

use haggle_app::{OfferFilter, PageRequest, Permission};
use haggle_domain::Named;
use haggle_domain::offer::{DateWindow, Offer, OfferStatus, OfferType};
use maud::{Markup, html};

use super::gallery::picture;
use super::standing::Standing;
use crate::controls::named_options;
use crate::layout::{badge, empty, heading};
use crate::problem::Outcome;
use crate::visitor::Visitor;
use crate::words::day;

const FILTERS: [&str; 4] = ["status", "offer_type", "date_window", "tag"];

pub(super) async fn show(visitor: Visitor) -> Outcome {
    let query = &visitor.query;
    let filter = OfferFilter {
        status: query.choice("status"),
        offer_type: query.choice("offer_type"),
        date_window: query.choice("date_window"),
        tag: query.text("tag"),
        ..OfferFilter::default()
    };
    let is_filtered = filter != OfferFilter::default();
    let page = visitor
        .app
        .list_offers(
            &visitor.caller,
            filter.into(),
            &PageRequest { size: 24, token: query.get("page").into() },
        )
        .await?;
    let mut tiles = Vec::new();
    for offer in &page.items {
        tiles.push(tile(offer, &Standing::of(&visitor, &offer.details).await?));
    }
    let create = html! { @if visitor.may(Permission::OfferCreate) { a.button.primary href="/sales/offers/new" { "Create offer" } } };
    let body = html! {
        (heading(None, "Offers", create.clone()))
        @if is_filtered || !page.items.is_empty() {
            form.filters {
                (query.field("status", "Status").options(named_options::<OfferStatus>(Some("Any"))))
                (query.field("offer_type", "Type").options(named_options::<OfferType>(Some("Any"))))
                (query.field("date_window", "Dates").options(named_options::<DateWindow>(Some("Any"))))
                (query.field("tag", "Tag"))
                button { "Filter" }
            }
        }
        @match (page.items.is_empty(), is_filtered) {
            (false, _) => div.offers { @for tile in &tiles { (tile) } },
            (true, true) => div.card { (empty("No offer fits these filters", "Try fewer.", html! { a.button href="/sales/offers" { "Show all" } })) },
            (true, false) => div.card {
                (empty("Create your first offer", "An offer is what your sales team and its AI agents tell customers: words, dates and pictures.", create))
            },
        }
        (visitor.pager(&FILTERS, &page.next_token))
    };
    Ok(visitor.page("Offers", body))
}

fn tile(offer: &Offer, standing: &Standing) -> Markup {
    let details = &offer.details;
    html! {
        a.card.flush.offer href={ "/sales/offers/" (offer.id) } {
            (picture(offer, offer.gallery.primary()))
            div.words {
                p { (badge(standing.status)) " " (badge(details.offer_type.name())) }
                h2 { (details.name) }
                p { (details.value) }
                small {
                    @match (details.valid_from, details.valid_until) {
                        (Some(from), Some(until)) => { (day(from)) " to " (day(until)) }
                        (Some(from), None) => { "From " (day(from)) }
                        (None, Some(until)) => { "Through " (day(until)) }
                        (None, None) => "No end date",
                    }
                    @if !details.promo_code.is_empty() { " · " code { (details.promo_code) } }
                }
                @if let (Some(why), "STOPPED") = (&standing.stopped, standing.status) { small.warning { "Its promotion " (why) "." } }
                @if let Some(trouble) = &standing.code_trouble { small.warning { (trouble) } }
            }
        }
    }
}
