//! One webhook, and what it has been sent.

use axum::extract::Path;
use axum::response::{IntoResponse, Redirect};
use haggle_app::{Delivery, DeliveryStatus, EventSubject, PageRequest, Webhook, WebhookId};
use haggle_domain::Named;
use maud::{Markup, html};

use super::types_in_words;
use crate::layout::{badge, empty, heading};
use crate::links;
use crate::posted::Posted;
use crate::problem::{Outcome, path_id};
use crate::visitor::Visitor;
use crate::words::{capitalize, counted, zoned};

pub(super) async fn show(visitor: Visitor, Path(id): Path<String>) -> Outcome {
    let (app, caller, id) = (&visitor.app, &visitor.caller, path_id(&id)?);
    let (webhook, status) = (app.get_webhook(caller, id).await?, visitor.query.choice("status"));
    let request = PageRequest { size: 25, token: visitor.query.get("page").into() };
    let page = app.list_deliveries(caller, id, status, &request).await?;

    let (here, subjects) =
        (format!("/webhooks/{id}"), app.delivery_subjects(caller, &page.items).await?);
    let title = html! { (webhook.url) " " span #status data-refreshed { (badge(webhook.status().name())) } };
    let is_waiting = !webhook.health.is_disabled
        && page.items.iter().any(|it| it.status == DeliveryStatus::Pending);
    let buttons = html! {
        (visitor.post_button(&format!("{here}/retry"), "Retry all that failed", "", None))
        (visitor.post_button(&format!("{here}/delete"), "Delete", "danger", Some("Delete this webhook? What it has not been sent yet, it never is.")))
    };
    let body = html! {
        (heading(Some(("/webhooks", "Webhooks")), title, buttons))
        div.stack #deliveries data-refreshed data-waiting[is_waiting] {
            p.lead { (types_in_words(&webhook)) ", since " (zoned(webhook.created_at, &visitor.zone)) "." }
            (trouble(&visitor, &webhook))
            section.card.flush {
                div.toolbar { (visitor.status_tabs(DeliveryStatus::ALL)) }
                @if page.items.is_empty() {
                    (empty("No deliveries here", "Each event shows here as it is sent.", html! {}))
                } @else {
                    table.listing {
                        thead { tr { th { "Event" } th { "Status" } th { "Last attempt" } th { span.unseen { "Actions" } } } }
                        tbody { @for delivery in &page.items { (row(&visitor, &webhook, delivery, subjects.get(&delivery.id))) } }
                    }
                }
            }
        }
        (visitor.pager(&["status"], &page.next_token))
    };
    Ok(visitor.page("Webhook", body))
}

fn trouble(visitor: &Visitor, Webhook { health, .. }: &Webhook) -> Markup {
    html! {
        @if health.failures > 0 || health.is_disabled {
            p.notice.caution {
                @if let Some(since) = health.failing_since { "Failing since " (zoned(since, &visitor.zone)) ". " }
                @if !health.last_error.is_empty() { (capitalize(&health.last_error)) ". " }
                @if health.is_disabled {
                    "It is disabled, so events that happen now are dropped for it, and will never be sent. "
                    "A retry enables it, and sends only those listed below. A program can still read the others from the list of events."
                } @else { "It is tried again by itself." }
            }
        }
    }
}

fn row(
    visitor: &Visitor,
    webhook: &Webhook,
    delivery: &Delivery,
    subject: Option<&EventSubject>,
) -> Markup {
    let again =
        if delivery.status == DeliveryStatus::Delivered { "Send again" } else { "Retry now" };
    let answer = match (delivery.response_status, delivery.error.as_str()) {
        (Some(status), "") => format!("Answered {status}"),
        (_, error) => capitalize(error),
    };
    html! {
        tr {
            td.main title={ "The event's id is " (delivery.event_id) } {
                strong { (delivery.event_type) } " "
                @match subject {
                    Some(EventSubject::Order(id)) => a href=(links::order(id)) { "Order " (id) },
                    Some(EventSubject::Promotion(id, name)) => a href={ "/promotions/" (id) } { (name) },
                    Some(EventSubject::Offer(id)) => a href={ "/sales/offers/" (id) } { "The offer" },
                    _ => {}
                }
                small { (zoned(delivery.queued_at, &visitor.zone)) }
            }
            td { (badge(delivery.status.name())) }
            td {
                (answer)
                @match delivery.last_attempt_at {
                    Some(at) => small { (zoned(at, &visitor.zone)) " · " (counted(delivery.attempts, "attempt")) },
                    None => small { "Not tried yet" },
                }
                @if let Some(at) = delivery.next_attempt_at.filter(|_| !webhook.health.is_disabled) { small { "Next: " (zoned(at, &visitor.zone)) } }
            }
            td.wide { div.actions { (visitor.post_button(&format!("/webhooks/{}/retry?delivery={}", webhook.id, delivery.id), again, "quiet", None)) } }
        }
    }
}

pub(super) async fn retry(Path(id): Path<String>, Posted(visitor, _): Posted) -> Outcome {
    let id: WebhookId = path_id(&id)?;
    let delivery = visitor.query.text("delivery").map(|one| path_id(&one)).transpose()?;
    // Before the retry, since sending begins at once.
    let changed = if delivery.is_some() {
        1
    } else {
        visitor.app.count_undelivered(&visitor.caller, id).await?
    };
    visitor.app.retry_deliveries(&visitor.caller, id, delivery).await?;
    Ok(Redirect::to(&format!("/webhooks/{id}?done=retry&changed={changed}")).into_response())
}
