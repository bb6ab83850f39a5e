//! The pages about orders and their customers.

mod customer;
mod erase;
mod history;
pub(crate) mod list;
mod show;

use axum::Router;
use axum::routing::get;
use haggle_app::App;

/// A checkout's ids are any text, such as `..`, so they go in the query and not in the path.
pub(crate) fn routes() -> Router<App> {
    Router::new()
        .route("/orders", get(list::show))
        .route("/orders/view", get(show::show))
        .route("/customers/view", get(customer::show))
        .route("/customers/erase", get(erase::ask).post(erase::erase))
}
