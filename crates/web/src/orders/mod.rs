//! The pages about orders and their customers.

mod customer;
mod erase;
mod findings;
mod history;
pub(crate) mod list;
mod return_form;
mod returns;
mod show;

use axum::Router;
use axum::routing::{get, post};
use haggle_app::App;

/// A checkout's ids are any text, such as `..`, so they go in the query and not in the path.
pub(crate) fn routes() -> Router<App> {
    Router::new()
        .route("/orders", get(list::show))
        .route("/orders/view", get(show::show))
        .route("/orders/return", get(returns::show).post(returns::record))
        .route("/orders/return/preview", post(returns::preview))
        .route("/customers/view", get(customer::show))
        .route("/customers/erase", get(erase::ask).post(erase::erase))
}
