//! Creating and editing an offer, beside a preview of what agents will be told.

use axum::extract::Path;
use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Redirect};
use haggle_app::{Error, OfferUpdate, Permission};
use haggle_domain::offer::{Details, Offer, OfferStatus, OfferType};
use haggle_domain::{Named, Unchecked};
use maud::{Markup, html};

use super::standing::{hidden, status};
use super::{gallery, preview};
use crate::controls::named_options;
use crate::form::{DELETED, Form, Reader, join_list, split_list};
use crate::layout::{badge, card, heading, url};
use crate::posted::{Asked, Posted};
use crate::problem::{Outcome, path_id};
use crate::promotions::form::choices::Choices;
use crate::visitor::Visitor;
use crate::words::label;

fn values(details: &Details) -> Form {
    let mut form = Form::default();
    // A one-line box drops line breaks, which must not count as an edit.
    for (name, text) in
        [("name", &details.name), ("value", &details.value), ("promo_code", &details.promo_code)]
    {
        form.set(name, text.replace(['\r', '\n'], " "));
    }
    form.set("description", &details.description);
    form.set("offer_type", details.offer_type);
    form.set("status", details.status);
    form.set_some("valid_from", details.valid_from);
    form.set_some("valid_until", details.valid_until);
    form.set("target_tags", join_list(&details.target_tags));
    form.set("eligibility_notes", &details.eligibility_notes);
    form.set("terms_conditions", &details.terms_conditions);
    form.set_some("promotion_id", details.promotion_id);
    form
}

fn read(form: &Form) -> Unchecked<Details> {
    let mut reader = Reader::new(form);
    let value = Details {
        name: form.get("name").into(),
        description: form.get("description").into(),
        offer_type: form.choice("offer_type").unwrap_or_default(),
        value: form.get("value").into(),
        promo_code: form.get("promo_code").into(),
        valid_from: reader.date("valid_from"),
        valid_until: reader.date("valid_until"),
        eligibility_notes: form.get("eligibility_notes").into(),
        status: form.choice("status").unwrap_or_default(),
        target_tags: split_list(form.get("target_tags")),
        terms_conditions: form.get("terms_conditions").into(),
        promotion_id: reader.parse("promotion_id"),
    };
    Unchecked { value, faults: reader.faults }
}

fn edited_fields(form: &Form, stored: &Offer) -> Vec<String> {
    let shown = values(&stored.details);
    let edited = Details::FIELDS.iter().filter(|name| form.get(name) != shown.get(name));
    edited.map(|&name| name.into()).collect()
}

/// `target_tags[2]` stands at the box of all the tags.
fn control(path: &str) -> String {
    path.split('[').next().unwrap_or(path).into()
}

pub(super) async fn new(visitor: Visitor) -> Outcome {
    visitor.caller.require(Permission::OfferCreate)?;
    page(
        &visitor,
        &values(&Details { offer_type: OfferType::Discount, ..Details::default() }),
        None,
        &[],
    )
    .await
}

pub(super) async fn create(Posted(visitor, mut form): Posted) -> Outcome {
    match visitor.app.create_offer(&visitor.caller, read(&form)).await {
        Ok(offer) => Ok(visitor.saved("/sales/offers", offer.id, Permission::OfferView)),
        Err(error) => {
            Ok((form.refuse(error, control)?, page(&visitor, &form, None, &[]).await?)
                .into_response())
        }
    }
}

pub(super) async fn show(visitor: Visitor, Path(id): Path<String>) -> Outcome {
    stored_page(&visitor, &id, &[]).await
}

/// The offer as it is stored, with what went wrong with its images.
pub(super) async fn stored_page(visitor: &Visitor, id: &str, image_errors: &[String]) -> Outcome {
    let offer = visitor.app.get_offer(&visitor.caller, path_id(id)?).await?;
    let mut form = values(&offer.details);
    form.set("etag", offer.etag());
    page(visitor, &form, Some(&offer), image_errors).await
}

pub(super) async fn update(Path(id): Path<String>, Posted(visitor, mut form): Posted) -> Outcome {
    let stored = match visitor.app.get_offer(&visitor.caller, path_id(&id)?).await {
        Err(Error::NotFound(_)) if visitor.may(Permission::OfferCreate) => {
            form.trouble = Some(DELETED.into());
            return Ok(
                (StatusCode::NOT_FOUND, page(&visitor, &form, None, &[]).await?).into_response()
            );
        }
        stored => stored?,
    };
    let update = OfferUpdate {
        etag: form.text("etag").unwrap_or_else(|| stored.etag()),
        values: read(&form),
        mask: edited_fields(&form, &stored),
    };
    match visitor.app.update_offer(&visitor.caller, stored.id, update).await {
        Ok(_) => Ok(visitor.saved("/sales/offers", stored.id, Permission::OfferView)),
        Err(error) => {
            Ok((form.refuse(error, control)?, page(&visitor, &form, Some(&stored), &[]).await?)
                .into_response())
        }
    }
}

pub(super) async fn delete(Path(id): Path<String>, Posted(visitor, _): Posted) -> Outcome {
    visitor.app.delete_offer(&visitor.caller, path_id(&id)?).await?;
    Ok(Redirect::to("/sales/offers?done=delete").into_response())
}

pub(super) async fn preview(Asked(visitor, form): Asked) -> Outcome {
    let stored = match visitor.query.text("offer") {
        Some(id) => Some(visitor.app.get_offer(&visitor.caller, path_id(&id)?).await?),
        None => None,
    };
    Ok(Html(once_saved(&visitor, &form, stored.as_ref()).await?.into_string()).into_response())
}

/// Saving can do more than the form says: a later last day revives an expired offer.
async fn once_saved(
    visitor: &Visitor,
    form: &Form,
    stored: Option<&Offer>,
) -> haggle_app::Result<Markup> {
    let edit = |it: &Offer| it.edited(read(form), &edited_fields(form, it), visitor.app.now()).ok();
    let details = stored.and_then(edit).map_or_else(|| read(form).value, |saved| saved.details);
    let unchanged = stored.filter(|stored| stored.details == details);
    preview::for_agents(visitor, details, unchanged).await
}

/// It always has the promotion that the offer names.
fn promotion_picker(form: &Form, choices: &Choices) -> Markup {
    let mut options = vec![(String::new(), "None".to_owned())];
    options.extend(choices.options());
    if options.iter().all(|(id, _)| id != form.get("promotion_id")) {
        options.push((form.get("promotion_id").into(), "The promotion that it has now".into()));
    }
    html! {
        (choices.finder("promotion_id", "options"))
        (form.field("promotion_id", "Promotion behind it").options(options).hint("Agents stop mentioning the offer the moment that this stops."))
    }
}

fn sections(form: &Form, promotions: &Choices) -> Markup {
    let is_offered = |status: &&OfferStatus| {
        **status != OfferStatus::Expired || form.get("status") == status.name()
    };
    let labels: Vec<_> = OfferStatus::ALL
        .iter()
        .filter(is_offered)
        .map(|status| (status.name(), label(status.name())))
        .collect();
    let statuses: Vec<_> = labels.iter().map(|(name, label)| (*name, label.as_str())).collect();
    let advanced = ["target_tags", "eligibility_notes", "terms_conditions", "promotion_id"];
    html! {
        (card("Details", html! {
            (form.field("name", "Name").placeholder("e.g. Autumn Tune-Up"))
            (form.field("value", "What the customer gets").placeholder("e.g. 15% off a bike service"))
            (form.field("description", "Description").area())
            div.grid.pairs {
                (form.field("offer_type", "Type").options(named_options::<OfferType>(None)))
                (form.field("promo_code", "Code to mention (optional)"))
            }
        }))
        (card("Availability", html! {
            (form.choices("radio", "status", "Status", &statuses))
            div.grid.pairs {
                (form.field("valid_from", "First day").of_type("date"))
                (form.field("valid_until", "Last day").of_type("date").hint("Included, and counted in UTC."))
            }
        }))
        details.card open[advanced.iter().any(|name| form.faults.has(name))] {
            summary { h2 { "Advanced" } }
            (promotion_picker(form, promotions))
            (form.field("target_tags", "Contact tags").placeholder("e.g. vip, students").hint("Separated by commas. Leave it empty for everyone."))
            (form.field("eligibility_notes", "Who may have it").area())
            (form.field("terms_conditions", "Terms and conditions").area())
        }
    }
}

async fn page(
    visitor: &Visitor,
    form: &Form,
    stored: Option<&Offer>,
    image_errors: &[String],
) -> Outcome {
    let chosen = form.get("promotion_id").parse().into_iter().collect();
    let promotions = Choices::load(visitor, chosen, "").await?;
    let preview = once_saved(visitor, form, stored).await?;
    let previewer = url(
        "/sales/offers/new/preview",
        [("offer", &*stored.map(|offer| offer.id.to_string()).unwrap_or_default())],
    );
    let may_save = stored.is_none() || visitor.may(Permission::OfferUpdate);
    let name = stored.map_or("New offer", |offer| &offer.details.name);
    let action =
        stored.map_or("/sales/offers/new".into(), |offer| format!("/sales/offers/{}", offer.id));
    let title = html! { (name) @if let Some(offer) = stored { " " (badge(status(&offer.details, hidden(visitor, &offer.details).await?, visitor.app.now()))) } };
    let delete = html! {
        @if stored.is_some() && visitor.may(Permission::OfferDelete) {
            (visitor.post_button(&format!("{action}/delete"), "Delete", "danger", Some("Delete this offer and its images?")))
        }
    };
    let body = html! {
        (heading(Some(("/sales/offers", "Offers")), title, delete))
        div.columns {
            div.stack {
                form.stack #offer method="post" action=(action) data-preview=(previewer) data-guard data-unsaved[form.flag("csrf")] {
                    (visitor.form_tokens()) (form.hidden("etag"))
                    fieldset.stack.plain disabled[!may_save] { (form.with_notice(sections(form, &promotions))) }
                }
                @match stored {
                    Some(offer) => (gallery::section(visitor, offer, image_errors)),
                    None => (card("Images", html! { p.hint { "Save the offer first, and then add up to twelve images." } })),
                }
            }
            aside.stack.sticky {
                (card("What agents are told", html! { div.stack #preview aria-live="polite" { (preview) } }))
                @if may_save { div.buttons { button.primary form="offer" { "Save" } } }
            }
        }
    };
    Ok(visitor.page(name, body))
}
