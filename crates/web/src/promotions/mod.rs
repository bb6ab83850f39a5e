//! The pages about promotions.

mod actions;
mod bulk;
mod causes;
pub(crate) mod cautions;
mod choices;
mod discount_reading;
mod discount_view;
mod editor;
mod editor_page;
mod form_reading;
mod form_values;
mod form_view;
mod going_live;
mod headline;
mod history;
mod list;
mod rows;
mod rule_reading;
mod rule_view;
mod rule_words;
mod show;
mod standing;
mod summary;
mod templates;
mod transfer;

use axum::routing::{get, post};
use axum::{Extension, Router};
pub(crate) use choices::Choices;
pub(crate) use form_values::last_day;
use haggle_app::{App, FileKind};
pub(crate) use headline::headline;
pub(crate) use list::first_promotion;
pub(crate) use rows::brief_table;
pub(crate) use show::page;
pub(crate) use standing::{campaigns_of, share_used, usage, why_stopped};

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
        .route("/promotions/{id}/customers", get(show::count_customers))
        .route("/promotions/{id}/{action}", post(actions::act))
}
