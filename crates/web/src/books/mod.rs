//! The pages for finance, which read the journal.

mod claim;
mod close;
mod month;

use axum::Router;
use axum::routing::get;
use haggle_app::App;

pub(crate) fn routes() -> Router<App> {
    Router::new()
        .route("/books", get(close::show))
        .route("/books/export", get(close::export))
        .route("/books/claim", get(claim::show))
        .route("/books/claim/export", get(claim::export))
}
