//! The pages about offers.

mod editor;
mod gallery;
mod images;
mod list;
mod preview;
mod standing;

use axum::routing::{get, post};
use axum::{Extension, Router};
use haggle_app::{App, FileKind};

pub(crate) fn routes() -> Router<App> {
    Router::new()
        .route("/sales/offers", get(list::show))
        .route("/sales/offers/new", get(editor::new).post(editor::create))
        .route("/sales/offers/new/preview", post(editor::preview))
        .route("/sales/offers/{id}", get(editor::show).post(editor::update))
        .route("/sales/offers/{id}/delete", post(editor::delete))
        .route(
            "/sales/offers/{id}/images/upload",
            post(images::upload).layer(Extension(FileKind::Image)),
        )
        .route("/sales/offers/{id}/images/{image}", get(images::serve).post(images::change))
}
