//! The pages about codes.

mod adding;
mod batches;
pub(crate) mod forms;
mod list;
mod show;
pub(crate) mod table;

use axum::routing::{get, post};
use axum::{Extension, Router};
use haggle_app::{App, FileKind};

pub(crate) fn routes() -> Router<App> {
    Router::new()
        .route("/codes/view", get(show::show))
        .route("/codes/disable", post(show::disable))
        .route("/promotions/{id}/codes", get(list::export).post(adding::generate))
        .route("/promotions/{id}/codes/disable", post(batches::disable))
        .route("/promotions/{id}/codes/list", get(list::show))
        .route(
            "/promotions/{id}/codes/import",
            post(adding::import).layer(Extension(FileKind::Codes)),
        )
}
