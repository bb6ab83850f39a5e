//! The pages about promotions.

mod actions;
mod causes;
pub(crate) mod cautions;
mod discount_reading;
mod discount_view;
mod editor;
mod editor_page;
mod form_reading;
mod form_values;
mod form_view;
mod headline;
mod list;
mod rule_reading;
mod rule_view;
mod rule_words;
mod show;
mod summary;
mod templates;

use axum::Router;
use axum::routing::{get, post};
use haggle_app::App;
pub(crate) use headline::headline;

pub(crate) fn routes() -> Router<App> {
    Router::new()
        .route("/promotions", get(list::show))
        .route("/promotions/new", get(editor::new).post(editor::create))
        .route("/promotions/new/code", get(editor::suggest_code))
        .route("/promotions/new/summary", post(editor::summary))
        .route("/promotions/{id}", get(show::show))
        .route("/promotions/{id}/edit", get(editor::edit).post(editor::update))
        .route("/promotions/{id}/codes", get(show::download_codes).post(show::generate_codes))
        .route("/promotions/{id}/{action}", post(actions::act))
}
