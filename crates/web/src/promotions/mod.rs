//! The pages about promotions.

mod actions;
mod bulk;
pub(crate) mod describing;
pub(crate) mod form;
mod going_live;
mod import_preview;
mod lift;
pub(crate) mod list;
mod query;
pub(crate) mod show;
mod transfer;
mod version;

use axum::routing::{get, post};
use axum::{Extension, Router};
use form::{choices, editor};
use haggle_app::{App, FileKind};

pub(crate) fn routes() -> Router<App> {
    Router::new()
        .route("/promotions", get(list::show))
        .route("/promotions/bulk", post(bulk::act))
        .route("/promotions/choices", get(choices::search))
        .route("/promotions/export", get(transfer::export))
        .route("/promotions/import", get(transfer::show))
        .route(
            "/promotions/import/upload",
            post(transfer::import).layer(Extension(FileKind::Promotions)),
        )
        .route("/promotions/new", get(editor::new).post(editor::create))
        .route("/promotions/new/code", get(editor::suggest_code))
        .route("/promotions/new/summary", post(editor::summary))
        .route("/promotions/{id}", get(show::show))
        .route("/promotions/{id}/edit", get(editor::edit).post(editor::update))
        .route("/promotions/{id}/activate", get(going_live::show).post(going_live::activate))
        .route("/promotions/{id}/versions/{number}", get(version::show))
        .route("/promotions/{id}/lift", get(lift::show))
        .route("/promotions/{id}/customers", get(show::count_customers))
        .route("/promotions/{id}/{action}", post(actions::act))
}
