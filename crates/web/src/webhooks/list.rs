//! Listing, adding and deleting webhooks.

use axum::extract::Path;
use axum::response::{IntoResponse, Redirect};
use haggle_app::NewWebhook;
use haggle_domain::Named;
use haggle_domain::event::EventType;
use maud::{Markup, html};

use super::types_in_words;
use crate::form::Form;
use crate::layout::{badge, card, empty, heading};
use crate::posted::Posted;
use crate::problem::{Outcome, path_id};
use crate::visitor::Visitor;

pub(super) async fn show(visitor: Visitor) -> Outcome {
    page(&visitor, &Form::default()).await
}

async fn page(visitor: &Visitor, form: &Form) -> Outcome {
    let webhooks = visitor.app.list_webhooks(&visitor.caller).await?;
    let body = html! {
        (heading(None, "Webhooks", html! {}))
        div.columns.aside-first[!form.faults.is_empty()] {
            section.card.flush {
                @if webhooks.is_empty() {
                    (empty("No webhooks yet", "A webhook tells another service of each order, promotion or offer as it changes.", html! {}))
                } @else {
                    table.listing {
                        thead { tr { th { "Address" } th { "Status" } } }
                        tbody {
                            @for webhook in &webhooks {
                                tr {
                                    td.main { a.name href={ "/webhooks/" (webhook.id) } { (webhook.url) } small { (types_in_words(webhook)) } }
                                    td { (badge(webhook.status().name())) }
                                }
                            }
                        }
                    }
                }
            }
            aside { (card("Add a webhook", adder(visitor, form))) }
        }
    };
    Ok(visitor.page("Webhooks", body))
}

fn adder(visitor: &Visitor, form: &Form) -> Markup {
    let controls = html! {

        (form.field("url", "Address").placeholder("https://example.com/haggle"))
        details open[form.flag("types")] {
            summary { "Only some events" }
            fieldset.picks {
                legend.unseen { "Events" }
                @for kind in EventType::ALL {
                    label.choice {
                        input type="checkbox" name="types" value=(kind.name()) checked[form.all("types").any(|ticked| ticked == kind.name())];
                        span { (kind.name()) }
                    }
                }
            }
        }
    };
    html! { form.stack method="post" action="/webhooks" { (visitor.form_tokens()) (form.with_notice(controls)) button.primary { "Add webhook" } } }
}

/// The secret is in this answer alone: a redirect would have to put it in an address.
pub(super) async fn create(Posted(visitor, mut form): Posted) -> Outcome {
    let types = form.all("types").map(String::from).collect();
    let new = NewWebhook::new(form.get("url"), types);
    let (webhook, secret) = match visitor.app.create_webhook(&visitor.caller, &new).await {
        Ok(created) => created,
        Err(error) => {
            let status = form.refuse(error, str::to_owned)?;
            return Ok((status, page(&visitor, &form).await?).into_response());
        }
    };
    let body = html! {
        (heading(Some(("/webhooks", "Webhooks")), &webhook.url, html! {}))
        (card("Its signing secret", html! {
            p.notice.caution { "Copy it now. It cannot be looked up later." }
            pre #secret { (secret.reveal()) }
            p.hint { "The receiver checks each delivery with it, through any Standard Webhooks library." }
            div.buttons {
                button type="button" data-copy="secret" hidden { "Copy" }
                a.button.primary href={ "/webhooks/" (webhook.id) } { "Done" }
            }
        }))
    };
    Ok(visitor.page("Webhook added", body))
}

pub(super) async fn delete(Path(id): Path<String>, Posted(visitor, _): Posted) -> Outcome {
    visitor.app.delete_webhook(&visitor.caller, path_id(&id)?).await?;
    Ok(Redirect::to("/webhooks?done=delete").into_response())
}
