//! Offers as a grid of cards.

use haggle_app::{OfferFilter, PageRequest, Permission};
use haggle_domain::Named;
use haggle_domain::offer::{DateWindow, Offer, OfferType};
use maud::{Markup, html};

use super::gallery::picture;
use super::standing::{STATUSES, Trouble, status};
use crate::controls::named_options;
use crate::layout::{badge, empty, heading};
use crate::problem::Outcome;
use crate::visitor::Visitor;
use crate::words::{day, label};

const PAGE_SIZE: u8 = 24;
const MAX_READS: usize = 40;

const FILTERS: [&str; 4] = ["status", "offer_type", "date_window", "tag"];

pub(super) async fn show(visitor: Visitor) -> Outcome {
    let (app, caller, query) = (&visitor.app, &visitor.caller, &visitor.query);
    let wanted = STATUSES.into_iter().find(|(name, _)| *name == query.get("status"));
    let filter = OfferFilter {
        status: wanted.and_then(|(_, stored)| stored),
        offer_type: query.choice("offer_type"),
        date_window: query.choice("date_window"),
        tag: query.text("tag"),
        ..OfferFilter::default()
    };
    let is_filtered = wanted.is_some() || filter != OfferFilter::default();
    let (mut tiles, mut request) =
        (Vec::new(), PageRequest { size: PAGE_SIZE.into(), token: query.get("page").into() });
    // A badge also depends on the offer's promotion, so the database cannot filter by it.
    for _ in 0..MAX_READS {
        let page = app.list_offers(caller, filter.clone().into(), &request).await?;
        let details = page.items.iter().map(|offer| offer.details.clone()).collect();
        for (offer, hidden) in page.items.iter().zip(app.hidden_from_agents(caller, details).await?)
        {
            let status = status(&offer.details, hidden, app.now());
            if wanted.is_none_or(|(name, _)| name == status) {
                tiles.push(tile(offer, status, &Trouble::of(&visitor, &offer.details).await?));
            }
        }
        request.token = page.next_token;
        if tiles.len() >= PAGE_SIZE.into() || request.token.is_empty() {
            break;
        }
    }
    let create = html! { @if visitor.may(Permission::OfferCreate) { a.button.primary href="/sales/offers/new" { "Create offer" } } };
    let body = html! {
        (heading(None, "Offers", create.clone()))
        @if is_filtered || !tiles.is_empty() {
            form.filters {
                (query.field("status", "Status").options([("", "Any".into())].into_iter().chain(STATUSES.map(|(name, _)| (name, label(name))))))
                (query.field("offer_type", "Type").options(named_options::<OfferType>(Some("Any"))))
                (query.field("date_window", "Dates").options(named_options::<DateWindow>(Some("Any"))))
                (query.field("tag", "Tag"))
                button { "Filter" }
            }
        }
        @match (tiles.is_empty(), is_filtered) {
            (false, _) => div.offers { @for tile in &tiles { (tile) } },
            (true, true) if !request.token.is_empty() => div.card { (empty("None so far", "Older offers may fit. The next page looks through them.", html! {})) },
            (true, true) => div.card { (empty("No offer fits these filters", "Try fewer.", html! { a.button href="/sales/offers" { "Show all" } })) },
            (true, false) => div.card {
                (empty("Create your first offer", "An offer is what your sales team and its AI agents tell customers: words, dates and pictures.", create))
            },
        }
        (visitor.pager(&FILTERS, &request.token))
    };
    Ok(visitor.page("Offers", body))
}

fn tile(offer: &Offer, status: &str, trouble: &Trouble) -> Markup {
    let details = &offer.details;
    html! {
        a.card.flush.offer href={ "/sales/offers/" (offer.id) } {
            (picture(offer, offer.gallery.primary()))
            div.words {
                p { (badge(status)) " " (badge(details.offer_type.name())) }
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
                @if let (Some(why), "STOPPED" | "ACTIVE") = (&trouble.of_promotion, status) { small.warning { "Its promotion " (why) "." } }
                @if let Some(trouble) = &trouble.of_code { small.warning { (trouble) } }
            }
        }
    }
}
