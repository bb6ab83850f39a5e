//! The pages about webhooks.

mod deliveries;
mod list;

use axum::Router;
use axum::routing::{get, post};
use haggle_app::{App, Webhook};
use haggle_domain::text::list;

pub(crate) fn routes() -> Router<App> {
    Router::new()
        .route("/webhooks", get(list::show).post(list::create))
        .route("/webhooks/{id}", get(deliveries::show))
        .route("/webhooks/{id}/retry", post(deliveries::retry))
        .route("/webhooks/{id}/delete", post(list::delete))
}

fn types_in_words(webhook: &Webhook) -> String {
    if webhook.types.is_empty() { "Every event".into() } else { list(&webhook.types, "and") }
}
