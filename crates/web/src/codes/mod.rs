//! The pages about codes.

mod adding;
mod list;
mod show;

pub(crate) use adding::generator;
use axum::routing::{get, post};
use axum::{Extension, Router};
use haggle_app::{App, FileKind};
use jiff::Timestamp;
use jiff::tz::TimeZone;
pub(crate) use list::table_with_promotions;

use crate::layout::url;
use crate::promotions::last_day;
use crate::words::{day, zoned};

pub(crate) fn routes() -> Router<App> {
    Router::new()
        .route("/codes/view", get(show::show))
        .route("/codes/disable", post(show::disable))
        .route("/promotions/{id}/codes", get(list::export).post(adding::generate))
        .route("/promotions/{id}/codes/list", get(list::show))
        .route(
            "/promotions/{id}/codes/import",
            post(adding::import).layer(Extension(FileKind::Codes)),
        )
}

pub(crate) fn link(code: &str) -> String {
    url("/codes/view", [("code", code)])
}

/// A code that expires at midnight was given a last day.
fn until(end: Timestamp, zone: &TimeZone) -> String {
    match last_day(end, zone) {
        Some(last) => format!("Through {}", day(last)),
        None => format!("Until {}", zoned(end, zone)),
    }
}
